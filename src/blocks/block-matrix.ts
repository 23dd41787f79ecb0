import type { Block, BlockStore } from './block-store.js';
import type { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
import { Workspace } from '../runtime/workspace.js';
import { patternFromCounts, viewPattern, type Rows, type Terms } from './patterns.js';
import type { Shape } from './shape.js';

/**
 * A block-sparse matrix. Row i is the sum of the terms [rowStart[i], rowStart[i + 1]), and a column may have several.
 * It is immutable, and lives until the scope that made it ends.
 */
export class BlockMatrix implements Rows {
  private copy?: Rows;

  /** It takes over the Pattern record at `address`, and the arenas that hold its dense blocks. */
  constructor(
    readonly store: BlockStore,
    readonly shape: Shape,
    private address: Address,
    readonly arenas: readonly DenseArena[],
  ) {
    store.heap.scopes.adopt(this);
  }

  get pattern(): Address {
    if (!this.address) throw new Error('a matrix was used after its scope had ended');
    return this.address;
  }

  /** The rows without a copy, valid until the next allocation. */
  get view(): Rows {
    return viewPattern(this.store.heap, this.pattern, this.shape.rows);
  }

  get rowStart(): Int32Array {
    return this.rows.rowStart;
  }

  get terms(): Terms {
    return this.rows.terms;
  }

  /** The arenas, for another owner. */
  retainArenas(): DenseArena[] {
    return this.arenas.map((arena) => arena.retain());
  }

  release(): void {
    if (!this.address) return;
    for (const arena of this.arenas) arena.release();
    this.store.heap.free(this.address);
    this.address = 0;
  }

  transpose(): BlockMatrix {
    return this.reflected(false);
  }

  /** The symmetric matrix of which this is the upper triangle. */
  mirrored(): BlockMatrix {
    return this.reflected(true);
  }

  forEachTerm(visit: (row: number, column: number, block: Block, scale: number) => void): void {
    const { rowStart, terms } = this;
    const { column, block, scale } = terms;
    for (let row = 0, at = 0; row < this.shape.rows; row++) {
      for (; at < rowStart[row + 1]; at++) visit(row, column[at], block[at], scale[at]);
    }
  }

  /** A copy in JavaScript's own arrays, which remain valid when the heap grows. */
  private get rows(): Rows {
    if (this.copy) return this.copy;
    const { rowStart, terms } = this.view;
    const [column, block, scale] = [terms.column.slice(), terms.block.slice(), terms.scale.slice()];
    return (this.copy = {
      rowStart: rowStart.slice(),
      terms: { length: terms.length, column, block, scale },
    });
  }

  /** The transpose; with `andSelf`, its part off the diagonal plus this matrix. */
  private reflected(andSelf: boolean): BlockMatrix {
    const { store, pattern } = this;
    const { heap, kroneckerList } = store;
    const { rows, columns, rowSize, columnSize } = this.shape;
    const learnTransposes = (row: number): void => {
      const { rowStart, terms } = this.view;
      const blocks = Array.from(terms.block.subarray(rowStart[row], rowStart[row + 1]));
      for (const block of blocks.filter((_, at) => !andSelf || terms.column[rowStart[row] + at] !== row))
        store.transpose(block);
    };
    const result = Workspace.during(heap, (work) => {
      const counts = work.allocate(4 * (columns + 2), true);
      const flag = Number(andSelf);
      work.run(
        rows,
        (begin, end) => heap.kernels.countReflected(begin, end, pattern, flag, kroneckerList, counts),
        learnTransposes,
      );
      const target = patternFromCounts(heap, columns, counts);
      work.run(rows, (begin, end) =>
        heap.kernels.writeReflected(begin, end, pattern, flag, kroneckerList, target),
      );
      return target;
    });
    const shape = { rows: columns, columns: rows, rowSize: columnSize, columnSize: rowSize };
    return new BlockMatrix(store, shape, result, this.retainArenas());
  }
}

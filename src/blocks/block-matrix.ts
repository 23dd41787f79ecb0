import { denseBlock, type Block, type BlockStore } from './block-store.js';
import { DenseArena } from '../runtime/dense-arena.js';
import { withRoom } from '../collections/growing.js';
import { Workspace } from '../runtime/workspace.js';
import { readPattern, reflectPattern, writePattern, type Rows, type Terms } from './patterns.js';
import type { Shape } from './shape.js';

/**
 * A block-sparse matrix. Row i is the sum of the terms [rowStart[i], rowStart[i + 1]), and a column may have several.
 * It is immutable, and its dense blocks live until the scope that made it ends.
 */
export class BlockMatrix implements Rows {
  readonly rowStart: Int32Array;
  readonly terms: Terms;
  private released = false;

  constructor(
    readonly store: BlockStore,
    readonly shape: Shape,
    { rowStart, terms }: Rows,
    readonly arenas: readonly DenseArena[],
  ) {
    this.rowStart = rowStart;
    this.terms = terms;
    store.heap.scopes.adopt(this);
  }

  /** The arenas, for another owner. */
  retainArenas(): DenseArena[] {
    return this.arenas.map((arena) => arena.retain());
  }

  release(): void {
    if (!this.released) for (const arena of this.arenas) arena.release();
    this.released = true;
  }

  transpose(): BlockMatrix {
    return this.reflected(false);
  }

  /** The symmetric matrix of which this is the upper triangle. */
  mirrored(): BlockMatrix {
    return this.reflected(true);
  }

  forEachTerm(visit: (row: number, column: number, block: Block, scale: number) => void): void {
    const { column, block, scale } = this.terms;
    for (let row = 0, at = 0; row < this.shape.rows; row++) {
      for (; at < this.rowStart[row + 1]; at++) visit(row, column[at], block[at], scale[at]);
    }
  }

  /** The transpose; with `andSelf`, its part off the diagonal plus this matrix. */
  private reflected(andSelf: boolean): BlockMatrix {
    const { rows, columns, rowSize, columnSize } = this.shape;
    const { store } = this;
    const reflected = Workspace.during(store.heap, (work) =>
      readPattern(work, reflectPattern(work, store, writePattern(work, this), this.shape, andSelf), columns),
    );
    const shape = { rows: columns, columns: rows, rowSize: columnSize, columnSize: rowSize };
    return new BlockMatrix(store, shape, reflected, this.retainArenas());
  }
}

/** Collects terms in any order. Within a row they keep that order. */
export class MatrixBuilder {
  private length = 0;
  private row: Int32Array;
  private column: Int32Array;
  private block: Int32Array;
  private scale: Float64Array;
  private readonly arena: DenseArena;
  private lastRow = 0;
  private inOrder = true;

  constructor(
    readonly store: BlockStore,
    readonly shape: Shape,
    capacity = 16,
  ) {
    this.row = new Int32Array(capacity);
    this.column = new Int32Array(capacity);
    this.block = new Int32Array(capacity);
    this.scale = new Float64Array(capacity);
    this.arena = new DenseArena(store.heap);
  }

  add(row: number, column: number, block: Block, scale: number): void {
    if (scale === 0) return;
    const at = this.length++;
    if (at === this.row.length) this.grow();
    if (row < this.lastRow) this.inOrder = false;
    this.row[at] = this.lastRow = row;
    this.column[at] = column;
    this.block[at] = block;
    this.scale[at] = scale;
  }

  /** A dense block that the matrix will own: zeros, or a copy of column-major `values`. */
  newDense(values?: Float64Array): Block {
    const address = this.arena.allocate(8 * this.shape.rowSize * this.shape.columnSize);
    if (values) {
      const { f64 } = this.store.heap;
      if (values.length > 64) f64.set(values, address >>> 3);
      else for (let at = 0, start = address >>> 3; at < values.length; at++) f64[start + at] = values[at];
    }
    return denseBlock(address);
  }

  /** The matrix, which takes over `borrowed` arenas that hold its other dense blocks. */
  build(borrowed: readonly DenseArena[] = []): BlockMatrix {
    const { length, row } = this;
    const rowStart = new Int32Array(this.shape.rows + 1);
    for (let at = 0; at < length; at++) rowStart[row[at] + 1]++;
    for (let index = 0; index < this.shape.rows; index++) rowStart[index + 1] += rowStart[index];
    const [column, block] = [this.column.subarray(0, length), this.block.subarray(0, length)];
    const terms = { length, column, block, scale: this.scale.subarray(0, length) };
    const rows = { rowStart, terms: this.inOrder ? terms : sortedByRow(terms, row, rowStart) };
    return new BlockMatrix(this.store, this.shape, rows, [this.arena, ...borrowed]);
  }

  private grow(): void {
    for (const key of ['row', 'column', 'block'] as const) this[key] = withRoom(this[key], this.length);
    this.scale = withRoom(this.scale, this.length);
  }
}

function sortedByRow(terms: Terms, row: Int32Array, rowStart: Int32Array): Terms {
  const { length } = terms;
  const [column, block, scale] = [new Int32Array(length), new Int32Array(length), new Float64Array(length)];
  const next = rowStart.slice();
  for (let at = 0; at < length; at++) {
    const to = next[row[at]]++;
    column[to] = terms.column[at];
    block[to] = terms.block[at];
    scale[to] = terms.scale[at];
  }
  return { length, column, block, scale };
}

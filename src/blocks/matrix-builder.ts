import { DenseArena } from '../runtime/dense-arena.js';
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import { Extent, LooseTerm, SMALL_COLUMN_BYTES } from '../runtime/layouts.generated.js';
import { writeRecord } from '../runtime/records.js';
import { SINGLE } from '../runtime/vector.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix } from './block-matrix.js';
import { denseBlock, trimmedBlock, type Block, type BlockStore } from './block-store.js';
import { patternFromCounts } from './patterns.js';
import type { Shape } from './shape.js';

/** The rows or columns that a block stores, if `used` of the `whole` are in use. */
export function storedLength(used: number, whole: number): number {
  return whole * SINGLE <= SMALL_COLUMN_BYTES ? whole : used;
}

/** The matrix of `length` LooseTerm records. It takes over the arenas. */
export function fromLooseTerms(
  store: BlockStore,
  shape: Shape,
  terms: Address,
  length: number,
  arenas: readonly DenseArena[],
): BlockMatrix {
  const { heap } = store;
  return Workspace.during(heap, (work) => {
    const counts = work.allocate(4 * (shape.rows + 2), true);
    work.run(length, (begin, end) => heap.kernels.countLooseTerms(begin, end, terms, counts));
    const pattern = patternFromCounts(heap, shape.rows, counts);
    work.run(length, (begin, end) => heap.kernels.placeLooseTerms(begin, end, terms, pattern));
    return new BlockMatrix(store, shape, pattern, arenas);
  });
}

/** Collects terms in any order. Within a row they keep that order. */
export class MatrixBuilder {
  private readonly heap: Heap;
  private readonly arena: DenseArena;
  /** LooseTerm records. */
  private terms: Address = 0;
  private length = 0;
  private room = 0;

  constructor(
    readonly store: BlockStore,
    readonly shape: Shape,
    private readonly capacity = 16,
  ) {
    this.heap = store.heap;
    this.arena = new DenseArena(store.heap);
  }

  /** It may allocate. */
  add(row: number, column: number, block: Block, scale: number): void {
    if (scale === 0) return;
    if (this.length === this.room) this.grow();
    const { i32, f64 } = this.heap;
    const at = (this.terms + LooseTerm.BYTES * this.length++) >>> 2;
    f64[(at >>> 1) + LooseTerm.scale / 8] = scale;
    i32[at + LooseTerm.row / 4] = row;
    i32[at + LooseTerm.column / 4] = column;
    i32[at + LooseTerm.block / 4] = block;
  }

  /** A dense block that the matrix will own: zeros, or a copy of column-major `values`. */
  newDense(values?: Float64Array): Block {
    const address = this.arena.allocate(8 * this.shape.rowSize * this.shape.columnSize);
    if (values) {
      const { f64 } = this.heap;
      if (values.length > 64) f64.set(values, address >>> 3);
      else for (let at = 0, start = address >>> 3; at < values.length; at++) f64[start + at] = values[at];
    }
    return denseBlock(address);
  }

  /** Zeros, between elements that use only so many of their unknowns. `storedLength` gives the block's size. */
  newTrimmed(usedRows: number, usedColumns: number): Block {
    const { rowSize, columnSize } = this.shape;
    const rows = storedLength(usedRows, rowSize);
    const columns = storedLength(usedColumns, columnSize);
    if (rows === rowSize && columns === columnSize) return this.newDense();
    const extent = this.arena.allocate(Extent.BYTES + 8 * rows * columns);
    return trimmedBlock(writeRecord(this.heap, extent, Extent, { rows, columns }) + Extent.BYTES);
  }

  /** The matrix, which takes over `borrowed` arenas that hold its other dense blocks. Call it once. */
  build(borrowed: readonly DenseArena[] = []): BlockMatrix {
    const matrix = fromLooseTerms(this.store, this.shape, this.terms, this.length, [this.arena, ...borrowed]);
    if (this.terms) this.heap.free(this.terms);
    return matrix;
  }

  private grow(): void {
    const { heap, terms: old } = this;
    this.room = Math.max(1, this.capacity, 2 * this.room);
    this.terms = heap.reserve(LooseTerm.BYTES * this.room);
    if (!old) return;
    heap.i32.copyWithin(this.terms / 4, old / 4, (old + LooseTerm.BYTES * this.length) / 4);
    heap.free(old);
  }
}

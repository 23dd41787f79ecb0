import type { Address } from '../runtime/kernels.js';
import { MatrixBuilder, TermList, type BlockMatrix } from './block-matrix.js';
import { denseBlock, denseStride, type BlockStore, type ScaledBlock } from './block-store.js';
import { DenseArena } from '../runtime/dense-arena.js';
import { ProductQueue } from './product-queue.js';
import { SignatureTable } from '../collections/signature-table.js';

/** A pivot this small, relative to its rounding error's scale, is taken for zero. */
const PIVOT_TOLERANCE = 1e-15;

/** Thrown where a factorisation proves that a matrix is not positive semi-definite. */
export class IndefiniteMatrix extends Error {}

export interface InverseOptions {
  tolerance?: number;
  /** Give C with Cᵀ A C = identity, in place of the inverse C Cᵀ. */
  factorOnly?: boolean;
}

/** Symmetric positive semi-definite sums of blocks, each distinct one pseudo-inverted once, in one call of the kernel. */
export class InverseBatch {
  private readonly table = new SignatureTable();
  /** The column of a term is the number of its sum. */
  private readonly terms = new TermList();
  private kept = 0;
  private first = 0;
  private readonly stride: number;

  constructor(
    private readonly store: BlockStore,
    private readonly size: number,
  ) {
    this.stride = denseStride(size * size);
  }

  /** Adds a term to the current sum. */
  add(block: number, scale: number): void {
    this.table.push(block);
    this.table.pushReal(scale);
    this.terms.push(this.table.count, block, scale);
  }

  /** Ends the current sum, and returns its number. */
  close(): number {
    const known = this.table.count;
    const sum = this.table.intern();
    if (sum === known) this.kept = this.terms.length;
    else this.terms.length = this.kept;
    return sum;
  }

  run(arena: DenseArena, { tolerance = PIVOT_TOLERANCE, factorOnly = false }: InverseOptions = {}): void {
    const {
      store,
      size,
      stride,
      terms,
      table: { count },
    } = this;
    if (count === 0) return;
    this.first = arena.allocate(stride * count);
    const queue = new ProductQueue(store, size, size);
    for (let at = 0; at < terms.length; at++) {
      if (at === 0 || terms.column[at] !== terms.column[at - 1])
        queue.begin(this.addressOf(terms.column[at]));
      queue.add(terms.scale[at], terms.block[at]);
    }
    queue.run();
    const tasks = store.heap.tasksFor((count * size ** 3) / 8);
    const work = store.heap.allocate(stride * store.heap.scratch.length);
    const negative = store.heap.run('invertBlocks', store.heap.split(count, tasks), [
      this.first,
      stride,
      size,
      tolerance,
      Number(factorOnly),
      work,
    ]);
    store.heap.free(work);
    if (negative > 0) throw new IndefiniteMatrix();
  }

  /** After `run`. */
  addressOf(sum: number): Address {
    return this.first + sum * this.stride;
  }
}

/** The terms of a row that lie in one column. */
export function termsAt({ rowStart, terms }: BlockMatrix, row: number, column: number): ScaledBlock[] {
  const found = [];
  for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
    if (terms.column[at] === column) found.push({ block: terms.block[at], scale: terms.scale[at] });
  }
  return found;
}

/** The pseudo-inverse of the block diagonal of a symmetric positive semi-definite matrix. */
export function invertBlockDiagonal(
  { store, shape, rowStart, terms }: BlockMatrix,
  options: InverseOptions = {},
): BlockMatrix {
  const power = options.factorOnly ? -0.5 : -1;
  const batch = new InverseBatch(store, shape.rowSize);
  /** Per row: its sum, or ~block for a multiple of the identity; and the scale that was taken out. */
  const sums = new Int32Array(shape.rows);
  const units = new Float64Array(shape.rows);
  for (let row = 0; row < shape.rows; row++) {
    const start = rowStart[row];
    const end = rowStart[row + 1];
    if (end === start + 1 && store.isIdentity(terms.block[start])) {
      sums[row] = ~terms.block[start];
      units[row] = terms.scale[start];
      continue;
    }
    for (let at = start; at < end; at++) {
      if (terms.column[at] === row)
        batch.add(terms.block[at], terms.scale[at] / (units[row] ||= Math.abs(terms.scale[at])));
    }
    if (units[row] > 0) sums[row] = batch.close();
  }
  const arena = new DenseArena(store.heap);
  batch.run(arena, options);
  const builder = new MatrixBuilder(store, shape, shape.rows);
  for (let row = 0; row < shape.rows; row++) {
    if (units[row] !== 0)
      builder.add(
        row,
        row,
        sums[row] < 0 ? ~sums[row] : denseBlock(batch.addressOf(sums[row])),
        units[row] ** power,
      );
  }
  return builder.build([arena]);
}

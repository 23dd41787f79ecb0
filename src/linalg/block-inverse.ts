import type { Address } from '../wasm/kernels.js';
import { MatrixBuilder, type BlockMatrix } from './block-matrix.js';
import { denseBlock, denseStride, type BlockStore, type ScaledBlock } from './block-store.js';
import { DenseArena } from './dense-arena.js';
import { ProductQueue } from './product-queue.js';
import { SignatureTable } from './signature-table.js';

/** A pivot this small, relative to its rounding error's scale, is taken for zero. */
const PIVOT_TOLERANCE = 1e-15;

/** Thrown where a factorisation proves that a matrix is not positive semi-definite. */
export class IndefiniteMatrix extends Error {}

export interface InverseOptions {
  tolerance?: number;
  /** Give C with Cᵀ A C = identity, in place of the inverse C Cᵀ. */
  factorOnly?: boolean;
}

/** Pseudo-inverts symmetric positive semi-definite sums of blocks, in one call of the kernel. */
export function invertSums(
  store: BlockStore,
  sums: readonly (readonly ScaledBlock[])[],
  size: number,
  arena: DenseArena,
  { tolerance = PIVOT_TOLERANCE, factorOnly = false }: InverseOptions = {},
): Address[] {
  if (sums.length === 0) return [];
  const { heap } = store;
  const stride = denseStride(size * size);
  const first = arena.allocate(stride * sums.length);
  const queue = new ProductQueue(store, size, size);
  sums.forEach((terms, index) => {
    queue.begin(first + index * stride);
    for (const { block, scale } of terms) queue.add(scale, block);
  });
  queue.run();
  const work = heap.allocate(stride);
  const negative = heap.run('invertBlocks', sums.length, [
    first,
    stride,
    size,
    tolerance,
    Number(factorOnly),
    work,
  ]);
  heap.free(work);
  if (negative > 0) throw new IndefiniteMatrix();
  return sums.map((_, index) => first + index * stride);
}

/** The terms of a row that lie in one column. */
export function termsAt({ rowStart, terms }: BlockMatrix, row: number, column: number): ScaledBlock[] {
  const found = [];
  for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
    if (terms.column[at] === column) found.push({ block: terms.block[at], scale: terms.scale[at] });
  }
  return found;
}

/** The number of a sum of blocks in `table`, up to the scale of its first term. */
export function internSum(table: SignatureTable, terms: readonly ScaledBlock[]): number {
  for (const { block, scale } of terms) {
    table.push(block);
    table.pushReal(scale / Math.abs(terms[0].scale));
  }
  return table.intern();
}

/** The pseudo-inverse of a block-diagonal, symmetric positive semi-definite matrix. */
export function invertBlockDiagonal(matrix: BlockMatrix, options: InverseOptions = {}): BlockMatrix {
  const { store, shape, rowStart, terms } = matrix;
  const builder = new MatrixBuilder(store, shape, shape.rows);
  const table = new SignatureTable();
  const power = options.factorOnly ? 0.5 : 1;
  const sums: ScaledBlock[][] = [];
  const waiting: { row: number; sum: number; unit: number }[] = [];
  for (let row = 0; row < shape.rows; row++) {
    const at = rowStart[row];
    const count = rowStart[row + 1] - at;
    if (count === 1 && store.isIdentity(terms.block[at]))
      builder.add(row, row, terms.block[at], terms.scale[at] ** -power);
    else if (count > 0) {
      const diagonal = termsAt(matrix, row, row);
      const sum = internSum(table, diagonal);
      sums[sum] ??= diagonal;
      waiting.push({ row, sum, unit: sums[sum][0].scale / diagonal[0].scale });
    }
  }
  const arena = new DenseArena(store.heap);
  const inverses = invertSums(store, sums, shape.rowSize, arena, options);
  for (const { row, sum, unit } of waiting) builder.add(row, row, denseBlock(inverses[sum]), unit ** power);
  return builder.build([arena]);
}

import { DenseArena } from '../runtime/dense-arena.js';
import { Part } from '../runtime/layouts.generated.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix } from './block-matrix.js';
import { BlockSums } from './block-sums.js';
import { readPattern } from './patterns.js';

/** A pivot this small, relative to its rounding error's scale, is taken for zero. */
export const PIVOT_TOLERANCE = 1e-15;

/** Thrown where a factorisation proves that a matrix is not positive semi-definite. */
export class IndefiniteMatrix extends Error {}

export interface InverseOptions {
  tolerance?: number;
  /** Give C with Cᵀ A C = identity, in place of the inverse C Cᵀ. */
  factorOnly?: boolean;
}

/** Computes the pseudo-inverses of the dense ones among planned sums, into `arena`. */
export function invertSums(
  sums: BlockSums,
  arena: DenseArena,
  { tolerance = PIVOT_TOLERANCE, factorOnly = false }: InverseOptions = {},
): void {
  sums.evaluate(arena);
  if (!sums.invert(tolerance, factorOnly)) throw new IndefiniteMatrix();
}

/** The pseudo-inverse of the block diagonal of a symmetric positive semi-definite matrix. */
export function invertBlockDiagonal(matrix: BlockMatrix, options: InverseOptions = {}): BlockMatrix {
  const { store, shape } = matrix;
  return Workspace.during(store.heap, (work) => {
    const sums = new BlockSums(work, [{ left: matrix }], Part.Diagonal, true);
    const arena = new DenseArena(store.heap);
    sums.plan();
    invertSums(sums, arena, options);
    const inverse = readPattern(work, sums.writeTerms(work), shape.rows);
    const { scale } = inverse.terms;
    for (let at = 0; at < scale.length; at++)
      scale[at] &&= 1 / (options.factorOnly ? Math.sqrt(scale[at]) : scale[at]);
    return new BlockMatrix(store, shape, inverse, [arena]);
  });
}

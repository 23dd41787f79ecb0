import { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
import { Part } from '../runtime/layouts.generated.js';
import { DOUBLE, type Precision } from '../runtime/vector.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix } from './block-matrix.js';
import { BlockSums } from './block-sums.js';

/** A pivot this small, relative to its rounding error's scale, is taken for zero. */
export const PIVOT_TOLERANCE = 1e-15;

/** Thrown where a factorisation proves that a matrix is not positive semi-definite. */
export class IndefiniteMatrix extends Error {}

export interface InverseOptions {
  tolerance?: number;
  /** Give C with Cᵀ A C = identity, in place of the inverse C Cᵀ. */
  factorOnly?: boolean;
}

/** Computes the pseudo-inverses of the dense ones among planned sums, into `arena`. For singles, returns where their units are. */
export function invertSums(
  sums: BlockSums,
  arena: DenseArena,
  precision: Precision,
  { tolerance = PIVOT_TOLERANCE, factorOnly = false }: InverseOptions = {},
): Address {
  const { isDefinite, units } = sums.invert(arena, precision, tolerance, factorOnly);
  if (!isDefinite) throw new IndefiniteMatrix();
  return units;
}

/** The pseudo-inverse of the block diagonal of a symmetric positive semi-definite matrix. */
export function invertBlockDiagonal(matrix: BlockMatrix, options: InverseOptions = {}): BlockMatrix {
  const { store, shape } = matrix;
  return Workspace.during(store.heap, (work) => {
    const sums = new BlockSums(work, [{ left: matrix }], Part.Diagonal, true);
    const arena = new DenseArena(store.heap);
    sums.plan();
    invertSums(sums, arena, DOUBLE, options);
    const inverse = new BlockMatrix(store, shape, sums.writeTerms(), [arena]);
    const { scale } = inverse.view.terms;
    for (let at = 0; at < scale.length; at++)
      scale[at] &&= 1 / (options.factorOnly ? Math.sqrt(scale[at]) : scale[at]);
    return inverse;
  });
}

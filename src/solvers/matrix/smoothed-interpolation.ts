import { invertBlockDiagonal } from '../../blocks/block-inverse.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply, sumOfProducts } from '../../blocks/spmm.js';

/** About 4/3 over the spectral radius of D⁻¹A, which is near 2 for blocks of whole elements. */
const DAMPING = 0.7;

/**
 * (1 − ω D⁻¹A) I, as in smoothed aggregation. On irregular groups of elements, the only continuous piecewise-linear
 * functions are the global ones, so without this step the inherited penalty would lock the coarse space.
 */
export function smoothedInterpolation(matrix: BlockMatrix, injection: BlockMatrix): BlockMatrix {
  return matrix.store.heap.scope(() =>
    sumOfProducts([
      { left: invertBlockDiagonal(matrix), right: multiply(matrix, injection), scale: -DAMPING },
      { left: injection },
    ]),
  );
}

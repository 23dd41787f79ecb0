import { invertBlockDiagonal } from '../../linalg/block-inverse.js';
import { consuming, type BlockMatrix } from '../../linalg/block-matrix.js';
import { multiply, sumOfProducts } from '../../linalg/spmm.js';

/** About 4/3 over the spectral radius of D⁻¹A, which is near 2 for blocks of whole elements. */
const DAMPING = 0.7;

/**
 * (1 − ω D⁻¹A) I, as in smoothed aggregation. On irregular groups of elements, the only continuous piecewise-linear
 * functions are the global ones, so without this step the inherited penalty would lock the coarse space. It releases I.
 */
export function smoothedInterpolation(matrix: BlockMatrix, injection: BlockMatrix): BlockMatrix {
  return consuming([invertBlockDiagonal(matrix), multiply(matrix, injection), injection], (inverse, defect) =>
    sumOfProducts([{ left: inverse, right: defect, scale: -DAMPING }, { left: injection }]),
  );
}

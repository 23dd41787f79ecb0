import { invertBlockDiagonal } from '../../linalg/block-inverse.js';
import { consuming, MatrixBuilder, type BlockMatrix } from '../../linalg/block-matrix.js';
import { compile } from '../../linalg/operator.js';
import { multiply, sumOfProducts } from '../../linalg/spmm.js';
import { toStencils } from '../../linalg/stencil-matrix.js';
import { Vector } from '../../linalg/vector.js';

const POWER_STEPS = 8;

/** Of D⁻¹A, from below. */
function spectralRadius(inverse: BlockMatrix, matrix: BlockMatrix): number {
  const [first, second] = [matrix, inverse].map((part) => compile(toStencils(part)));
  const [x, y] = [0, 1].map(() => new Vector(matrix.store.heap, matrix.shape.rows * matrix.shape.rowSize));
  y.doubles.fill(1);
  x.scatterSigns(y);
  let radius = x.norm();
  for (let step = 0; step < POWER_STEPS; step++) {
    first.multiply(x, y, undefined, 1 / radius);
    second.multiply(y, x);
    radius = x.norm();
  }
  for (const part of [first, second, x, y]) part.free();
  return radius;
}

/**
 * (1 − ω D⁻¹A) I, as in smoothed aggregation. On irregular groups of elements, the only continuous piecewise-linear
 * functions are the global ones, so without this step the inherited penalty would lock the coarse space. It releases I.
 */
export function smoothedInterpolation(matrix: BlockMatrix, injection: BlockMatrix): BlockMatrix {
  const diagonal = new MatrixBuilder(matrix.store, matrix.shape, matrix.shape.rows);
  matrix.forEachTerm((row, column, block, scale) =>
    diagonal.add(row, column, block, row === column ? scale : 0),
  );
  return consuming(
    [
      consuming([diagonal.build()], (blocks) => invertBlockDiagonal(blocks)),
      multiply(matrix, injection),
      injection,
    ],
    (inverse, defect) =>
      sumOfProducts([
        { left: inverse, right: defect, scale: -4 / 3 / spectralRadius(inverse, matrix) },
        { left: injection },
      ]),
  );
}

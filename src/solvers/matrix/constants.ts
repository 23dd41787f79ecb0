// Finds the function 1 in another code's basis, and what the matrix makes of it.
import type { LinearOperator } from '../../backends/backend.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { denseAddress } from '../../blocks/block-store.js';
import { compile } from '../../backends/stencil/operator.js';
import { Vector } from '../../runtime/vector.js';

/** An entry of A v this small, relative to what the diagonal allows, is what rounding left of a zero. */
const ANNIHILATED = 1e-8;

/** A vector v that is the same on every element, and A v. */
export interface ConstantImage {
  readonly pattern: Float64Array;
  readonly values: Float64Array;
  /** Per element: the trace of its diagonal block, the largest entry of A v, and vᵀ A v. */
  readonly trace: Float64Array;
  readonly largest: Float64Array;
  readonly energy: Float64Array;
  /** The share of elements on which A v vanishes. */
  readonly annihilated: number;
}

export function diagonalOf(matrix: BlockMatrix): Float64Array {
  const { rows, rowSize: size } = matrix.shape;
  const { f64 } = matrix.store.heap;
  const diagonal = new Float64Array(rows * size);
  matrix.forEachTerm((row, column, block, weight) => {
    for (let i = 0; row === column && i < size; i++)
      diagonal[row * size + i] += weight * f64[(denseAddress(block) >>> 3) + i * (size + 1)];
  });
  return diagonal;
}

export function imageOf(
  matrix: BlockMatrix,
  operator: LinearOperator,
  pattern: Float64Array,
  entryError: number,
): ConstantImage {
  const { rows, rowSize: size } = matrix.shape;
  const [v, image] = [0, 1].map(() => new Vector(matrix.store.heap, rows * size));
  for (let at = 0, { doubles } = v; at < doubles.length; at += size) doubles.set(pattern, at);
  operator.multiply(v, image);
  const values = image.doubles.slice();
  image.free();
  v.free();
  const diagonal = diagonalOf(matrix);
  const [trace, largest, energy] = [0, 1, 2].map(() => new Float64Array(rows));
  let annihilated = 0;
  for (let element = 0, at = 0; element < rows; element++) {
    let [reach, worst] = [0, 0];
    for (let i = 0; i < size; i++, at++) {
      // Since |aᵢⱼ| ≤ √(aᵢᵢ aⱼⱼ), this test does not depend on the scale of any unknown.
      const root = Math.sqrt(Math.abs(diagonal[at]));
      reach += pattern[i] * root;
      worst = Math.max(worst, Math.abs(values[at]) / root);
      trace[element] += Math.abs(diagonal[at]);
      largest[element] = Math.max(largest[element], Math.abs(values[at]));
      energy[element] += pattern[i] * values[at];
    }
    if (worst <= Math.max(ANNIHILATED, 8 * entryError) * reach) annihilated++;
  }
  return { pattern, values, trace, largest, energy, annihilated: annihilated / rows };
}

/**
 * All ones in a nodal basis, or the first mode in a modal one: whichever A annihilates on more elements.
 * `entryError` is the relative error of the matrix's entries.
 */
export function constantImage(
  matrix: BlockMatrix,
  operator: LinearOperator,
  entryError: number,
): ConstantImage {
  const zeros = new Float64Array(matrix.shape.rowSize);
  const nodal = imageOf(matrix, operator, zeros.slice().fill(1), entryError);
  if (nodal.annihilated > 0.5) return nodal;
  const modal = imageOf(matrix, operator, zeros.fill(1, 0, 1), entryError);
  return modal.annihilated > nodal.annihilated ? modal : nodal;
}

/** Calls `use` with the matrix in compiled form. */
export function applying<T>(matrix: BlockMatrix, use: (operator: LinearOperator) => T): T {
  const operator = compile(matrix);
  const result = use(operator);
  operator.free();
  return result;
}

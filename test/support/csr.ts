// Plain CSR arithmetic that shares nothing with the kernels under test.
import { relativeDistance } from './vectors.js';

function forEachEntry({ rows, rowPointers, columnIndices, values }, visit) {
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) visit(i, columnIndices[k], values[k]);
  }
}

export function multiply(matrix, x) {
  const y = new Float64Array(matrix.rows);
  forEachEntry(matrix, (i, j, value) => (y[i] += value * x[j]));
  return y;
}

export function multiplyTransposed(matrix, x) {
  const y = new Float64Array(matrix.columns);
  forEachEntry(matrix, (i, j, value) => (y[j] += value * x[i]));
  return y;
}

export function trace(matrix) {
  let sum = 0;
  forEachEntry(matrix, (i, j, value) => (sum += i === j ? value : 0));
  return sum;
}

/** ‖b − Ax‖ / ‖b‖ for an assembled system. */
export function relativeResidual({ matrix, rhs }, x) {
  return relativeDistance(multiply(matrix, x), rhs);
}

/** The same pattern with other values. */
export function mapValues(matrix, change) {
  const values = new Float64Array(matrix.values.length);
  let at = 0;
  forEachEntry(matrix, (i, j, value) => (values[at++] = change(value, i, j)));
  return { ...matrix, values };
}

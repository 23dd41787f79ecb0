import { identity, type SmallMatrix } from './small-matrix.js';

export interface Eigensystem {
  values: Float64Array;
  /** Orthonormal columns. */
  vectors: SmallMatrix;
}

/** Rotates the columns (stride 1) or rows (stride n) that start at p and q. */
function rotate(
  values: Float64Array,
  n: number,
  p: number,
  q: number,
  stride: number,
  c: number,
  s: number,
): void {
  for (let k = 0; k < n * stride; k += stride) {
    const first = values[p + k];
    values[p + k] = c * first - s * values[q + k];
    values[q + k] = s * first + c * values[q + k];
  }
}

/** Cyclic Jacobi: slow for large matrices, but its vectors are orthogonal to the last digits. */
export function symmetricEigen(matrix: SmallMatrix): Eigensystem {
  const n = matrix.rows;
  const a = matrix.values.slice();
  const vectors = identity(n);
  for (let sweep = 0, rotated = true; rotated && sweep < 40; sweep++) {
    rotated = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const app = a[p + p * n];
        const aqq = a[q + q * n];
        const apq = a[p + q * n];
        if (Math.abs(apq) <= 1e-17 * (Math.abs(app) + Math.abs(aqq))) continue;
        const theta = (aqq - app) / (2 * apq);
        const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.hypot(theta, 1));
        const c = 1 / Math.hypot(t, 1);
        rotate(a, n, p * n, q * n, 1, c, t * c);
        rotate(a, n, p, q, n, c, t * c);
        a[p + q * n] = a[q + p * n] = 0;
        rotate(vectors.values, n, p * n, q * n, 1, c, t * c);
        rotated = true;
      }
    }
  }
  return { values: Float64Array.from({ length: n }, (_, i) => a[i + i * n]), vectors };
}

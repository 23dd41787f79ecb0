// The problem of deal.II's step-59: u = Π cos(2.4π xᵢ) on [0, 2.5] × [0, 2.8]^(d−1), periodic in x,
// with a Dirichlet condition on yMin and Neumann conditions on the other sides.
import type { BoxSize } from '../cases.js';
import type { PoissonCase } from './workload.js';

const { cos, sin } = Math;
const K = 2.4 * Math.PI;
const UPPER = [2.5, 2.8, 2.8];

// z is 0 in 2D, so the same formulas serve both dimensions.
function exact(x: number, y: number, z: number): number {
  return cos(K * x) * cos(K * y) * cos(K * z);
}

function flux(x: number, y: number, z: number, _nx: number, ny: number, nz: number): number {
  return -K * cos(K * x) * (ny * sin(K * y) * cos(K * z) + nz * cos(K * y) * sin(K * z));
}

export function boxCase(size: BoxSize): PoissonCase {
  const { dimension, degree, cellsPerAxis } = size;
  const upper = UPPER.slice(0, dimension);
  return {
    mesh: { cells: upper.map(() => cellsPerAxis), upper, periodic: upper.map((_, axis) => axis === 0) },
    problem: {
      degree,
      source: (x: number, y: number, z: number): number => dimension * K * K * exact(x, y, z),
      boundary: { yMin: { dirichlet: exact }, default: { neumann: flux } },
    },
    exact,
    errorLimit: errorLimit(size),
  };
}

/** A time counts only with the right answer: an error of the size that interpolation theory predicts. */
export function errorLimit({ degree, cellsPerAxis }: BoxSize): number {
  // The first Legendre term left out has norm (kh)ⁿ n! / ((2n)! √(2n + 1)), with n = p + 1.
  const n = degree + 1;
  const kh = (K * Math.max(...UPPER)) / cellsPerAxis;
  let omitted = 1 / Math.sqrt(2 * n + 1);
  for (let i = 1; i <= n; i++) omitted *= kh / (n + i);
  return 6 * omitted + 1e-8;
}

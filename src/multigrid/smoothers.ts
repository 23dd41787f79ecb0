import type { Pass } from '../backends/backend.js';
import type { Vector } from '../runtime/vector.js';
import type { CompiledLevel } from './hierarchy.js';

/** The level's sweeps on A x = b. The backward pass is the adjoint of the forward one, which keeps the cycle symmetric. */
export type Smoother = (level: CompiledLevel, x: Vector, b: Vector, pass: Pass) => void;

const gaussSeidel: Smoother = ({ matrix }, x, b, pass) => matrix.smooth(x, b, pass);

const jacobi: Smoother = ({ matrix, sweeps, residual: next }, x, b, pass) => {
  // The algebraic levels have only Gauss–Seidel.
  if (!matrix.jacobi) return matrix.smooth(x, b, pass);
  const { weight, fromZero } = pass;
  if (fromZero) x.clear();
  for (let sweep = 0; sweep < sweeps; sweep++) {
    matrix.jacobi(x, b, weight, next);
    x.values.set(next.values);
  }
};

export const SMOOTHERS = { 'gauss-seidel': gaussSeidel, jacobi };

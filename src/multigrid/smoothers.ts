import type { Vector } from '../linalg/vector.js';
import type { Sweep } from '../linalg/operator.js';
import type { Level } from './hierarchy.js';

/** One sweep on A x = b. The backward sweep is the adjoint of the forward one, which keeps the cycle symmetric. */
export type Smoother = (level: Level, x: Vector, b: Vector, sweep: Sweep) => void;

const gaussSeidel: Smoother = ({ matrix }, x, b, sweep) => matrix.relax(x, b, sweep);

const jacobi: Smoother = ({ matrix, residual: next }, x, b, sweep) => {
  if (sweep.fromZero) x.values.fill(0);
  matrix.relax(x, b, { ...sweep, fromZero: false }, next);
  x.values.set(next.values);
};

export const SMOOTHERS = { 'gauss-seidel': gaussSeidel, jacobi };

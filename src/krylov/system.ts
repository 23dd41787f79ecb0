import type { Vector } from '../runtime/vector.js';
import type { Heap } from '../runtime/heap.js';
import type { Gauge } from './gauge.js';
import type { LinearOperator } from '../backends/backend.js';
import type { ComponentConstant } from './null-space.js';
import type { WeakConstants } from './weak-constants.js';

/** Why a step could not be taken. */
export type Breakdown =
  'matrix not positive definite' | 'cycle not positive definite' | 'overflow' | 'the cycles diverge';

/** For a matrix whose rows differ in size by orders of magnitude. */
export interface Scaling {
  readonly norm: (r: Vector) => number;
  /** Where to put what rounding leaves of a singular system's residual: in the large rows, from which it comes. */
  readonly sink?: () => Vector;
  /** A more accurate product. */
  readonly wrap: (matrix: LinearOperator) => LinearOperator;
  /** The factor by which the tolerance must fall for the small parts of x to be accurate too. */
  readonly tightening: (x: Vector) => number;
}

/** The rounding errors in a matrix that we assembled. No residual shows them, since it is computed with that matrix. */
export interface MatrixRounding {
  /** More than the error that they cause, relative to the size of x. */
  readonly bound: number;
  /** Writes A 1 to `target`, free of those errors. It overwrites `work`. */
  imageOfConstant(target: Vector, work: Vector): void;
}

/** What the iteration needs to know of A x = b, besides how to multiply by A. */
export interface KrylovSystem {
  readonly heap: Heap;
  readonly unknowns: number;
  readonly gauge: Gauge;
  readonly nullSpace: readonly ComponentConstant[];
  readonly weak?: WeakConstants;
  readonly scaling?: Scaling;
  readonly rounding?: MatrixRounding;
  /** What may make it ill-conditioned, for messages. */
  readonly weakness: string;
}

export interface RightHandSide {
  /** A copy of b, which the solve may overwrite. */
  readonly values: Float64Array;
  /** What the residual is relative to, if that is less than ‖b‖. */
  readonly norm?: number;
  /** Writes b − offset · A 1 to `target`, without the rounding error of either term. It overwrites `work`. */
  readonly lessOffset?: (offset: number, target: Vector, work: Vector) => void;
  /** Is shown each true residual, which is `unit` times r. The last is that of the result. */
  readonly onResidual?: (r: Vector, unit: number) => void;
}

export interface StoppingSettings {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly onIteration?: (iteration: number, residual: number) => void;
}

export interface Outcome {
  iterations: number;
  residual: number;
  history: number[];
  /** The estimated error of x, relative to its variation. */
  error: number;
  stop: 'tolerance' | 'round-off' | 'max-iterations' | 'breakdown';
  /** Why x is no solution, if it is none. */
  failure?: string;
  warnings: string[];
}

/** The end of an iteration that broke down, or else ran out of steps. */
export function unfinished(breakdown?: Breakdown): Pick<Outcome, 'stop' | 'failure'> {
  if (breakdown) return { stop: 'breakdown', failure: `broke down (${breakdown})` };
  return { stop: 'max-iterations', failure: 'reached maxIterations' };
}

import { DOUBLE, SINGLE } from '../runtime/vector.js';
import type { IterationSettings } from '../multigrid/linear-solver.js';
import { SMOOTHERS } from '../multigrid/smoothers.js';
import type { OptionsOf } from '../options/option.js';
import { USUAL_TOLERANCE, type COMMON_OPTIONS } from '../options/tables.js';

/** How to solve. Every option has a default; docs/matrices.md describes them. */
export interface MatrixOptions extends OptionsOf<typeof COMMON_OPTIONS> {
  initialGuess?: ArrayLike<number>;
}

type IterationOptions = Omit<MatrixOptions, 'coarsening' | 'initialGuess'>;

/** What a solver has measured to be fastest for its kind of problem. */
export type Tuning = Required<Pick<IterationOptions, 'sweeps' | 'relaxation' | 'cycle' | 'precision'>> & {
  coarseSweeps?: number;
};

const PAPER: Tuning = { sweeps: 3, relaxation: 1, cycle: 'V', precision: 'double' };
/** Undamped block Jacobi does not smooth. */
const JACOBI_WEIGHT = 0.7;

/** Fills in the defaults of options that have been checked. */
export function readIterationOptions(options: IterationOptions, tuned: Tuning): IterationSettings {
  const defaults = options.preset === 'paper' ? PAPER : tuned;
  const { method = 'mgpcg', smoother = 'gauss-seidel', sweeps = defaults.sweeps } = options;
  return {
    method,
    tolerance: options.tolerance ?? USUAL_TOLERANCE,
    maxIterations: options.maxIterations ?? (method === 'cg' ? 100_000 : 500),
    onIteration: options.onIteration,
    smoother: SMOOTHERS[smoother],
    sweeps,
    coarseSweeps: options.sweeps ?? defaults.coarseSweeps ?? sweeps,
    relaxation: options.relaxation ?? (smoother === 'jacobi' ? JACOBI_WEIGHT : defaults.relaxation),
    cycle: options.cycle ?? defaults.cycle,
    precision: (options.precision ?? defaults.precision) === 'mixed' ? SINGLE : DOUBLE,
  };
}

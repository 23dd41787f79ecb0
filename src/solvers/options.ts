import { DOUBLE, SINGLE } from '../runtime/vector.js';
import type { IterationSettings } from '../multigrid/linear-solver.js';
import { SMOOTHERS } from '../multigrid/smoothers.js';
import { checkChoice, checkInteger, checkNumber, reject } from '../validation/checks.js';

/** Options of every solver. */
export interface IterationOptions {
  /** CG preconditioned by one cycle (the default), cycles alone, or CG alone. */
  method?: 'mgpcg' | 'multigrid' | 'cg';
  /** The paper's settings. Other keys override them. */
  preset?: 'paper';
  /** The residual, relative to the right-hand side. */
  tolerance?: number;
  maxIterations?: number;
  onIteration?: (iteration: number, residual: number) => void;
  smoother?: 'gauss-seidel' | 'jacobi';
  /** Sweeps before, and again after, each coarse correction. */
  sweeps?: number;
  /** The smoother's weight ω, between 0 and 2. */
  relaxation?: number;
  cycle?: 'V' | 'W';
  /** `'mixed'` runs the cycle in single precision; the result has double precision either way. */
  precision?: 'mixed' | 'double';
}

export const ITERATION_KEYS = [
  'method',
  'preset',
  'tolerance',
  'maxIterations',
  'onIteration',
  'smoother',
  'sweeps',
  'relaxation',
  'cycle',
  'precision',
] as const;

/** What a solver has measured to be fastest for its kind of problem. */
export type Tuning = Required<Pick<IterationOptions, 'sweeps' | 'relaxation' | 'cycle' | 'precision'>> & {
  coarseSweeps?: number;
};

const PAPER: Tuning = { sweeps: 3, relaxation: 1, cycle: 'V', precision: 'double' };
/** Undamped block Jacobi does not smooth. */
const JACOBI_WEIGHT = 0.7;

export function usesPaperPreset({ preset }: IterationOptions): boolean {
  return preset !== undefined && checkChoice('options.preset', preset, ['paper']) === 'paper';
}

export function readIterationOptions(options: IterationOptions, tuned: Tuning): IterationSettings {
  const defaults = usesPaperPreset(options) ? PAPER : tuned;
  const { method = 'mgpcg', smoother = 'gauss-seidel', tolerance = 1e-10, onIteration } = options;
  const {
    maxIterations = method === 'cg' ? 100_000 : 500,
    sweeps = defaults.sweeps,
    cycle = defaults.cycle,
  } = options;
  const {
    relaxation = smoother === 'jacobi' ? JACOBI_WEIGHT : defaults.relaxation,
    precision = defaults.precision,
  } = options;
  if (checkNumber('options.relaxation', relaxation, 'positive') >= 2)
    reject('options.relaxation', 'a weight below 2', relaxation);
  if (onIteration !== undefined && typeof onIteration !== 'function')
    reject('options.onIteration', 'a function', onIteration);
  return {
    method: checkChoice('options.method', method, ['mgpcg', 'multigrid', 'cg']),
    tolerance: checkNumber('options.tolerance', tolerance, 'non-negative'),
    maxIterations: checkInteger('options.maxIterations', maxIterations, 0),
    onIteration,
    smoother: SMOOTHERS[checkChoice('options.smoother', smoother, ['gauss-seidel', 'jacobi'])],
    sweeps: checkInteger('options.sweeps', sweeps, 1, 100),
    coarseSweeps: options.sweeps ?? defaults.coarseSweeps ?? sweeps,

    relaxation,
    cycle: checkChoice('options.cycle', cycle, ['V', 'W']),
    precision: checkChoice('options.precision', precision, ['mixed', 'double']) === 'mixed' ? SINGLE : DOUBLE,
  };
}

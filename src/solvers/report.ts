import type { Outcome } from '../krylov/system.js';
import type { Heap } from '../runtime/heap.js';
import { cluster } from '../runtime/ranks.js';

/** Seconds spent on each phase. */
export interface Phases {
  mesh: number;
  /** The finest operators and the right-hand side. */
  assembly: number;
  hierarchy: number;
  iteration: number;
}

/** One solve of an adaptive run. */
export interface Step {
  unknowns: number;
  /** That of `errorEstimate`. */
  estimate: number;
  iterations: number;
  /** For its mesh, its solve and its estimate. */
  seconds: number;
}

export interface Report {
  unknowns: number;
  iterations: number;
  /** ‖b − A x‖ / ‖b‖, recomputed from the result. */
  residual: number;
  /** The relative residual at the start and after each iteration. */
  history: number[];
  /** The estimated distance from the exact solution of the discrete equations, relative to the solution's variation. */
  algebraicError: number;
  /** The last two appear only in a ConvergenceError. */
  stop: 'tolerance' | 'round-off' | 'max-iterations' | 'breakdown';
  setupSeconds: number;
  solveSeconds: number;
  phases: Phases;
  /** The most WebAssembly memory in use. */
  memoryBytes: number;
  threads: number;
  /** After `startMpi`: how many ranks shared the work. `unknowns` is then their total, and `memoryBytes` the largest rank's. */
  ranks?: number;
  warnings: string[];
  /** On a singular problem, the mean that was removed from the data to make them compatible. */
  compatibilityDefect?: number;
  /** From `solveAdaptive`. The other entries are those of this solution's own step. */
  steps?: Step[];
}

/** @internal */
declare module '../runtime/ranks.js' {
  interface Cluster {
    /** One report for all ranks. */
    merged(report: Report, ranks: Ranks): Report;
  }
}

/** The iteration ended short of its tolerance, or an adaptive run short of its error. */
export class ConvergenceError<Result = unknown> extends Error {
  override readonly name = 'ConvergenceError';
  /** The best iterate, in the form that the call would have returned. */
  readonly solution: Result;
  readonly report: Report;

  constructor(message: string, solution: Result, report: Report) {
    super(message);
    this.solution = solution;
    this.report = report;
  }
}

/** Measures consecutive intervals, in seconds. */
export class Stopwatch {
  private last = performance.now();

  lap(): number {
    const start = this.last;
    this.last = performance.now();
    return (this.last - start) / 1000;
  }
}

/** `load` is the time taken for the right-hand side. */
export function makeReport(
  outcome: Outcome,
  unknowns: number,
  heap: Heap,
  seconds: Phases & { load: number },
  earlierWarnings: readonly string[] = [],
): Report {
  const { iterations, residual, history, stop, warnings } = outcome;
  const { mesh, assembly, hierarchy, iteration, load } = seconds;
  const report = {
    unknowns,
    iterations,
    residual,
    history,
    algebraicError: outcome.error,
    stop,
    setupSeconds: assembly + hierarchy,
    solveSeconds: load + iteration,
    phases: { mesh, assembly: assembly + load, hierarchy, iteration },
    memoryBytes: heap.peakBytes,
    threads: heap.threads,
    warnings: [...earlierWarnings, ...warnings],
  };
  if (heap.whyOneThread) report.warnings.push(`Ran on one thread, because ${heap.whyOneThread}.`);
  return cluster?.merged(report, heap.ranks) ?? report;
}

/** Returns the result, or throws it in a ConvergenceError. */
export function converged<Result>(result: Result, report: Report, { failure }: Outcome): Result {
  if (!failure) return result;
  const state = `after ${report.iterations} iterations, at a relative residual of ${report.residual.toExponential(2)}`;
  throw new ConvergenceError(`The iteration ${failure} ${state}`, result, report);
}

import { Progress } from '../../src/cli/progress.js';
import {
  ConvergenceError,
  createMesh,
  InputError,
  measureConvergence,
  type Convergence,
} from '../../src/index.js';
import type { Cell } from './experiment.js';
import type { Result } from './results.js';

/** Enough for ρ up to 0.977. */
export const MAX_ITERATIONS = 1000;

/** Measures a cell in this process. On a terminal, `status` shows meanwhile, with the iteration. */
export function measure({ meshes, dimension, n, problem, solver }: Cell, status: string): Result {
  const progress = new Progress(process.stderr);
  const start = performance.now();
  const finish = (convergence: Convergence, converged: boolean): Result => ({
    ...convergence,
    converged,
    seconds: Math.round(performance.now() - start) / 1000,
  });
  const onIteration = (iteration: number): void => progress.show(`${status}, iteration ${iteration}`);
  try {
    progress.show(status);
    const mesh = createMesh(meshes.options(dimension, n));
    const options = { preset: 'paper', maxIterations: MAX_ITERATIONS, onIteration, ...solver } as const;
    return finish(measureConvergence(mesh, problem, options), true);
  } catch (error) {
    if (error instanceof InputError) return { leftOut: error.message };
    if (!(error instanceof ConvergenceError)) throw error;
    const partial = error.solution as Convergence;
    return Number.isFinite(partial.rho) ? finish(partial, false) : { leftOut: error.message };
  } finally {
    progress.clear();
  }
}

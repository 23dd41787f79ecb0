import { InputError, type SolverOptions } from '../index.js';
import type { ProblemFile } from '../io/problem-file.js';
import { USUAL_TOLERANCE } from '../options/tables.js';
import { warn } from './console.js';
import { Progress } from './progress.js';

/**
 * Runs `compute` on a file's solver options, under a progress bar.
 * @param quantity What the iteration drives down, as the bar names it.
 * @throws FileError in place of an InputError, pointing at the option in the file.
 */
export function runProblem<Result>(
  file: ProblemFile,
  quantity: 'residual' | 'error',
  compute: (options: SolverOptions, progress: Progress) => Result,
): Result {
  const progress = new Progress(process.stderr);
  const onIteration = (iteration: number, value: number): void =>
    progress.showIteration(iteration, value, file.solver.tolerance ?? USUAL_TOLERANCE, quantity);
  try {
    progress.show('Setting up');
    return compute({ ...file.solver, onIteration }, progress);
  } catch (error) {
    throw error instanceof InputError ? file.locate(error) : error;
  } finally {
    progress.clear();
  }
}

export function warnOfAdapt({ adapt }: ProblemFile): void {
  if (adapt) warn('Only solve refines a mesh. This command uses the first mesh of the file.');
}

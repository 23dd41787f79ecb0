// One solver, and the calls that Python makes on it.
import type * as Core from '../index.js';
import type { Call } from './messages.js';

/** Told of each iteration of the call that is under way. It throws to end that call. */
export type Watcher = (progress?: [iteration: number, residual: number]) => void;

/** Long enough for a solve that follows at once to come first. */
const COLLECT_AFTER_MS = 1000;

/** Has the kernels unpacked and compiled, while the real system is still in the pipe. */
const WARM_UP = { matrix: { rows: 1, columns: 1, rowPointers: [0, 1], columnIndices: [0], values: [1] } };

export async function startSession(
  core: typeof Core,
  threads: number,
): Promise<(call: Call, watcher: Watcher) => unknown> {
  if (threads !== 1)
    await core.startThreads(threads).catch(({ message }: Error) => {
      throw new core.InputError('threads', message.replace(/^count: /, ''));
    });
  core.createMatrixSolver(WARM_UP);

  let solver: Core.MatrixSolver;
  let watch: Watcher;
  // An idle Node would never free the arrays that a set-up was given.
  const collection = setTimeout(() => globalThis.gc?.(), COLLECT_AFTER_MS);

  return (call, watcher) => {
    watch = watcher;
    switch (call.call) {
      case 'create': {
        const { system, options, showsProgress } = call;
        solver = core.createMatrixSolver(system, { ...options, onIteration: listener(showsProgress) });
        return void collection.refresh();
      }
      case 'update':
        solver.update(call.system);
        return void collection.refresh();
      case 'solve':
        return call.columns.map((b, at) =>
          solver.solve(b, { initialGuess: call.guesses[at] ?? call.guesses[0] }),
        );
      case 'precondition':
        return solver.precondition(call.r);
      case 'describe':
        return solver.describe();
    }
  };

  /** Made apart from the call, whose arrays a closure would keep alive. */
  function listener(showsProgress: boolean): Core.MatrixOptions['onIteration'] {
    return (iteration, residual) => watch(showsProgress ? [iteration, residual] : undefined);
  }
}

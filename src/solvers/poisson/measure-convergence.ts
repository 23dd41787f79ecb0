import type { Problem } from '../../forms/problem.js';
import { dataOf, type Mesh } from '../../mesh/mesh.js';
import { converged, makeReport, Stopwatch } from '../report.js';
import type { SolverOptions } from './options.js';
import { PoissonSetup } from './setup.js';
import { unfinished, type Outcome } from '../../krylov/system.js';

export interface Convergence {
  /** The mean factor by which an iteration reduces the error. */
  rho: number;
  iterations: number;
}

/** Uniform on (−1, 1), from a fixed seed (xorshift). */
function fillRandom(values: Float64Array): void {
  for (let index = 0, state = 0x2545f491; index < values.length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    values[index] = state / 2 ** 31;
  }
}

/**
 * How fast the solver converges, by the paper's equation (4.1). With zero data, the iterate is the error.
 * @example
 * const { rho } = measureConvergence(createMesh({ cells: [16, 16] }), { degree: 2 });
 * console.log(rho); // about 0.011
 */
export function measureConvergence(mesh: Mesh, problem: Problem, options: SolverOptions = {}): Convergence {
  return dataOf(mesh).tree.ranks.together('measureConvergence', () =>
    measure(new PoissonSetup(mesh, problem, options)),
  );
}

function measure({ solver, projection, settings, space, seconds }: PoissonSetup): Convergence {
  const clock = new Stopwatch();
  const { iteration } = solver;
  const { x, r } = iteration;
  const error = (): number => {
    for (const constant of iteration.nullSpace) constant.removeFrom(x, 'mass');
    return projection.nodalNorm(x);
  };
  fillRandom(x.doubles);
  projection.fromNodal(x);
  space.share?.clearGhosts(x.doubles);
  const first = error();
  r.doubles.fill(0);
  iteration.restart();
  const outcome: Outcome = {
    iterations: 0,
    residual: 1,
    history: [1],
    error: 1,
    stop: 'tolerance',
    warnings: [],
  };
  while (outcome.residual > settings.tolerance && !outcome.failure) {
    const exhausted = outcome.iterations === settings.maxIterations;
    const breakdown = exhausted ? undefined : iteration.step();
    if (exhausted || breakdown) Object.assign(outcome, unfinished(breakdown));
    else {
      outcome.history.push((outcome.residual = outcome.error = error() / first));
      outcome.iterations++;
      settings.onIteration?.(outcome.iterations, outcome.residual);
    }
  }
  const result = {
    rho: outcome.residual ** (1 / Math.max(1, outcome.iterations)),
    iterations: outcome.iterations,
  };
  return converged(
    result,
    makeReport(outcome, space.totalUnknowns, x.heap, { ...seconds, load: 0, iteration: clock.lap() }),
    outcome,
  );
}

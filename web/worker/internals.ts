// The solver's levels, and flux beside primal coarsening, on the mesh of the solution on display.
import { solvePoisson, type Mesh } from '../../src/index.js';
import { agglomerate } from '../../src/mesh/agglomeration.js';
import { dataOf } from '../../src/mesh/mesh.js';
import { COARSENINGS, type Coarsening, type Internals, type Level } from '../model/messages.js';
import { attempt, type Notify, type Solved } from './solve.js';

const MAX_ITERATIONS = 100;
/** Short runs are noisy, so they are repeated. */
const [MOST_ROUNDS, REPEAT_MILLISECONDS] = [8, 700];

type Run = Internals['runs'][Coarsening];

/** Coarse elements have no outlines, so they are given by their finest members. */
function levelsOf(mesh: Mesh): Level[] {
  const { tree, cut } = dataOf(mesh);
  let owners = new Int32Array(mesh.elementCount).map((_, element) => element);
  const levels = [{ count: owners.length, owners }];
  for (const { parent, count } of agglomerate(tree, cut)) {
    owners = owners.map((element) => parent[element]);
    levels.push({ count, owners });
  }
  return levels;
}

export function internalsOf({ file, solution: { mesh } }: Solved, notify: Notify): Internals {
  function run(coarsening: Coarsening, purpose: string): Run {
    notify(`${purpose} ${coarsening} coarsening…`);
    // Both get the same cycle, on the levels that the page draws.
    const options = {
      ...file.solver,
      method: 'mgpcg',
      hierarchy: 'h',
      cycle: 'V',
      maxIterations: MAX_ITERATIONS,
      coarsening,
    } as const;
    const { solution, failure } = attempt(() => solvePoisson(mesh, file.problem, options));
    return { report: solution.report, failure };
  }
  // Whichever ran first would otherwise pay for compiling the code of both.
  for (const coarsening of COARSENINGS) run(coarsening, 'Warming up');
  const start = performance.now();
  const runs = { flux: run('flux', 'Timing'), primal: run('primal', 'Timing') };
  const seconds = ({ report }: Run): number => report.setupSeconds + report.solveSeconds;
  for (let round = 1; round < MOST_ROUNDS && performance.now() - start < REPEAT_MILLISECONDS; round++) {
    for (const coarsening of COARSENINGS) {
      const again = run(coarsening, 'Timing');
      if (seconds(again) < seconds(runs[coarsening])) runs[coarsening] = again;
    }
  }
  return { runs, levels: levelsOf(mesh) };
}

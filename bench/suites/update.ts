import { library } from '../library.js';
import { inRounds } from '../measure/rounds.js';
import { median, timeOnce } from '../measure/time.js';
import { isAvailable } from '../peers/peer.js';
import type { Settings } from '../settings.js';
import { fenicsx, sipMatrices, type Cells, type Medium } from '../workloads/fenicsx.js';
import { SECONDS, SOLVER } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

/** A time loop, in which μ goes back and forth between 1 and `medium`. */
async function measure(cells: Cells, n: number, medium: Medium, settings: Settings): Promise<Row[]> {
  const systems = [await sipMatrices(cells, n), await sipMatrices(cells, n, 2, medium)];
  const solver = library.createMatrixSolver(systems[0]);
  let step = 0;
  const updated = (): number => {
    const { matrix, rhs } = systems[++step % 2];
    solver.update({ matrix });
    return solver.solve(rhs).report.iterations;
  };
  const fresh = (): number =>
    library.createMatrixSolver(systems[step % 2]).solve(systems[step % 2].rhs).report.iterations;
  const entrants = [updated, fresh].map((run) => ({ run, samples: [] as number[], iterations: 0 }));
  await inRounds({ ...settings, samples: settings.samples ?? (settings.smoke ? 1 : 9) }, async () => {
    for (const entrant of entrants) {
      const { seconds, result } = await timeOnce(entrant.run);
      entrant.samples.push(seconds);
      entrant.iterations = Math.max(entrant.iterations, result);
    }
  });
  const [first, second] = entrants.map(({ samples, iterations }) => ({
    samples,
    iterations,
    seconds: median(samples),
  }));
  return [
    { solver: 'update, solve', ...first, ratio: first.seconds / second.seconds },
    { solver: 'set-up, solve', ...second },
  ];
}

export const updateSuite: Suite = {
  name: 'update',
  title: "New values in another code's matrix",
  columns: [
    SOLVER,
    { key: 'iterations', title: 'iterations', format: String },
    SECONDS,
    { key: 'ratio', title: 'over fresh' },
  ],
  metric: SECONDS,
  cases: (settings): Case[] =>
    (['1 + x/5', '1 + 9x', '1 or 1e6'] as const).flatMap((medium) =>
      (['triangles', 'tetrahedra'] as const).map((cells) => {
        const n = settings.smoke ? 3 : cells === 'triangles' ? 145 : 17;
        return {
          name: `SIP ${cells} p=2 μ: ${medium}`,
          run: async () => (isAvailable(fenicsx) ? measure(cells, n, medium, settings) : []),
        };
      }),
    ),
};

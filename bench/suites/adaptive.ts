import { library } from '../library.js';
import { inRounds } from '../measure/rounds.js';
import { OUR_NAME } from '../measure/sampler.js';
import { median, timeOnce } from '../measure/time.js';
import type { Settings } from '../settings.js';
import { formatCount } from '../table.js';
import { KNOWN_PROBLEMS, trueError, type KnownProblem } from '../workloads/known-gradients.js';
import type { Case, Column, Row, Suite } from './suite.js';

const SECONDS: Column = { key: 'seconds', title: 's' };
const exponential = (value: number): string => value.toExponential(1);

/** The error to reach at p = 1, 2, 3 and 4. */
const ERRORS: Partial<Record<keyof typeof KNOWN_PROBLEMS, number[]>> = {
  smooth: [1e-3, 1e-5, 1e-7, 1e-9],
  'L-shape': [1e-3, 2e-5, 1e-6, 1e-6],
  'sharp front': [3e-2, 1e-2, 3e-3, 1e-3],
  'conducting disc': [5e-3, 1e-4, 1e-6, 1e-7],
  'conducting ball': [3e-2, 3e-3, 5e-4],
};
const SMOKE_ERROR = 0.5;

async function measure(
  known: KnownProblem,
  degree: number,
  error: number,
  settings: Settings,
): Promise<Row[]> {
  const run = (): ReturnType<typeof library.solveAdaptive> =>
    library.solveAdaptive(known.mesh, { ...known.problem, degree }, { error });
  const u = run();
  const [samples, ratios]: number[][] = [[], []];
  await inRounds(settings, async () => {
    const { seconds, result } = await timeOnce(run);
    const last = Object.values<number>({ ...result.report.phases }).reduce((a, b) => a + b);
    samples.push(seconds);
    ratios.push(seconds / last);
  });
  const { unknowns, steps } = u.report;
  const estimate = u.errorEstimate();
  const outcome = { unknowns, steps: steps!.length, estimate, overTrue: estimate / trueError(u, known) };
  return [{ solver: OUR_NAME, ...outcome, samples, seconds: median(samples), overLast: median(ratios) }];
}

export const adaptiveSuite: Suite = {
  name: 'adaptive',
  title: 'Whole adaptive runs from a coarse grid, on one thread',
  columns: [
    { key: 'unknowns', title: 'unknowns', format: formatCount },
    { key: 'steps', title: 'steps', format: formatCount },
    { key: 'estimate', title: 'estimate', format: exponential },
    { key: 'overTrue', title: 'over true error' },
    SECONDS,
    { key: 'overLast', title: 'over last solve' },
  ],
  metric: SECONDS,
  cases: (settings): Case[] =>
    Object.entries(ERRORS).flatMap(([name, errors]) =>
      errors.slice(0, settings.smoke ? 1 : undefined).map((error, index) => ({
        name: `${name} p=${index + 1}`,
        run: () =>
          measure(
            KNOWN_PROBLEMS[name as keyof typeof KNOWN_PROBLEMS],
            index + 1,
            settings.smoke ? SMOKE_ERROR : error,
            settings,
          ),
      })),
    ),
};

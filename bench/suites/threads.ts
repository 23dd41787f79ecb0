import { DIMENSIONS, standardSize } from '../cases.js';
import { anotherLibrary, library, type Library } from '../library.js';
import { inRounds } from '../measure/rounds.js';
import { Sampler } from '../measure/sampler.js';
import { notes } from '../peers/peer.js';
import type { Settings } from '../settings.js';
import { boxCase } from '../workloads/box.js';
import { ldgMatrices, matrixWorkload } from '../workloads/matrices.js';
import { shapeCase } from '../workloads/shapes.js';
import { poissonWorkload, type PoissonCase, type Workload } from '../workloads/workload.js';
import { OUTCOME, SECONDS, SOLVER, SPEED_UP } from './columns.js';
import type { Case, Column, Row, Suite } from './suite.js';

const ITERATION: Column = { key: 'iteration', title: 'iteration seconds' };

/** The threads are started once, as a user's are, so that the warm-up covers them too. */
async function compare(workload: (on: Library) => Workload, settings: Settings): Promise<Row[]> {
  const threaded = await anotherLibrary();
  const { reason } = await threaded.startThreads(2);
  if (reason) notes.push(`Threads are unavailable: ${reason}`);
  const [single, double] = [library, threaded].map((on) => new Sampler(workload(on)));
  await inRounds(settings, async () => {
    await single.sample();
    await double.sample();
  });
  threaded.stopThreads();
  const [one, two] = [single.summary(), double.summary()];
  return [
    { ...one, solver: '1 thread' },
    {
      ...two,
      solver: '2 threads',
      speedUp: one.iteration / two.iteration,
      bestSpeedUp: single.fastest('iteration') / double.fastest('iteration'),
      wholeSpeedUp: one.seconds / two.seconds,
    },
  ];
}

export const threadSuite: Suite = {
  name: 'threads',
  title: 'Two threads against one, at p = 3',
  columns: [
    SOLVER,
    ...OUTCOME,
    ITERATION,
    SPEED_UP,
    { key: 'bestSpeedUp', title: 'of fastest runs' },
    SECONDS,
    { key: 'wholeSpeedUp', title: 'whole speed-up' },
  ],
  metric: ITERATION,
  cases(settings: Settings): Case[] {
    const poisson = (name: string, given: PoissonCase): Case => ({
      name,
      run: () => compare((on) => poissonWorkload(given, on), settings),
    });
    function runMatrix(): Promise<Row[]> {
      const given = ldgMatrices(2, settings.smoke ? 8 : 224);
      return compare((on) => matrixWorkload(given, { matrix: given.matrix }, on), settings);
    }
    return [
      ...DIMENSIONS.flatMap((dimension) => [
        poisson(`box ${dimension}D`, boxCase(standardSize(dimension, 3, settings))),
        poisson(`cut ${dimension}D`, shapeCase('cut', dimension, settings)),
      ]),
      { name: 'matrix 2D', run: runMatrix },
    ];
  },
};

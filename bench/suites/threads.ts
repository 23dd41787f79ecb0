import { DIMENSIONS, standardSize } from '../cases.js';
import { library } from '../library.js';
import { inRounds } from '../measure/rounds.js';
import { Sampler } from '../measure/sampler.js';
import { notes } from '../peers/peer.js';
import type { Settings } from '../settings.js';
import { boxCase } from '../workloads/box.js';
import { ldgMatrices, matrixWorkload } from '../workloads/matrices.js';
import { shapeCase } from '../workloads/shapes.js';
import { poissonWorkload, type Workload } from '../workloads/workload.js';
import { OUTCOME, SECONDS, SOLVER, SPEED_UP } from './columns.js';
import type { Case, Column, Row, Suite } from './suite.js';

const ITERATION: Column = { key: 'iteration', title: 'iteration seconds' };

async function onTwoThreads<Result>(run: () => Result | Promise<Result>): Promise<Result> {
  const { reason } = await library.startThreads(2);
  if (reason) notes.push(`Threads are unavailable: ${reason}`);
  try {
    return await run();
  } finally {
    await library.stopThreads();
  }
}

async function compare(workload: Workload, settings: Settings): Promise<Row[]> {
  const single = new Sampler(workload);
  const double = await onTwoThreads(() => new Sampler(workload));
  await inRounds(settings, async () => {
    await single.sample();
    await onTwoThreads(() => double.sample());
  });
  const [one, two] = [single.summary(), double.summary()];
  return [
    { ...one, solver: '1 thread' },
    {
      ...two,
      solver: '2 threads',
      speedUp: one.iteration / two.iteration,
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
    SECONDS,
    { key: 'wholeSpeedUp', title: 'whole speed-up' },
  ],
  metric: ITERATION,
  cases(settings: Settings): Case[] {
    const on = (name: string, make: () => Workload): Case => ({ name, run: () => compare(make(), settings) });
    return [
      ...DIMENSIONS.flatMap((dimension) => [
        on(`box ${dimension}D`, () => poissonWorkload(boxCase(standardSize(dimension, 3, settings)))),
        on(`cut ${dimension}D`, () => poissonWorkload(shapeCase('cut', dimension, settings))),
      ]),
      on('matrix 2D', () => matrixWorkload(ldgMatrices(2, settings.smoke ? 8 : 224))),
    ];
  },
};

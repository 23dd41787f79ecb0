import { DIMENSIONS, sizeName, type BoxSize, type Dimension } from '../cases.js';
import { inRounds } from '../measure/rounds.js';
import { Sampler } from '../measure/sampler.js';
import type { Settings } from '../settings.js';
import { boxCase } from '../workloads/box.js';
import { poissonWorkload } from '../workloads/workload.js';
import { OUTCOME, PER_UNKNOWN, SECONDS, UNKNOWNS } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

/** Pairs about a factor of ten apart in unknowns. */
const CELLS: Record<Dimension, number[]> = { 2: [160, 512], 3: [22, 48] };

async function scale(dimension: Dimension, settings: Settings): Promise<Row[]> {
  const cells = settings.smoke ? [8, 12] : CELLS[dimension];
  const sizes = cells.map((cellsPerAxis): BoxSize => ({ dimension, degree: 3, cellsPerAxis }));
  const samplers = sizes.map((size) => new Sampler(poissonWorkload(boxCase(size))));
  await inRounds(settings, async () => {
    for (const sampler of samplers) await sampler.sample();
  });
  const results = samplers.map((sampler) => sampler.summary());
  return results.map((result, i) => ({
    ...result,
    ...sizes[i],
    case: sizeName(sizes[i]),
    growth: i === 0 ? undefined : result.microseconds / results[0].microseconds,
  }));
}

export const scalingSuite: Suite = {
  name: 'scaling',
  title: 'Time per unknown over a tenfold size',
  columns: [...OUTCOME, SECONDS, PER_UNKNOWN, { key: 'growth', title: 'growth' }],
  metric: PER_UNKNOWN,
  abscissa: { ...UNKNOWNS, log: true },
  cases: (settings): Case[] =>
    DIMENSIONS.map((dimension) => ({ name: `${dimension}D p=3`, run: () => scale(dimension, settings) })),
};

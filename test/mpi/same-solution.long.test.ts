import { beforeAll, describe, expect, test } from 'vitest';
import { HAS_MPI, LAUNCHERS } from '../support/mpi.js';
import { expectAsOnOne, resultsOn } from './programs/run.js';

const LISTS = [
  ['problems', 'POISSON'],
  ['batched', 'BATCHED'],
  ['matrices', 'MATRICES'],
  ['random', 'RANDOM'],
] as const;

describe.skipIf(!HAS_MPI).each(LISTS)('%s of every kind', (program, list) => {
  let alone;
  beforeAll(async () => void (alone = await resultsOn(LAUNCHERS[0], 1, program, list)));

  // The launchers take turns.
  test.each([2, 3, 4, 8].map((ranks) => ({ ranks, launcher: LAUNCHERS[ranks % 2] ?? LAUNCHERS[0] })))(
    'are solved on $ranks ranks of $launcher.name as on one',
    { timeout: 420_000 },
    async ({ ranks, launcher }) => {
      // Each case runs on two of the four counts, unless ALL_RANKS is set.
      const names = Object.keys(alone[0]).filter(
        (_, index) =>
          process.env.ALL_RANKS ??
          [
            [2, 8],
            [3, 4],
          ][index % 2].includes(ranks),
      );
      const all = await resultsOn(launcher, ranks, program, list, names);
      expectAsOnOne(all, alone);
      for (const [name, { residual = 0 }] of Object.entries(all[0]))
        expect(residual, name).toBeLessThan(1e-9);
    },
  );
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defectsOf, solids } from '../support/random-solids.js';

// A longer run: RANDOM_SOLIDS=5000 npx vitest run shapes/random -t 2D
const runs = (usual) => Number(process.env.RANDOM_SOLIDS ?? usual);

test.each([
  [2, runs(100)],
  [3, runs(5)],
])(
  'random solids in %iD mesh, their volumes add up, and a linear solution is reproduced',
  (dimension, numRuns) => {
    const property = fc.property(solids(dimension), (solid) => {
      const { volume, solution } = defectsOf(solid);
      expect(volume).toBeLessThan(1e-6);
      expect(solution).toBeLessThan(1e-6);
    });
    fc.assert(property, { seed: 13, numRuns, endOnFailure: true });
  },
  process.env.RANDOM_SOLIDS ? 0 : undefined,
);

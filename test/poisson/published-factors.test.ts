import { describe, expect, it } from 'vitest';
import published from '../../bench/paper/published-tables.json';
import { createMesh, measureConvergence } from '../../src/index.js';

const LARGEST_N = { 2: 32, 3: 8 };
const tables = published.tables.filter(({ table }) => ['S1', 'S2', 'S3', 'S4'].includes(table));

describe.each(tables)('table $table: $method in dimension $dimension', ({ dimension, method, cells }) => {
  const small = cells.filter(([coarsening, , n]) => coarsening === 'flux' && n <= LARGEST_N[dimension]);

  it.each(small)(
    '%s coarsening at p = %i, n = %i is as fast as the published ρ = %f',
    (coarsening, degree, n, rho) => {
      const mesh = createMesh({ cells: Array(dimension).fill(n) });
      const problem = { degree, boundary: { neumann: 0 } };
      const measured = measureConvergence(mesh, problem, { preset: 'paper', method, coarsening });
      expect(measured.rho).toBeLessThanOrEqual(rho + 0.01);
      // A factor far below the published one would be a fault in the measurement.
      expect(measured.rho).toBeGreaterThan(rho / 3);
    },
  );
});

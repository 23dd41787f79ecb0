// Large cut meshes are built in batches. Small ones are made to be here.
import { afterEach, expect, test, vi } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { MemoryPlan } from '../../src/solvers/poisson/memory.js';
import { BATCHED_PROBLEMS, data, OPTIONS } from '../support/batched-problems.js';
import { relativeDistance } from '../support/vectors.js';

afterEach(() => vi.restoreAllMocks());

test.each(BATCHED_PROBLEMS)(
  'batches give the same solution, in as many iterations: %s',
  (_, options, problem) => {
    const solve = () =>
      solvePoisson(createMesh(options), { source: data, ...problem }, { ...OPTIONS, tolerance: 1e-12 });
    const whole = solve();
    vi.spyOn(MemoryPlan.prototype, 'isBatched', 'get').mockReturnValue(true);
    const batched = solve();
    expect(relativeDistance(batched.values, whole.values)).toBeLessThan(1e-9);
    expect(Math.abs(batched.report.iterations - whole.report.iterations)).toBeLessThanOrEqual(1);
  },
);

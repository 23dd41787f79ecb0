import { expect, it } from 'vitest';
import { createMesh, createPoissonSolver } from '../../src/index.js';
import { bubble } from '../support/model-problems.js';

it('keeps memory bounded while 2,000 solvers are created and dropped in one synchronous loop', () => {
  const mesh = createMesh({ cells: [16, 16] });
  const before = process.memoryUsage.rss();
  let growth = 0;
  for (let i = 1; i <= 2000; i++) {
    const solver = createPoissonSolver(mesh, { degree: 3, coefficient: i, source: bubble.source });
    if (i % 50 > 0) continue;
    expect(i * solver.solve().at(0.5, 0.5)).toBeCloseTo(1 / 16, 12);
    growth = Math.max(growth, process.memoryUsage.rss() - before);
  }
  // A leak of 150 kB per solver, under five of its vectors, would exceed this bound.
  expect(growth).toBeLessThan(300e6);
}, 60_000);

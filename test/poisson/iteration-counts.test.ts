import { expect, it } from 'vitest';
import { solvePoisson } from '../../src/index.js';
import { bestWaveError } from '../support/approximation.js';
import { waveProblem } from '../support/model-problems.js';

it.each([
  { dimension: 2, degree: 1, kind: 'dirichlet', sizes: [16, 64, 256] },
  { dimension: 2, degree: 2, kind: 'neumann', sizes: [16, 64, 128] },
  { dimension: 2, degree: 3, kind: 'mixed', sizes: [16, 64, 128] },
  { dimension: 2, degree: 4, kind: 'periodic', sizes: [16, 32, 64] },
  { dimension: 2, degree: 8, kind: 'robin', sizes: [16, 32] },
  { dimension: 3, degree: 1, kind: 'neumann', sizes: [16, 32] },
  { dimension: 3, degree: 2, kind: 'mixed', sizes: [16, 32] },
])(
  'default settings take a flat number of iterations: dimension $dimension, p = $degree, $kind',
  ({ dimension, sizes, ...equation }) => {
    const counts = sizes.map((n) => {
      const cells = Array(dimension).fill(n);
      const { mesh, problem, exact } = waveProblem({ cells, ...equation });
      const u = solvePoisson(mesh, problem);
      expect(u.l2Error(exact)).toBeLessThan(2 * bestWaveError(equation.degree, cells) + 1e-7);
      return u.report.iterations;
    });
    expect(Math.max(...counts) - Math.min(...counts), `iterations: ${counts}`).toBeLessThanOrEqual(1);
    expect(Math.max(...counts)).toBeLessThanOrEqual(11);
  },
  30_000,
);

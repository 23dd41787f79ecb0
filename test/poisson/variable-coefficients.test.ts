import { expect, test } from 'vitest';
import { createMesh, createPoissonSolver, solvePoisson } from '../../src/index.js';

const exact = (x, y, z) => Math.sin(3 * x + 2 * y + z);
const slope = (x, y, z) => Math.cos(3 * x + 2 * y + z);
const mu = (x, y) => Math.exp(x - y);
const sigma = (x, y) => 1 + x * y;
const alpha = (x, y) => 2 + y;

function problem(dimension, degree, scheme) {
  const flux = (x, y, z, nx, ny, nz) => mu(x, y) * slope(x, y, z) * (3 * nx + 2 * ny + nz);
  return {
    degree,
    scheme,
    coefficient: mu,
    reaction: sigma,
    source: (x, y, z) =>
      ((11 + dimension) * mu(x, y) + sigma(x, y)) * exact(x, y, z) - mu(x, y) * slope(x, y, z),
    boundary: {
      xMin: {
        robin: { alpha, value: (x, y, z, ...n) => flux(x, y, z, ...n) + alpha(x, y) * exact(x, y, z) },
      },
      yMax: { neumann: flux },
      default: { dirichlet: exact },
    },
  };
}

test.each([
  [2, 1, 'ldg', 8],
  [2, 2, 'sip', 8],
  [2, 3, 'ldg-central', 4],
  [2, 5, 'ldg', 2],
  [2, 8, 'ldg', 1],
  [3, 1, 'sip', 4],
  [3, 2, 'ldg', 3],
  [3, 3, 'ldg', 2],
])('varying μ, σ and α keep the order in %iD at p = %i with %s', (dimension, degree, scheme, n) => {
  const [coarse, fine] = [n, 2 * n].map((cells) =>
    solvePoisson(
      createMesh({ cells: new Array(dimension).fill(cells) }),
      problem(dimension, degree, scheme),
      { tolerance: 1e-13 },
    ),
  );
  expect(Math.log2(coarse.l2Error(exact) / fine.l2Error(exact))).toBeGreaterThan(degree + 0.7);
  expect(fine.report.iterations).toBeLessThanOrEqual(15);
});

test.each(['flux', 'primal', 'geometric'])(
  'varying coefficients work on a tree with %s coarsening',
  (coarsening) => {
    const mesh = createMesh({ cells: [4, 4], size: (x, y) => 0.03 + 0.3 * Math.hypot(x, y) });
    const u = solvePoisson(mesh, problem(2, 4, 'ldg'), { coarsening });
    const unrefined = solvePoisson(createMesh({ cells: [4, 4] }), problem(2, 4, 'ldg'));
    expect(u.l2Error(exact)).toBeLessThan(unrefined.l2Error(exact));
    expect(u.report.iterations).toBeLessThanOrEqual(15);
  },
);

test('a reaction that is zero everywhere leaves the problem singular', () => {
  const u = solvePoisson(createMesh({ cells: [4, 4] }), {
    degree: 3,
    reaction: () => 0,
    source: (x) => 12 * x - 6,
    boundary: { neumann: 0 },
  });
  expect(u.l2Error((x) => 3 * x * x - 2 * x ** 3 - 0.5)).toBeLessThan(1e-12);
});

test('new Robin data must keep α', () => {
  const solver = createPoissonSolver(createMesh({ cells: [4, 4] }), {
    degree: 2,
    boundary: { robin: { alpha, value: 0 } },
  });
  expect(
    solver.solve({ boundary: { robin: { alpha: (x, y) => 2 + y, value: alpha } } }).at(0.3, 0.3),
  ).toBeCloseTo(1, 11);
  expect(() => solver.solve({ boundary: { robin: { alpha: 1, value: 0 } } })).toThrow(/alpha.*new solver/);
});

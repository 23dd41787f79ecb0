import { expect, test } from 'vitest';
import { assemble, createMatrixSolver, createMesh } from '../../src/index.js';
import { multiply, relativeResidual } from '../support/csr.js';
import { fromEntries, manufactured, mapEntries, shuffled } from '../support/foreign.js';
import { mismatch, seeded } from '../support/random-blocks.js';
import { ringMesh } from '../support/trees.js';
import { dot } from '../support/vectors.js';

const system = (mesh, problem) =>
  assemble(createMesh(Array.isArray(mesh) ? { cells: mesh } : mesh), {
    degree: 2,
    source: (x, y) => 1 + x * y,
    ...problem,
  });

/** The iteration count, once the residual has been recomputed. */
function iterations(given, { matrix, rhs }, options) {
  const { x, report } = createMatrixSolver(given, options).solve(rhs);
  expect(relativeResidual({ matrix, rhs }, x)).toBeLessThan(2e-10);
  return report.iterations;
}

test.each([
  [[8, 8], 3],
  [[64, 64], 3],
  [[50, 37], 1],
  [[45, 45], 2],
  [[10, 10], 8],
  [[6, 6, 6], 3],
  [[13, 13, 13], 1],
  [ringMesh(2, 64), 2],
])('shuffled M, G, T and coordinates of %j at p = %i take at most 14 iterations', (mesh, degree) => {
  const { matrix, rhs, ...flux } = shuffled(system(mesh, { degree }));
  expect(iterations(flux, { matrix, rhs })).toBeLessThanOrEqual(14);
});

test.each(['ldg', 'sip'])('A and coordinates of %s keep the iteration count flat', (scheme) => {
  const [few, many] = [8, 80].map((n) => {
    const { matrix, coordinates, rhs } = shuffled(system([n, n], { scheme }));
    return iterations({ matrix, coordinates }, { matrix, rhs });
  });
  expect(many).toBeLessThanOrEqual(Math.min(25, few + 3));
});

test('A alone is solved, with its block size found and advice on what would be faster', () => {
  const { matrix, rhs } = system([24, 24]);
  const solver = createMatrixSolver({ matrix });
  const { x, report } = solver.solve(rhs);
  expect(relativeResidual({ matrix, rhs }, x)).toBeLessThan(2e-10);
  expect(report.warnings.join()).toMatch(/coordinates/);
  expect(solver.describe()).toMatch(/0 +576 +9 /);
});

test.each([
  [[12, 12], { coefficient: (x) => 1 + 9 * x, reaction: 2 }],
  [[12, 12], { scheme: 'sip' }],
  [[12, 12], { scheme: 'ldg-central' }],
  [{ cells: [16, 16], domain: (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.41 }, {}],
])('the result of assemble is a valid system: %j %j', (mesh, problem) => {
  const assembled = system(mesh, problem);
  expect(iterations(assembled, assembled)).toBeLessThanOrEqual(12);
});

test('M, G and T that do not add up to A are set aside, with a warning', () => {
  const { weightedMass, ...rest } = system([8, 8], { coefficient: 50 });
  const { x, report } = createMatrixSolver(rest).solve(rest.rhs);
  expect(relativeResidual(rest, x)).toBeLessThan(2e-10);
  expect(report.warnings.join()).toMatch(/weightedMass/);
  expect(createMatrixSolver({ ...rest, weightedMass }).solve(rest.rhs).report.warnings).toEqual([]);
});

/** Bilinear injection from n/2 × n/2 cells into n × n. */
function injection(n) {
  const entries = [];
  const hat = (corner, cell, node) => (corner ? ((cell % 2) + node) / 2 : 1 - ((cell % 2) + node) / 2);
  for (let row = 0; row < 4 * n * n; row++) {
    const [i, j] = [(row >> 2) % n, Math.floor((row >> 2) / n)];
    for (let k = 0; k < 4; k++)
      entries.push([
        row,
        4 * ((i >> 1) + (n / 2) * (j >> 1)) + k,
        hat(k & 1, i, row & 1) * hat(k >> 1, j, (row >> 1) & 1),
      ]);
  }
  return fromEntries(4 * n * n, entries, n * n);
}

test("the caller's own interpolation serves flux and primal coarsening, and is continued where it stops", () => {
  const assembled = system([32, 32], { degree: 1 });
  const { matrix, mass, gradient, penalty } = assembled;
  const interpolation = [32, 16, 8].map(injection);
  expect(iterations({ mass, gradient, penalty, interpolation }, assembled)).toBeLessThanOrEqual(10);
  expect(iterations({ matrix, interpolation }, assembled)).toBeLessThanOrEqual(10);
  expect(iterations({ matrix, interpolation: interpolation.slice(0, 1) }, assembled)).toBeLessThanOrEqual(19);
});

test.each([{}, { boundary: { neumann: 0 } }])(
  'precondition is linear, symmetric and positive: %j',
  (problem) => {
    const assembled = system([12, 12], problem);
    for (const given of [assembled, { matrix: assembled.matrix, coordinates: assembled.coordinates }]) {
      const solver = createMatrixSolver(given);
      const [u, v] = [1, 2].map((seed) => assembled.rhs.map(seeded(seed)));
      const [pu, pv] = [solver.precondition(u), solver.precondition(v)];
      expect(Math.abs(dot(u, pv) - dot(v, pu))).toBeLessThan(1e-12 * dot(u, pu));
      expect(
        mismatch(
          solver.precondition(u.map((value, i) => 3 * value - v[i])),
          pu.map((value, i) => 3 * value - pv[i]),
        ),
      ).toBeLessThan(1e-13);
      // As an approximate inverse, it leaves little of an error's energy.
      const error = solver.precondition(multiply(assembled.matrix, u)).map((value, i) => value - u[i]);
      expect(dot(error, multiply(assembled.matrix, error))).toBeLessThan(
        0.05 * dot(u, multiply(assembled.matrix, u)),
      );
    }
  },
);

test('new values keep the levels, and bad ones leave the solver as it was', () => {
  const [{ matrix, coordinates }, next] = [1, (x) => 1 + 5 * x].map((coefficient) =>
    system([16, 16], { coefficient }),
  );
  const solver = createMatrixSolver({ matrix, coordinates });
  const sizes = () =>
    solver
      .describe()
      .split('\n')
      .map((line) => line.trim().split(/\s+/)[1]);
  const before = sizes();
  solver.update({ matrix: next.matrix });
  expect(sizes()).toEqual(before);
  expect(() =>
    solver.update({ matrix: mapEntries(matrix, (entry) => (entry[0] <= entry[1] ? [entry] : [])) }),
  ).toThrow(/triangle/);
  expect(() => solver.update({ matrix: system([4, 4]).matrix })).toThrow(/new solver/);
  const { x, b } = manufactured(next.matrix);
  expect(mismatch(solver.solve(b).x, x)).toBeLessThan(1e-7);
});

// Matrices whose rows differ hugely in size, or that were saved with few digits.
import { describe, expect, it } from 'vitest';
import { assemble, ConvergenceError, createMatrixSolver, createMesh } from '../../src/index.js';
import { mapValues, multiply } from '../support/csr.js';
import { seeded } from '../support/random-blocks.js';
import { largestDifference } from '../support/vectors.js';

const { abs, cos, PI, sin } = Math;
const mesh = createMesh({ cells: [16, 16] });

describe('penalised rows', () => {
  const { matrix, coordinates } = assemble(mesh, { degree: 2, scheme: 'sip', boundary: { neumann: 0 } });
  const exact = coordinates[0].map((x) => 1 + x);
  const penalised = (size) =>
    mapValues(matrix, (value, i, j) => (i === j && abs(exact[i] - 1.5) > 0.5 - 1e-12 ? value + size : value));

  it.each([1e4, 1e8, 1e16, 1e30])('of %f hide no error', (size) => {
    const given = penalised(size);
    const b = multiply(given, exact);
    for (const [system, most] of [
      [{ matrix: given, coordinates }, 10],
      [{ matrix: given }, 26],
    ]) {
      const solver = createMatrixSolver(system);
      const { x, report } = solver.solve(b);
      expect(largestDifference(x, exact)).toBeLessThan(3e-8);
      expect(report.iterations).toBeLessThanOrEqual(most);
      expect(solver.solve(b, { initialGuess: x }).report.iterations).toBe(0);
    }
  });

  it('too large to square are an error', () => {
    const given = penalised(1e200);
    expect(() => createMatrixSolver({ matrix: given }).solve(multiply(given, exact))).toThrow(
      ConvergenceError,
    );
  });
});

describe.each([
  { cells: [32, 32], degree: 1, scheme: 'sip' },
  { cells: [16, 16], degree: 3, scheme: 'ldg' },
  { cells: [6, 6, 6], degree: 2, scheme: 'sip' },
])('a scaling of the unknowns on $cells cells, p = $degree', ({ cells, ...problem }) => {
  const { matrix, coordinates, blockSize } = assemble(createMesh({ cells }), problem);
  const exact = coordinates[0].map((x, i) => sin(3 * x + 2 * coordinates[1][i]));
  const random = seeded(3);
  const noise = exact.map(random);
  const unscaled = createMatrixSolver({ matrix, coordinates }).solve(multiply(matrix, exact)).report;

  it.each([
    ['at random', (i) => 10 * noise[i]],
    ['by element', (i) => 10 * noise[i - (i % blockSize)]],
    ['smoothly', (i) => 20 * coordinates[0][i]],
    ['on one half', (i) => (i < exact.length / 2 ? 20 : 0)],
    ['by a factor of ten', (i) => noise[i] / 2],
  ])('%s costs neither digits nor iterations', (_, exponent) => {
    const d = exact.map((__, i) => 10 ** exponent(i));
    const scaled = mapValues(matrix, (value, i, j) => d[i] * value * d[j]);
    const b = multiply(matrix, exact).map((value, i) => d[i] * value);
    const { x, report } = createMatrixSolver({ matrix: scaled, coordinates }).solve(b);
    expect(
      largestDifference(
        x.map((value, i) => d[i] * value),
        exact,
      ),
    ).toBeLessThan(3e-8);
    expect(report.iterations).toBeLessThanOrEqual(unscaled.iterations + 2);
  });
});

describe('an offset on x', () => {
  const { matrix, coordinates } = assemble(mesh, { degree: 2, scheme: 'sip' });
  const solver = createMatrixSolver({ matrix, coordinates });
  const solveFor = (f) => {
    const exact = coordinates[0].map(f);
    const { x, report } = solver.solve(multiply(matrix, exact));
    return { error: largestDifference(x, exact), warnings: report.warnings };
  };

  it('costs only what rounding b does', () => {
    expect(solveFor((x) => 1e5 + x)).toEqual({ error: expect.closeTo(0, 7), warnings: [] });
    expect(solveFor((x) => 1e10 + x).warnings).toEqual([
      expect.stringMatching(/Rounding leaves an error.*nearly constant/),
    ]);
  });

  it('that is all of x earns no warning', () => {
    expect(solveFor(() => 1)).toEqual({ error: expect.closeTo(0, 11), warnings: [] });
  });
});

it('a nearly singular matrix takes the usual iterations', () => {
  const exact = (x) => 1 + 3 * x ** 2 - 2 * x ** 3;
  const [usual, weak] = [1, 1e-4].map((reaction) => {
    const source = (x) => reaction * exact(x) + 12 * x - 6;
    const system = assemble(mesh, { degree: 3, reaction, source, boundary: { neumann: 0 } });
    const { x, report } = createMatrixSolver(system).solve(system.rhs);
    expect(largestDifference(x, system.coordinates[0].map(exact))).toBeLessThan(1e-6);
    return report.iterations;
  });
  expect(weak).toBeLessThanOrEqual(usual);
});

describe.each([
  ['six digits', (value) => Number(value.toPrecision(6)), 1e-5],
  ['float32', Math.fround, 5e-7],
  ['float32 printed with eight digits', (value) => Number(Math.fround(value).toPrecision(8)), 5e-7],
])('a matrix saved with %s', (_, round, accuracy) => {
  const rounded = (matrix) => mapValues(matrix, (value) => round(value));
  const source = (x, y) => cos(2 * PI * x) * cos(2 * PI * y);

  it.each([
    [{ boundary: { neumann: 0 } }, {}],
    [{ scheme: 'sip' }, { periodic: [true, true] }],
  ])('is still known to be singular: %j %j', (problem, periodic) => {
    const system = assemble(createMesh({ cells: [24, 24], ...periodic }), { degree: 2, source, ...problem });
    const { matrix, mass, gradient, penalty, coordinates, rhs } = system;
    const exact = createMatrixSolver(system).solve(rhs).x;
    const parts = {
      mass: rounded(mass),
      gradient: gradient.map(rounded),
      penalty: rounded(penalty),
      coordinates,
    };
    for (const given of [
      { matrix: rounded(matrix), coordinates },
      parts,
      { ...parts, matrix: rounded(matrix) },
    ]) {
      const solver = createMatrixSolver(given);
      const { x } = solver.solve(rhs.map((value) => round(value)));
      expect(largestDifference(x, exact) / Math.max(...exact)).toBeLessThan(accuracy);
      expect(() => solver.solve(rhs.map(() => 1))).toThrow(/incompatible/);
    }
  });

  it('is not taken for singular where σ shows above the rounding', () => {
    const { matrix, coordinates, rhs } = assemble(mesh, {
      degree: 2,
      reaction: 1,
      source: 1,
      boundary: { neumann: 0 },
    });
    const { x } = createMatrixSolver({ matrix: rounded(matrix), coordinates }).solve(rhs);
    expect(abs(x[0] - 1)).toBeLessThan(3000 * accuracy);
  });
});

it('a diagonal that is exact in few digits is believed', () => {
  const n = 50;
  const rows = Array.from({ length: n }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < n));
  const matrix = {
    rows: n,
    columns: n,
    rowPointers: rows.reduce((list, row) => [...list, list.at(-1) + row.length], [0]),
    columnIndices: rows.flat(),
    values: rows.flatMap((row, i) => row.map((j) => (j === i ? row.length - 1 + 1e-6 : -1))),
  };
  const { x } = createMatrixSolver({ matrix }).solve(new Float64Array(n).fill(1e-6));
  expect(
    largestDifference(
      x,
      x.map(() => 1),
    ),
  ).toBeLessThan(1e-9);
});

it('precondition leaves later solves as they were', () => {
  const system = assemble(mesh, { degree: 2, source: 1 });
  const solver = createMatrixSolver(system);
  const before = solver.solve(system.rhs);
  solver.precondition(system.rhs);
  expect(solver.describe()).toMatch(/single precision/);
  expect(solver.solve(system.rhs).x).toEqual(before.x);
});

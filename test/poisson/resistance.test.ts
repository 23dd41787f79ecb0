import { describe, expect, it } from 'vitest';
import {
  assemble,
  createMatrixSolver,
  createMesh,
  createPoissonSolver,
  InputError,
  solvePoisson,
} from '../../src/index.js';
import { ball } from '../../src/shapes/index.js';
import { ACROSS } from '../support/boundaries.js';
import { thrownBy } from '../support/thrown.js';
import { relativeDistance } from '../support/vectors.js';

const EXACTLY = { tolerance: 1e-13 };

/** A round inclusion of μ = 10 in a uniform field. With its resistance, it acts as one of a smaller μ. */
function inclusion(dimension, n, degree, resistance) {
  const [a, k] = [0.3, 10];
  const effective = k / (1 + (resistance * k) / a);
  const dipole = ((1 - effective) / (dimension - 1 + effective)) * a ** dimension;
  const exact = [
    (x) => (x * dimension * effective) / (k * (dimension - 1 + effective)),
    (x, y, z) => x * (1 + dipole / Math.hypot(x, y, z) ** dimension),
  ];
  const all = (value) => new Array(dimension).fill(value);
  const mesh = createMesh({
    cells: all(n),
    lower: all(-0.51),
    upper: all(0.5),
    interfaces: [ball(all(0), a)],
  });
  const u = solvePoisson(mesh, {
    degree,
    coefficient: [k, 1],
    jump: { resistance },
    boundary: { dirichlet: exact[1] },
  });
  expect(u.report.iterations).toBeLessThanOrEqual(13);
  expect(u.report.warnings).toEqual([]);
  return u.l2Error(exact);
}

describe.each([1e-8, 1e-4, 1e-2, 10, 1e12])('with R = %d', (resistance) => {
  it('the error falls as h⁴ in 2D, in few iterations', () => {
    expect(Math.log2(inclusion(2, 16, 3, resistance) / inclusion(2, 32, 3, resistance))).toBeGreaterThan(3.7);
  });

  it('a ball is right', () => expect(inclusion(3, 6, 2, resistance)).toBeLessThan(1e-3));

  it.each([0.5, 0.43])('two layers that meet at x = %d conduct in series', (edge) => {
    const mesh = createMesh({ cells: [4, 3], interfaces: [(x) => x - edge] });
    const u = solvePoisson(
      mesh,
      { degree: 2, coefficient: [2, 50], jump: { resistance }, boundary: ACROSS },
      EXACTLY,
    );
    expect(u.flux('xMin')).toBeCloseTo(-1 / (edge / 2 + resistance + (1 - edge) / 50), 9);
  });
});

describe.each(['ldg', 'ldg-central', 'sip'])('with the scheme %s', (scheme) => {
  it.each([
    ['small', () => 1e-3, [1, 4]],
    ['small, with the larger μ inside', () => 1e-3, [4, 1]],
    ['large', (x, y) => 1 + y, [1, 4]],
    ['0 in part', (x, y) => (y < 0.5 ? 0 : 2), [1, 4]],
  ])('an R that is %s reproduces polynomials, with both jumps and a varying μ', (_, resistance, scales) => {
    const exact = [(x, y) => x * y, (x, y) => 1 + x - y * y];
    const coefficient = scales.map((scale) => (x) => scale * (1 + x));
    const fluxes = (x, y, z, nx, ny) =>
      [y * nx + x * ny, nx - 2 * y * ny].map((slope, phase) => coefficient[phase](x) * slope);
    const u = solvePoisson(
      createMesh({ cells: [4, 4], interfaces: [(x, y) => x - 0.3 - 0.3 * y] }),
      {
        degree: 4,
        scheme,
        coefficient,
        source: [(x, y) => -scales[0] * y, (x) => scales[1] * (1 + 2 * x)],
        boundary: { dirichlet: exact },
        jump: {
          resistance,
          flux: (...at) => fluxes(...at)[1] - fluxes(...at)[0],
          value: (...at) =>
            exact[1](...at) -
            exact[0](...at) -
            (resistance(...at) * (fluxes(...at)[0] + fluxes(...at)[1])) / 2,
        },
      },
      { tolerance: 1e-12 },
    );
    expect(u.l2Error(exact)).toBeLessThan(1e-8);
    expect(u.gradientAt(0.43, 0.4)[1]).toBeCloseTo(-0.8, 6);
  });
});

it.each([1e4, 1e6, 1e9])('a heated core behind R = %d is solved to rounding', (resistance) => {
  const mesh = createMesh({
    cells: [4, 4],
    lower: [-1, -1],
    domain: ball([0, 0], 1),
    interfaces: [ball([0, 0], 0.4)],
  });
  const u = solvePoisson(mesh, { degree: 3, source: [1, 0], jump: { resistance } });
  expect(u.at(0, 0) / (0.04 + 0.2 * resistance + 0.08 * Math.log(2.5))).toBeCloseTo(1, 6);
  expect(u.report.iterations).toBeLessThan(40);
});

const HALVES = createMesh({ cells: [4, 4], interfaces: [(x) => x - 0.5] });

it.each([1e-3, 1])('is in the assembled matrix, at R = %d', (resistance) => {
  const problem = { degree: 2, source: (x) => x, jump: { resistance } };
  const { rhs, matrix, coordinates } = assemble(HALVES, problem);
  const { x } = createMatrixSolver({ matrix, coordinates }).solve(rhs);
  expect(relativeDistance(x, solvePoisson(HALVES, problem).values)).toBeLessThan(1e-7);
});

it('stays with a solver, whose data may repeat it but not change it', () => {
  const solver = createPoissonSolver(
    HALVES,
    { degree: 1, boundary: ACROSS, jump: { resistance: 1 } },
    EXACTLY,
  );
  expect(solver.solve({ jump: { value: 0.5 } }).flux('xMax')).toBeCloseTo(0.25, 9);
  expect(solver.solve({ jump: { resistance: () => 1 } }).flux('xMax')).toBeCloseTo(0.5, 9);
  for (const resistance of [0, 2])
    expect(thrownBy(() => solver.solve({ jump: { resistance } }), InputError).argument).toBe(
      'jump.resistance',
    );
});

it('must not be negative, and earns a warning without interfaces', () => {
  const solve = (mesh, resistance) => solvePoisson(mesh, { degree: 1, jump: { resistance } });
  for (const resistance of [-1, () => -1])
    expect(thrownBy(() => solve(HALVES, resistance), InputError).argument).toBe('problem.jump.resistance');
  expect(solve(createMesh({ cells: [2, 2] }), 1).report.warnings).toEqual([
    expect.stringMatching(/resistance has no effect/),
  ]);
});

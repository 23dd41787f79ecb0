import { describe, expect, it } from 'vitest';
import {
  assemble,
  createMatrixSolver,
  createMesh,
  effectiveCoefficient,
  InputError,
  solvePoisson,
} from '../../src/index.js';
import { thrownBy } from '../support/thrown.js';

/** 1 + (ratio − 1) d dᵀ, for a unit vector d that is askew to all axes. */
function rotated(dimension, ratio) {
  const d = dimension === 2 ? [0.8, 0.6] : [2 / 3, 2 / 3, 1 / 3];
  const matrix = d.map((a, i) => d.map((b, j) => Number(i === j) + (ratio - 1) * a * b));
  const entries = matrix.flatMap((row, i) =>
    row.slice(i).map((value, k) => ['xyz'[i] + 'xyz'[i + k], value]),
  );
  return { matrix, tensor: Object.fromEntries(entries) };
}

/** u = sin k·x, with μ = (1 + growth · x) K. */
function wave(dimension, growth, ratio = 10) {
  const { matrix, tensor } = rotated(dimension, ratio);
  const k = [2, 3, dimension === 3 ? -1 : 0];
  const flow = [0, 1, 2].map((i) => matrix[i]?.reduce((sum, value, j) => sum + value * k[j], 0) ?? 0);
  const dot = (a, ...b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const exact = (...x) => Math.sin(dot(k, ...x));
  const varying = Object.fromEntries(
    Object.entries(tensor).map(([key, value]) => [key, (x) => value * (1 + growth * x)]),
  );
  const neumann = (x, y, z, ...normal) => (1 + growth * x) * Math.cos(dot(k, x, y, z)) * dot(flow, ...normal);
  const problem = {
    coefficient: growth ? varying : tensor,
    source: (...x) =>
      (1 + growth * x[0]) * dot(flow, ...k) * exact(...x) - growth * flow[0] * Math.cos(dot(k, ...x)),
    boundary: { xMax: { neumann }, default: { dirichlet: exact } },
  };
  return {
    problem,
    exact,
    matrix,
    gradient: (...x) => k.slice(0, dimension).map((part) => part * Math.cos(dot(k, ...x))),
  };
}

describe('a rotated tensor with an anisotropy of 10 keeps the order, in at most 30 iterations', () => {
  const disc = { domain: (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.62 };
  it.each([
    ...[1, 2, 3, 5].map((degree) => [2, degree, 0, 'ldg', {}]),
    [2, 2, 1, 'ldg', {}],
    [2, 2, 1, 'sip', {}],
    [2, 2, 0, 'ldg-central', {}],
    [2, 2, 1, 'ldg', disc],
    [3, 1, 1, 'ldg', {}],
    [3, 2, 0, 'ldg', {}],
    [3, 2, 0, 'sip', {}],
  ])('%iD, p = %i, growth %i, %s, %j', (dimension, degree, growth, scheme, mesh) => {
    const { problem, exact } = wave(dimension, growth);
    const [coarse, fine] = (dimension === 2 && degree < 5 ? [8, 16] : [4, 8]).map((n) =>
      solvePoisson(
        createMesh({ cells: new Array(dimension).fill(n), ...mesh }),
        { ...problem, degree, scheme },
        { tolerance: 1e-12 },
      ),
    );
    expect(Math.log2(coarse.l2Error(exact) / fine.l2Error(exact))).toBeGreaterThan(degree + 0.7);
    expect(fine.report.iterations).toBeLessThanOrEqual(30);
  });
});

it.each([
  [{ cells: [32, 32] }, { xx: 1e4, yy: 1 }],
  [{ cells: [32, 32] }, { xx: (x, y) => 1e4 * (1 + y), yy: 1 }],
  [
    { cells: [8, 8], size: (x, y) => 0.02 + 0.1 * y },
    { xx: 1, yy: 1e4 },
  ],
  [
    { cells: [16, 16], domain: (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.65 },
    { xx: 1e4, yy: 1 },
  ],
  [{ cells: [8, 8, 8] }, { xx: 1e4, yy: 1, zz: 1e4 }],
])('an anisotropy of 1e4 along an axis takes at most 30 iterations: %j %j', (mesh, coefficient) => {
  const u = solvePoisson(createMesh(mesh), { degree: 2, coefficient, source: 1 });
  expect(u.report.iterations).toBeLessThanOrEqual(30);
  expect(u.flux() / u.integrate(() => 1)).toBeCloseTo(-1, 7);
});

it('a diagonal tensor is a stretched box', () => {
  const u = solvePoisson(createMesh({ cells: [8, 8] }), {
    degree: 3,
    coefficient: { xx: 1, yy: 9 },
    source: 1,
  });
  const v = solvePoisson(createMesh({ cells: [8, 8], upper: [1, 1 / 3] }), { degree: 3, source: 1 });
  expect(u.at(0.3, 0.6)).toBeCloseTo(v.at(0.3, 0.2), 10);
});

it.each([0, 1e-4, 2])('phases with their own tensors meet across a resistance of %d', (resistance) => {
  // The flux along x is 1 on both sides, where u also grows by 1 along y.
  const slopes = [(1 - 0.5) / 2, (1 + 1) / 4];
  const exact = slopes.map((slope, phase) => (x, y) => slope * (x - 0.37) + y + phase * resistance);
  const coefficient = [
    { xx: 2, yy: 1, xy: 0.5 },
    { xx: 4, yy: 3, xy: -1 },
  ];
  const mesh = createMesh({ cells: [4, 4], interfaces: [(x) => x - 0.37] });
  const u = solvePoisson(mesh, {
    degree: 2,
    coefficient,
    jump: { resistance },
    boundary: { dirichlet: exact },
  });
  expect(u.l2Error(exact)).toBeLessThan(1e-8);
  expect(u.flux('xMax')).toBeCloseTo(1, 7);
  expect(u.flux('yMax')).toBeCloseTo(0.37 * (0.5 * slopes[0] + 1) + 0.63 * (3 - slopes[1]), 7);
});

it.each([0, 1])('the estimate follows the error in the norm of the tensor, with growth %i', (growth) => {
  const { problem, matrix, gradient } = wave(2, growth);
  const u = solvePoisson(createMesh({ cells: [8, 8] }), { ...problem, degree: 2 });
  const square = (x, [a, b]) =>
    (1 + growth * x) * (matrix[0][0] * a * a + 2 * matrix[0][1] * a * b + matrix[1][1] * b * b);
  const error = u.integrate((_, q, x, y) =>
    square(
      x,
      gradient(x, y, 0).map((part, axis) => part - q[axis]),
    ),
  );
  const ratio = u.errorEstimate() / Math.sqrt(error / u.integrate((_, q, x) => square(x, q)));
  expect(ratio).toBeGreaterThan(0.5);
  expect(ratio).toBeLessThan(5);
});

it('`assemble` gives the same system, in a flux form that adds up', () => {
  const [mesh, problem] = [createMesh({ cells: [6, 6] }), { ...wave(2, 1).problem, degree: 2 }];
  const { rhs, ...system } = assemble(mesh, problem);
  const { x, report } = createMatrixSolver(system).solve(rhs);
  expect(report.warnings).toEqual([]);
  solvePoisson(mesh, problem).values.forEach((value, at) => expect(x[at]).toBeCloseTo(value, 6));
});

it('a periodic cell of one tensor gives its diagonal', () => {
  const mesh = createMesh({ cells: [3, 3], periodic: [true, true] });
  expect(
    effectiveCoefficient(mesh, { degree: 1, coefficient: { xx: 2, yy: 5, xy: 1 } }, 'y').value,
  ).toBeCloseTo(5, 9);
});

it.each([
  [{ xx: 1 }, 'problem.coefficient.yy', /expected a number/],
  [{ xx: 1, yy: 0 }, 'problem.coefficient.yy', /positive/],
  [{ xx: 1, yy: 1, zz: 1 }, 'problem.coefficient.zz', /two-dimensional/],
  [{ xx: 1, yy: 1, yx: 0 }, 'problem.coefficient.yx', /unknown/],
  [{ xx: 1, yy: 4, xy: 2 }, 'problem.coefficient', /not positive definite: xx = 1, yy = 4, xy = 2/],
  [{ xx: 1, yy: 1, xy: (x) => 2 * x }, 'problem.coefficient', /not positive definite at \(0\.[5-9]/],
])('refuses %j', (coefficient, argument, message) => {
  const error = thrownBy(
    () => solvePoisson(createMesh({ cells: [4, 4] }), { degree: 1, coefficient }),
    InputError,
  );
  expect(error.argument).toBe(argument);
  expect(error.message).toMatch(message);
});

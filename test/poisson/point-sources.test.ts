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
import { thrownBy } from '../support/thrown.js';
import { relativeDistance } from '../support/vectors.js';

const freeSpace = (centre) => (x, y, z) => {
  const r = Math.hypot(...centre.map((c, axis) => [x, y, z][axis] - c));
  return centre.length === 2 ? -Math.log(r) / (2 * Math.PI) : 1 / (4 * Math.PI * r);
};

describe.each(['ldg', 'sip'])('with the scheme %s', (scheme) => {
  it.each([
    ['inside a cell', [0.47, 0.54]],
    ['on a face', [0.5, 0.54]],
    ['on a node', [0.5, 0.5]],
    ['on a node in 3D', [0.5, 0.5, 0.5]],
  ])('a source %s gives the free-space solution', (_, at) => {
    const exact = freeSpace(at);
    const mesh = createMesh({ cells: at.map(() => (at.length === 2 ? 16 : 8)) });
    const u = solvePoisson(mesh, {
      degree: 4,
      scheme,
      pointSources: [{ at, strength: 1 }],
      boundary: { dirichlet: exact },
    });
    expect(u.at(0.85, 0.2, 0.3)).toBeCloseTo(exact(0.85, 0.2, 0.3), 4);
    expect(u.flux()).toBeCloseTo(-1, 10);
  });

  it.each([0.5, 0.47])('a source on an interface at x = %d sees the mean of the two μ', (edge) => {
    const at = [edge, 0.5];
    const exact = (x, y) => freeSpace(at)(x, y) / 500.5;
    const mesh = createMesh({ cells: [16, 16], interfaces: [(x) => x - edge] });
    const problem = { degree: 4, scheme, coefficient: [1, 1000], boundary: { dirichlet: exact } };
    const u = solvePoisson(mesh, { ...problem, pointSources: [{ at, strength: 1 }] });
    for (const x of [0.2, 0.8]) expect(u.at(x, 0.6) / exact(x, 0.6)).toBeCloseTo(1, 4);
  });
});

it('counts in full on an insulated boundary, flat or curved', () => {
  const mesh = createMesh({ cells: [6, 6], domain: ball([0, 0], 0.8) });
  const pointSources = [
    { at: [0, 0], strength: 2 },
    { at: [0.48, 0.64], strength: 1 },
  ];
  expect(
    solvePoisson(mesh, { degree: 2, reaction: 1, boundary: { neumann: 0 }, pointSources }).integral(),
  ).toBeCloseTo(3, 8);
});

it.each([
  [[0, 0.3], 'xMin'],
  [[0.48, 0.64], 'domain'],
])('at %j, where u is imposed, it leaves through %s at once', (at, side) => {
  const u = solvePoisson(createMesh({ cells: [6, 6], domain: ball([0, 0], 0.8) }), {
    degree: 2,
    pointSources: [{ at, strength: 2 }],
  });
  expect([u.integral(), u.flux(side), u.errorEstimate()]).toEqual([0, -2, 0]);
  expect(u.report.warnings).toEqual([expect.stringMatching(/pointSources\[0\] has no effect/)]);
});

it('is data of a solve, and u is symmetric in source and receiver', () => {
  const mesh = createMesh({ cells: [5, 5, 5], domain: ball([0.5, 0.5, 0.5], 0.45) });
  const [a, b] = [
    [0.13, 0.45, 0.41],
    [0.66, 0.71, 0.5],
  ];
  const solver = createPoissonSolver(mesh, { degree: 2, pointSources: [{ at: a, strength: 1 }] });
  expect(solver.solve({ pointSources: [{ at: b, strength: 1 }] }).at(...a)).toBeCloseTo(
    solver.solve().at(...b),
    8,
  );
  expect(solver.solve({ pointSources: [] }).integral()).toBe(0);
});

it('is in the assembled right-hand side', () => {
  const mesh = createMesh({ cells: [4, 4] });
  const problem = { degree: 2, pointSources: [{ at: [0.25, 0.6], strength: 1 }] };
  const { rhs, matrix, coordinates } = assemble(mesh, problem);
  const { x } = createMatrixSolver({ matrix, coordinates }).solve(rhs);
  expect(relativeDistance(x, solvePoisson(mesh, problem).values)).toBeLessThan(1e-7);
});

it('must balance on a singular problem', () => {
  const solve = (...strengths) =>
    solvePoisson(createMesh({ cells: [8, 8] }), {
      degree: 2,
      boundary: { neumann: 0 },
      pointSources: strengths.map((strength, index) => ({ at: [index, index], strength })),
    });
  expect(solve(1, -1).report.compatibilityDefect).toBeCloseTo(0, 12);
  expect(thrownBy(() => solve(1, -0.5), InputError).message).toMatch(/incompatible/);
});

it.each([
  [{ at: [0.5, 0.5], strength: 1 }, 'problem.pointSources'],
  [[{ at: [0.5, 1.5], strength: 1 }], 'problem.pointSources[0].at'],
  [[{ at: [0.5, 0.5, 0.5], strength: 1 }], 'problem.pointSources[0].at'],
  [[{ at: [0.5, 0.5] }], 'problem.pointSources[0].strength'],
  [[{ position: [0.5, 0.5], strength: 1 }], 'problem.pointSources[0].position'],
])('refuses %j', (pointSources, argument) => {
  const solve = () => solvePoisson(createMesh({ cells: [2, 2] }), { degree: 1, pointSources });
  expect(thrownBy(solve, InputError).argument).toBe(argument);
});

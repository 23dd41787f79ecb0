import { expect, test } from 'vitest';
import { assemble, createMesh, createPoissonSolver, solvePoisson } from '../../src/index.js';
import { relativeResidual } from '../support/csr.js';

const { sin, cos, hypot } = Math;
const sphere =
  (dimension, radius, cx = 0.513) =>
  (x, y, z) =>
    (x - cx) ** 2 + (y - 0.479) ** 2 + (dimension === 3 ? (z - 0.507) ** 2 : 0) - radius ** 2;

/** u = sin(k·x + phase) with μ = mu, and all its data. */
function wave(dimension, k, mu = 1, phase = 0) {
  const angle = (x, y, z) => k[0] * x + k[1] * y + k[2] * z + phase;
  const u = (x, y, z) => sin(angle(x, y, z));
  return {
    u,
    mu,
    source: (x, y, z) => mu * hypot(...k.slice(0, dimension)) ** 2 * u(x, y, z),
    flux: (x, y, z, nx, ny, nz) => mu * cos(angle(x, y, z)) * (k[0] * nx + k[1] * ny + k[2] * nz),
  };
}

function curved(dimension, scale, kind) {
  const { u, source, flux } = wave(dimension, [3 * scale, 2 * scale, scale]);
  const conditions = {
    dirichlet: { dirichlet: u },
    neumann: { neumann: flux },
    robin: {
      robin: { alpha: (x) => 1 + x, value: (x, ...rest) => flux(x, ...rest) + (1 + x) * u(x, ...rest) },
    },
  };
  const problem = {
    reaction: 1,
    source: (x, y, z) => source(x, y, z) + u(x, y, z),
    boundary: conditions[kind],
  };
  return { mesh: { domain: sphere(dimension, 0.43) }, problem, exact: u };
}

function twoPhases(dimension, scale, ratio = 10) {
  const phases = [
    wave(dimension, [3 * scale, 2 * scale, scale], ratio),
    wave(dimension, [-2 * scale, 3 * scale, scale], 1, 1),
  ];
  const jump = {
    value: (...at) => phases[1].u(...at) - phases[0].u(...at),
    flux: (...at) => phases[1].flux(...at) - phases[0].flux(...at),
  };
  const exact = phases.map(({ u }) => u);
  const problem = {
    coefficient: [ratio, 1],
    source: phases.map(({ source }) => source),
    boundary: { dirichlet: exact },
    jump,
  };
  return { mesh: { interfaces: [sphere(dimension, 0.36)] }, problem, exact };
}

function run({ mesh, problem, exact }, dimension, degree, n, extra = {}, options = {}) {
  const u = solvePoisson(
    createMesh({ cells: new Array(dimension).fill(n), ...mesh }),
    { degree, ...problem, ...extra },
    { tolerance: 1e-13, ...options },
  );
  return { error: u.l2Error(exact), iterations: u.report.iterations };
}

function slope(model, dimension, degree, [coarse, fine], extra) {
  return (
    Math.log(
      run(model, dimension, degree, coarse, extra).error / run(model, dimension, degree, fine, extra).error,
    ) / Math.log(fine / coarse)
  );
}

test.each([1, 2, 3, 4, 5])('order p + 1 in 2D at p = %i', (degree) => {
  for (const model of [
    curved(2, 2, ['dirichlet', 'neumann', 'robin'][degree % 3]),
    twoPhases(2, 2, degree % 2 ? 10 : 0.1),
  ]) {
    expect(slope(model, 2, degree, [12, 36])).toBeGreaterThan(degree + 0.75);
  }
});

test.each([
  [1, 'robin'],
  [2, 'neumann'],
  [3, 'dirichlet'],
])('order p + 1 in 3D at p = %i', (degree, kind) => {
  for (const model of [curved(3, 1, kind), twoPhases(3, 1)])
    expect(slope(model, 3, degree, [5, 10])).toBeGreaterThan(degree + 0.6);
});

test.each(['sip', 'ldg-central'])('%s keeps the order on cut elements', (scheme) => {
  for (const model of [curved(2, 1, 'dirichlet'), twoPhases(2, 1)])
    expect(slope(model, 2, 3, [8, 24], { scheme })).toBeGreaterThan(3.7);
});

test('p = 8 works in 2D', () => {
  for (const model of [curved(2, 2, 'dirichlet'), twoPhases(2, 2)])
    expect(run(model, 2, 8, 10).error).toBeLessThan(1e-9);
});

test.each([1e-8, 1e-4, 1, 1e4, 1e8])('iterations stay below 20 at a ratio of %f, with jumps', (ratio) => {
  for (const n of [16, 64]) {
    const { error, iterations } = run(twoPhases(2, 1, ratio), 2, 3, n, {}, { tolerance: 1e-10 });
    expect(iterations).toBeLessThanOrEqual(11);
    // At 1e8 the flux data are 1e8 too, and their rounding decides the inclusion's constant.
    expect(error).toBeLessThan(ratio === 1e8 ? 1e-3 : 1e-6);
  }
});

test.each(['h', 'hp', 'p'])(
  'crossing level sets, a tree, a periodic axis and varying μ work together with hierarchy %s',
  (hierarchy) => {
    const exact = (x, y) => sin(2 * Math.PI * x) + y * y;
    const mu = (x, y) => 1 + y;
    const mesh = createMesh({
      cells: [10, 10],
      periodic: [true, false],
      size: (x, y) => 0.03 + 0.3 * hypot(x - 0.5, y - 0.5),
      domain: (x, y) => y - 0.83 - 0.1 * sin(2 * Math.PI * x),
      interfaces: [sphere(2, 0.2, 0.4), sphere(2, 0.38, 0.55), (x) => x - 0.93],
    });
    const source = (x, y) => mu(x, y) * (4 * Math.PI ** 2 * sin(2 * Math.PI * x) - 2) - 2 * y;
    const u = solvePoisson(
      mesh,
      { degree: 4, coefficient: mu, source, boundary: { dirichlet: exact } },
      { hierarchy },
    );
    expect(u.l2Error(exact)).toBeLessThan(1e-5);
    expect(u.report.iterations).toBeLessThanOrEqual(20);
  },
);

test('a solver takes new jumps, restarts from its solution, and agrees with the assembled system', () => {
  const { mesh: options, problem, exact } = twoPhases(2, 1);
  const mesh = createMesh({ cells: [8, 8], ...options });
  const solver = createPoissonSolver(mesh, { ...problem, degree: 3, jump: undefined });
  const u = solver.solve({ jump: problem.jump });
  expect(u.l2Error(exact)).toBeLessThan(1e-4);
  expect(solver.solve({ jump: problem.jump, initialGuess: u }).report.iterations).toBe(0);
  expect(relativeResidual(assemble(mesh, { ...problem, degree: 3 }), u.values)).toBeLessThan(1e-10);
});

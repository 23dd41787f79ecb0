import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMesh, createPoissonSolver, InputError, solvePoisson } from '../../src/index.js';
import { randomSize, ringMesh } from '../support/trees.js';

test.each([2, 3])('polynomials of degree p are reproduced on random unbalanced trees in %iD', (dimension) => {
  const inputs = fc.record({
    seed: fc.nat(1000),
    p: fc.integer({ min: 1, max: dimension === 2 ? 8 : 3 }),
    periodic: fc.boolean(),
    scheme: fc.constantFrom('ldg', 'ldg-central', 'sip'),
    coarsening: fc.constantFrom('flux', 'primal', 'geometric'),
    hierarchy: fc.constantFrom('h', 'hp', 'p'),
  });
  const property = fc.property(inputs, ({ seed, p, periodic, scheme, coarsening, hierarchy }) => {
    // Constant along x where that axis is periodic.
    const [a, b, c] = [periodic ? 0 : 0.5, -0.7, dimension === 3 ? 0.3 : 0];
    const t = (x, y, z) => 1 + a * x + b * y + c * z;
    const exact = (x, y, z) => t(x, y, z) ** p;
    const mesh = createMesh({
      cells: [3, 2, 1].slice(0, dimension),
      periodic: [periodic, false, false].slice(0, dimension),
      size: randomSize(seed, dimension === 2 ? 0.5 : 0.25, dimension === 2 ? 0.02 : 0.2),
    });
    const source = (x, y, z) =>
      p === 1 ? 0 : -p * (p - 1) * (a * a + b * b + c * c) * t(x, y, z) ** (p - 2);
    const boundary = {
      yMax: { neumann: (x, y, z) => p * b * t(x, y, z) ** (p - 1) },
      default: { dirichlet: exact },
    };
    const u = solvePoisson(
      mesh,
      { degree: p, scheme, source, boundary },
      { coarsening, hierarchy, tolerance: 1e-13 },
    );
    expect(u.l2Error(exact)).toBeLessThan(1e-9);
    expect(u.gradientAt(0.4, 0.3, 0.6)[1]).toBeCloseTo(p * b * t(0.4, 0.3, 0.6) ** (p - 1), 8);
  });
  fc.assert(property, { seed: 5, numRuns: dimension === 2 ? 25 : 10 });
});

test('hanging faces across a periodic side join the two ends', () => {
  const exact = (x, y) => Math.sin(2 * Math.PI * x + 1) * Math.cos(2 * Math.PI * y);
  const mesh = createMesh({ cells: [8, 8], periodic: [true, true], size: (x) => (x < 0.125 ? 1 / 64 : 1) });
  const u = solvePoisson(mesh, { degree: 4, source: (x, y) => 8 * Math.PI ** 2 * exact(x, y) });
  expect(u.l2Error(exact)).toBeLessThan(1e-5);
  expect(u.integral()).toBeCloseTo(0, 13);
});

test('a corner singularity converges faster per unknown than on a uniform mesh', () => {
  const exact = (x, y) => Math.hypot(x, y) ** 0.5 * Math.sin(Math.atan2(y, x) / 2);
  const rate = (meshes) => {
    const [coarse, fine] = meshes.map((mesh) =>
      solvePoisson(createMesh(mesh), { degree: 3, boundary: { dirichlet: exact } }),
    );
    return (
      Math.log(coarse.l2Error(exact) / fine.l2Error(exact)) /
      Math.log(fine.report.unknowns / coarse.report.unknowns)
    );
  };
  // Uniform meshes are held to N^−3/4 by the singularity; graded ones recover N^−(p+1)/2.
  expect(rate([8, 32].map((n) => ({ cells: [n, n] })))).toBeLessThan(0.85);
  expect(
    rate([2, 8].map((n) => ({ cells: [1, 1], size: (x, y) => Math.hypot(x, y) ** 0.75 / n }))),
  ).toBeGreaterThan(1.8);
});

test('iterations stay flat on ring-refined meshes, whose rows keep the tensor form', () => {
  const solvers = [32, 512].map((n) =>
    createPoissonSolver(createMesh(ringMesh(2, n)), { degree: 3, source: 1 }),
  );
  const [few, many] = solvers.map((solver) => solver.solve().report.iterations);
  expect(many).toBeLessThanOrEqual(few + 3);
  expect(solvers[1].describe().split('\n')[1]).toContain('100 % tensor');
});

test('refinement to the depth limit works, and past it or the cell limit is refused', () => {
  const toward = (least) => ({ cells: [1, 1], size: (x, y) => Math.max(least, Math.hypot(x, y)) });
  const exact = (x, y) => x * (1 - x) * y * (1 - y);
  const u = solvePoisson(createMesh(toward(2 ** -30)), {
    degree: 2,
    source: (x, y) => 2 * (x * (1 - x) + y * (1 - y)),
  });
  expect(u.l2Error(exact)).toBeLessThan(1e-13);
  expect(() => createMesh(toward(0))).toThrow(/mesh\.size.*30 halvings/);
  expect(() => createMesh({ cells: [4, 4], size: 1e-5 })).toThrow(InputError);
  expect(() => createMesh({ cells: [4, 4], size: () => 1e-5 })).toThrow(/limit/);
});

test.each([
  [[2, 2], 6],
  [[2, 2, 2], 3],
])(
  'on %j roots at p = %i, bounds on the blocks at hanging faces cost no more than an iteration',
  (cells, degree) => {
    const mesh = createMesh({
      cells,
      size: (x, y, z) => Math.max(0.04, 0.7 * Math.hypot(x - 0.6, y - 0.3, z)),
    });
    const [bounded, exact] = ['mixed', 'double'].map((precision) =>
      solvePoisson(mesh, { degree, source: 1 }, { precision }),
    );
    expect(bounded.report.iterations).toBeLessThanOrEqual(exact.report.iterations + 1);
    expect(bounded.at(0.6, 0.3, 0.1)).toBeCloseTo(exact.at(0.6, 0.3, 0.1), 10);
  },
);

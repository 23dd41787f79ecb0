// Geometry that breaks cut-cell solvers, each with a closed-form answer.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMesh, InputError, solvePoisson } from '../../src/index.js';
import { ACROSS } from '../support/boundaries.js';

const { hypot, abs, max, min, PI } = Math;
const ball =
  (radius, cx = 0.5, cy = 0.5, cz = 0) =>
  (x, y, z) =>
    hypot(x - cx, y - cy, z - cz) - radius;
const squaredDistance =
  (cx = 0.5, cy = 0.5, cz = 0) =>
  (x, y, z) =>
    (x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2;
function solve(mesh, problem, options) {
  const u = solvePoisson(createMesh(mesh), { degree: 3, ...problem }, options);
  expect(u.report.warnings).toEqual([]);
  return u;
}
const measure = (mesh) =>
  solve(
    mesh,
    { degree: 1, reaction: 1, source: 1, boundary: { neumann: 0 } },
    { tolerance: 1e-14 },
  ).integral();

test.each([
  [16, 0.4, 0.5],
  [8, 0.25, 0.5],
  [8, 0.25, 0.5625],
  [8, 0.5, 0.5],
  [1, 0.3, 0.45],
])('a disc on %i² cells, R = %f at x = %f', (n, radius, cx) => {
  const u = solve({ cells: [n, n], domain: ball(radius, cx) }, { source: 4 });
  expect(u.l2Error((x, y) => radius ** 2 - squaredDistance(cx)(x, y, 0))).toBeLessThan(1e-9);
  expect(u.gradientAt(cx + radius, 0.5)[0]).toBeCloseTo(-2 * radius, 6);
});

test('a ball', () => {
  const u = solve({ cells: [6, 6, 6], domain: ball(0.4, 0.5, 0.5, 0.5) }, { degree: 2, source: 6 });
  expect(u.l2Error((x, y, z) => 0.16 - squaredDistance(0.5, 0.5, 0.5)(x, y, z))).toBeLessThan(1e-12);
});

test.each([0, 1e-12, -1e-12, 1e-14, -3e-15, 1e-6])('an interface %f from grid faces', (delta) => {
  const u = solve(
    { cells: [8, 8], interfaces: [(x) => x - 0.5 + delta] },
    { coefficient: [1, 10], boundary: ACROSS },
  );
  expect(u.l2Error([(x) => (20 * x) / 11, (x) => 10 / 11 + (2 / 11) * (x - 0.5)])).toBeLessThan(
    1e-8 + abs(delta),
  );
});

test('a boundary through nodes', () => {
  expect(measure({ cells: [8, 8], domain: (x, y) => x + y - 1 })).toBeCloseTo(0.5, 13);
});

test.each(
  [
    [10, 10],
    [7, 9],
    [10, 10, 10],
    [3, 4, 5],
  ].map((cells) => [cells]),
)('corners on %j cells', (cells) => {
  const mesh = {
    cells,
    domain: (x, y, z) => max(abs(x - 0.5), abs(y - 0.5), cells[2] ? abs(z - 0.5) : 0) - 0.4,
  };
  expect(measure(mesh)).toBeCloseTo(0.8 ** cells.length, 13);
  expect(
    solve(mesh, { degree: 2, boundary: { dirichlet: (x, y) => x + y } }).l2Error((x, y) => x + y),
  ).toBeLessThan(1e-8);
});

test.each([2, 4])('slivers at p = %i change neither the answer nor the iteration count', (degree) => {
  const exact = squaredDistance(0, 0);
  const counts = [1e-3, 1e-8, 1e-14].map((epsilon) => {
    const u = solve(
      { cells: [8, 8], domain: (x) => x - 0.5 - epsilon },
      { degree, source: -4, boundary: { dirichlet: exact } },
    );
    expect(u.l2Error(exact)).toBeLessThan(1e-8);
    return u.report.iterations;
  });
  expect(max(...counts) - min(...counts)).toBeLessThanOrEqual(1);
});

test('a ball clipped by the box', () => {
  const mesh = {
    cells: [6, 6, 6],
    lower: [-0.9, -0.9, -0.9],
    upper: [0.9, 0.9, 0.9],
    domain: (x, y, z) => x * x + y * y + z * z - 1.1,
  };
  expect(measure(mesh)).toBeCloseTo(4.415489767591, 11);
});

test('nothing cut is the plain box, and nothing left is an error', () => {
  const plain = solve({ cells: [4, 4] }, { source: 1 });
  for (const domain of [-1, () => -1])
    expect(solve({ cells: [4, 4], domain }, { source: 1 }).values).toEqual(plain.values);
  for (const domain of [1, () => 1])
    expect(() => createMesh({ cells: [4, 4], domain })).toThrow(/domain is empty/);
});

test('a small hole', () => {
  const flux = (x, y, z, nx, ny) =>
    ((x - 0.53) * nx + (y - 0.47) * ny) / squaredDistance(0.53, 0.47)(x, y, z);
  const u = solve(
    { cells: [128, 128], domain: (x, y) => -ball(0.01, 0.53, 0.47)(x, y, 0) },
    { boundary: { domain: { dirichlet: 0 }, default: { neumann: flux } } },
  );
  expect(u.l2Error((x, y) => Math.log(hypot(x - 0.53, y - 0.47) / 0.01))).toBeLessThan(1e-4);
  expect(u.report.iterations).toBeLessThanOrEqual(15);
});

test.each([
  [[16, 16], 0.005, 0],
  [[16, 16], 0.002, 0.1],
  [[16, 16], 1e-6, 0],
  [[4, 4, 4], 0.005, 0],
])('a thin wall does not leak: %j, half-width %f, tilt %f', (cells, half, tilt) => {
  const u = solve(
    { cells, domain: (x, y) => half ** 2 - (x - 0.4 - tilt * y) ** 2 },
    { degree: 2, boundary: ACROSS },
  );
  expect(u.l2Error((x, y) => Number(x > 0.4 + tilt * y))).toBeLessThan(1e-8);
});

test('a wall too thin to resolve is refused, with its place', () => {
  expect(() => createMesh({ cells: [4, 4], domain: (x, y) => 1e-12 - (x - 0.4 - 0.3 * y) ** 2 })).toThrow(
    /mesh\.domain.*cell at \(.*refine/,
  );
});

test('separate pieces each have zero mean', () => {
  const u = solve(
    { cells: [16, 16], domain: (x, y) => min(ball(0.2, 0.25)(x, y, 0), ball(0.2, 0.75)(x, y, 0)) },
    { source: -4, boundary: { neumann: 0.4 } },
  );
  expect(u.l2Error((x, y) => squaredDistance(x < 0.5 ? 0.25 : 0.75)(x, y, 0) - 0.02)).toBeLessThan(1e-12);
});

test.each(
  [816, 1e4, 1e-4, 1e8, 1e-8].flatMap((mu) => [
    [mu, 0],
    [mu, 1],
  ]),
)('contrast %f, with u raised by %i', (mu, offset) => {
  const r2 = squaredDistance();
  const exact = [(x, y) => offset + r2(x, y, 0) / mu, (x, y) => offset + r2(x, y, 0) - 0.09 + 0.09 / mu];
  const u = solve(
    { cells: [32, 32], interfaces: [ball(0.3)] },
    { coefficient: [mu, 1], source: -4, boundary: { dirichlet: exact[1] } },
  );
  // Inside at 1e8, u is 1e-9 and inherits the rounding error of the outside.
  expect(abs(u.at(0.7, 0.6) / exact[0](0.7, 0.6) - 1)).toBeLessThan(mu === 1e8 && offset === 0 ? 1e-3 : 1e-6);
  expect(abs(u.at(0.9, 0.8) / exact[1](0.9, 0.8) - 1)).toBeLessThan(1e-8);
  expect(u.report.iterations).toBeLessThanOrEqual(12);
});

test.each([
  [2, 60],
  [3, 4],
])('randomly placed ellipsoids in %iD mesh, and reproduce a quadratic', (dimension, numRuns) => {
  const within = (low, high) =>
    fc.oneof(
      fc.double({ min: low, max: high, noNaN: true }),
      fc.integer({ min: Math.ceil(16 * low), max: 16 * high }).map((k) => k / 16),
    );
  const triple = (item) => fc.tuple(item, item, item);
  const shape = fc.record({
    centre: triple(within(0.125, 0.875)),
    radii: triple(within(0.125, 0.5)),
    angle: within(0, 3),
    n: fc.integer({ min: 2, max: dimension === 2 ? 24 : 6 }),
  });
  const exact = (x, y, z) => 1 + x * y - 2 * y * y + z * (x + z);
  const property = fc.property(shape, ({ centre, radii, angle, n }) => {
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    const domain = (x, y, z) => {
      const [dx, dy, dz] = [x - centre[0], y - centre[1], dimension === 3 ? z - centre[2] : 0];
      return (
        ((c * dx + s * dy) / radii[0]) ** 2 + ((c * dy - s * dx) / radii[1]) ** 2 + (dz / radii[2]) ** 2 - 1
      );
    };
    const u = solve(
      { cells: new Array(dimension).fill(n), domain },
      { degree: 2, source: dimension === 2 ? 4 : 2, boundary: { dirichlet: exact } },
      { tolerance: 1e-12 },
    );
    expect(u.l2Error(exact)).toBeLessThan(1e-9);
  });
  fc.assert(property, { seed: 7, numRuns });
});

test('points outside the domain are refused, and phaseAt tells them apart', () => {
  const mesh = createMesh({ cells: [8, 8], domain: ball(0.4), interfaces: [ball(0.2)] });
  expect(
    [
      [0.5, 0.5],
      [0.8, 0.5],
      [0.95, 0.5],
      [2, 0],
    ].map(([x, y]) => mesh.phaseAt(x, y)),
  ).toEqual([0, 1, -1, -1]);
  expect(() => solvePoisson(mesh, { degree: 1 }).at(0.95, 0.5)).toThrow(InputError);
  expect(() => solvePoisson(mesh, { degree: 1 }, { coarsening: 'geometric' })).toThrow(/options\.coarsening/);
  expect(() => solvePoisson(mesh, { degree: 1, coefficient: [1, 2, 3] })).toThrow(
    /problem\.coefficient.*2 phase/,
  );
  expect(() => createMesh({ cells: [8, 8], domain: (x) => Math.sqrt(x - 0.5) })).toThrow(
    /mesh\.domain: returned NaN at/,
  );
  expect(
    solvePoisson(mesh, {
      degree: 1,
      reaction: 1,
      source: [1, 0],
      boundary: { domain: { neumann: 0 } },
    }).integral(),
  ).toBeCloseTo(PI * 0.04, 12);
});

// Conditions under the names of shapes.
import { expect, test } from 'vitest';
import { createMesh, createPoissonSolver, solvePoisson } from '../../src/index.js';
import {
  ball,
  box,
  complement,
  cylinder,
  difference,
  halfSpace,
  intersection,
  named,
  translate,
  union,
} from '../../src/shapes/index.js';

const [COLD, HOT, INSULATED] = [{ dirichlet: 0 }, { dirichlet: 1 }, { neumann: 0 }];
const solve = (mesh, boundary, degree = 2) =>
  solvePoisson(createMesh(mesh), { degree, boundary }, { tolerance: 1e-12 });
const coaxial = (x, y) => Math.log(Math.hypot(x - 0.5, y - 0.5) / 0.45) / Math.log(0.2 / 0.45);
const ring = difference(named('shield', ball([0.5, 0.5], 0.45)), named('wire', ball([0.5, 0.5], 0.2)));

test('a coaxial cable', () => {
  expect(
    solve({ cells: [24, 24], domain: ring }, { wire: HOT, shield: COLD }, 4).l2Error(coaxial),
  ).toBeLessThan(1e-7);
});

test('a tube, whose ends share cells with its walls', () => {
  const along = (radius) => cylinder([0.5, 0.5, -1], [0.5, 0.5, 2], radius);
  const domain = intersection(
    difference(named('shield', along(0.45)), named('wire', along(0.2))),
    box([0, 0, 0.3], [1, 1, 0.62]),
  );
  expect(
    solve({ cells: [10, 10, 4], domain }, { wire: HOT, shield: COLD, default: INSULATED }, 3).l2Error(
      coaxial,
    ),
  ).toBeLessThan(5e-5);
});

test.each([2, 3].flatMap((dimension) => [0, 0.25, 0.31].map((start) => [dimension, start])))(
  'in %iD a named plane at x = %f takes its condition, on a side of the box or a face of cells too',
  (dimension, start) => {
    const point = (x) => [x, 0, 0].slice(0, dimension);
    const domain = named('inlet', halfSpace(point(start), point(-1)));
    const u = solve(
      { cells: new Array(dimension).fill(4), domain },
      { inlet: COLD, xMin: HOT, xMax: HOT, default: INSULATED },
    );
    expect(u.l2Error((x) => (x - start) / (1 - start))).toBeLessThan(1e-10);
  },
);

test.each([2, 3])('in %iD names divide a flat face within a cell', (dimension) => {
  const brick = (low, high) => box([0.1, low, 0.2].slice(0, dimension), [0.9, high, 0.8].slice(0, dimension));
  const domain = union(named('lower', brick(0, 0.43)), named('upper', brick(0.43, 1)));
  const exact = (x, y) => x + 2 * y;
  // Each is right only on its own part.
  const boundary = {
    lower: { dirichlet: (x, y) => exact(x, Math.min(y, 0.43)) },
    upper: { dirichlet: (x, y) => exact(x, Math.max(y, 0.43)) },
  };
  expect(solve({ cells: new Array(dimension).fill(3), domain }, boundary).l2Error(exact)).toBeLessThan(1e-10);
});

test('a name goes before domain, and an inner name before an outer', () => {
  const mesh = { cells: [12, 12], domain: named('all', ring) };
  const expected = solve(mesh, { wire: HOT, shield: COLD }).at(0.8, 0.5);
  for (const boundary of [
    { wire: HOT, domain: COLD },
    { wire: HOT, all: COLD, domain: HOT },
    { shield: COLD, default: HOT },
  ])
    expect(solve(mesh, boundary).at(0.8, 0.5)).toBeCloseTo(expected, 10);
});

test('shapes may share a name, and keep it when they move', () => {
  const hole = named('holes', ball([0, 0], 0.1));
  const domain = complement(union(translate(hole, [0.3, 0.5]), translate(hole, [0.7, 0.5])));
  const u = solve({ cells: [32, 32], domain }, { holes: HOT, default: COLD }, 4);
  expect([u.at(0.4, 0.5), u.at(0.8, 0.5)].map((value) => value.toFixed(3))).toEqual(['1.000', '1.000']);
});

test('a solver takes new data under a name', () => {
  const solver = createPoissonSolver(createMesh({ cells: [12, 12], domain: ring }), {
    degree: 2,
    boundary: { wire: HOT, shield: COLD },
  });
  const tripled = solver.solve({ boundary: { wire: { dirichlet: 3 } } });
  expect(tripled.at(0.8, 0.5)).toBeCloseTo(3 * solver.solve().at(0.8, 0.5), 8);
});

test('a wrong or missing name is refused', () => {
  const mesh = { cells: [8, 8], domain: ring };
  expect(() => solve(mesh, { wyre: HOT, default: COLD })).toThrow(/problem\.boundary.*wyre.*wire/);
  expect(() => solve(mesh, { wire: HOT })).toThrow(/no condition for shield or domain/);
});

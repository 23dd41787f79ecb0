// Shapes against closed forms.
import { expect, test } from 'vitest';
import { createMesh, InputError, solvePoisson } from '../../src/index.js';
import * as shapes from '../../src/shapes/index.js';
import { aroundOrigin, lensVolume, linearError, unitSolution } from '../support/measures.js';
import { thrownBy } from '../support/thrown.js';

const { ball, box, complement, cone, cylinder, difference, halfSpace, intersection, named } = shapes;
const { polygon, rotate, scale, torus, translate, union } = shapes;
const { PI, hypot } = Math;
const ORIGIN = [0, 0, 0];
const ELL = [
  [-0.7, -0.7],
  [0.7, -0.7],
  [0.7, 0.1],
  [0.1, 0.1],
  [0.1, 0.7],
  [-0.7, 0.7],
];
const star = (tips) =>
  Array.from({ length: 2 * tips }, (_, k) =>
    [Math.cos, Math.sin].map((f) => (k % 2 ? 0.3 : 0.9) * f((PI * k) / tips)),
  );

test.each([
  [
    'a drilled block',
    difference(box([-0.8, -0.7, -0.4], [0.8, 0.7, 0.4]), cylinder([0, 0, -1], [0, 0, 1], 0.3)),
    0.8 * (2.24 - 0.09 * PI),
  ],
  [
    'a lens',
    intersection(ball([-0.2, 0, 0.1], 0.7), ball([0.3, 0.2, 0], 0.5)),
    lensVolume(0.7, 0.5, hypot(0.5, 0.2, 0.1)),
  ],
  [
    'crossed cylinders',
    intersection(cylinder([0, 0, -2], [0, 0, 2], 0.6), cylinder([-2, 0, 0], [2, 0, 0], 0.6)),
    (16 / 3) * 0.6 ** 3,
  ],
])('%s has its volume to 1e-8', (_, domain, volume) => {
  const u = unitSolution({ ...aroundOrigin(12), domain }, 3);
  expect(u.integral() / volume).toBeCloseTo(1, 8);
  expect(u.report.warnings).toEqual([]);
});

test.each([
  [
    'a tilted cone',
    cone([-0.3, -0.2, -0.4], [0.3, 0.4, 0.5], 0.5, 0),
    (PI / 3) * 0.25 * hypot(0.6, 0.6, 0.9),
    6,
  ],
  ['a frustum', cone([0, 0, -0.5], [0, 0, 0.6], 0.7, 0.3), (PI / 3) * 1.1 * (0.49 + 0.21 + 0.09)],
  ['a torus', torus(ORIGIN, [0, 1, 3], 0.6, 0.3), 2 * PI * PI * 0.6 * 0.09],
  ['a hemisphere', intersection(ball(ORIGIN, 0.8), halfSpace(ORIGIN, [1, 2, 3])), (2 / 3) * PI * 0.8 ** 3],
  ['a prism', polygon(ELL), 2 * (1.96 - 0.36)],
  ['a turned brick', rotate(box([-0.5, -0.4, -0.3], [0.5, 0.4, 0.3]), 0.7, [1, 2, 3]), 0.48],
  ['an ellipsoid', translate(scale(ball(ORIGIN, 1), [0.8, -0.5, 0.6]), [0.1, 0.2, 0]), (4 / 3) * PI * 0.24],
  [
    'a ball in a callback',
    intersection(ball(ORIGIN, 0.8), (x, y, z) => z - 0.3),
    (PI / 3) * (2.048 - 0.25 * 1.9),
  ],
  [
    'a ball less itself and a half',
    difference(ball(ORIGIN, 0.8), intersection(ball(ORIGIN, 0.8), halfSpace(ORIGIN, [0, 0, 1]))),
    (2 / 3) * PI * 0.8 ** 3,
  ],
  [
    'bricks that share a face',
    union(box([-1, -1, -1], [0.1, 0.2, 1]), box([0.1, -1, -1], [0.6, 0.2, 1])),
    1.6 * 1.2 * 2,
  ],
])('%s', (_, domain, volume, digits = 7) => {
  expect(unitSolution({ ...aroundOrigin(5), domain }, 2).integral() / volume).toBeCloseTo(1, digits);
});

test.each([
  ['an L', polygon(ELL), 1.6],
  ['an L, clockwise', polygon(ELL.toReversed()), 1.6],
  ['a star', polygon(star(7)), 7 * 0.27 * Math.sin(PI / 7)],
  ['a polygon of many corners', polygon(star(60)), 60 * 0.27 * Math.sin(PI / 60)],
  ['a strip', cylinder([-0.5, -0.3], [0.3, 0.3], 0.2), 0.4],
  ['a wedge', cone([-0.5, -0.3], [0.3, 0.3], 0.3, 0), 0.3],
  ['a plate with a hole', complement(ball([0.1, 0], 0.5)), 4 - PI / 4],
  ['a turned ellipse', rotate(scale(ball([0, 0], 1), [0.9, 0.3]), 1), 0.27 * PI],
  ['discs that touch', union(ball([-0.4, 0], 0.4), ball([0.4, 0], 0.4)), 0.32 * PI],
])('%s in 2D', (_, domain, area) => {
  const mesh = { cells: [9, 10], lower: [-1, -1], upper: [1, 1], domain };
  expect(unitSolution(mesh, 2).integral() / area).toBeCloseTo(1, 10);
  expect(linearError(mesh, 2)).toBeLessThan(1e-8);
});

test('the error falls as h^(p+1) on a solid with curved edges', () => {
  const domain = intersection(ball([-0.2, 0, 0.1], 0.9), ball([0.3, 0.2, 0], 0.8));
  const exact = (x, y, z) => Math.sin(3 * x + 2 * y + z);
  const problem = { degree: 2, source: (x, y, z) => 14 * exact(x, y, z), boundary: { dirichlet: exact } };
  const [coarse, fine] = [8, 16].map((n) =>
    solvePoisson(createMesh({ ...aroundOrigin(n), domain }), problem).l2Error(exact),
  );
  expect(Math.log2(coarse / fine)).toBeGreaterThan(2.8);
});

test('a cell calls only the surfaces that come near it', () => {
  const discs = Array.from({ length: 2500 }, (_, k) =>
    ball([0.01 + 0.02 * (k % 50), 0.01 + 0.02 * Math.floor(k / 50)], 0.007),
  );
  let calls = 0;
  const inCorner = intersection(ball([0, 0], 0.002), (x) => (calls++, x - 1));
  const u = unitSolution({ cells: [100, 100], domain: complement(union(...discs, inCorner)) });
  expect(u.integral()).toBeCloseTo(1 - 2500 * PI * 0.007 ** 2 - (PI / 4) * 0.002 ** 2, 10);
  expect(calls).toBeLessThan(1000);
});

test.each([
  [() => ball([0, 0], -1), 'ball.radius'],
  [() => ball([0], 1), 'ball.centre'],
  [() => ball([0, NaN], 1), 'ball.centre[1]'],
  [() => box([0, 0], [1, 1, 1]), 'box.upper'],
  [() => box([0, 0], [1, 0]), 'box.upper[1]'],
  [() => halfSpace([0, 0], [0, 0]), 'halfSpace.normal'],
  [() => cylinder([0, 0, 0], [0, 0, 0], 1), 'cylinder.to'],
  [() => torus(ORIGIN, [0, 0, 1], 1, 2), 'torus.minor'],
  [
    () =>
      polygon([
        [0, 0],
        [1, 1],
        [1, 0],
        [0, 1],
      ]),
    'polygon',
  ],
  [
    () =>
      polygon([
        [0, 0],
        [1, 1],
        [2, 2],
      ]),
    'polygon',
  ],
  [() => union(), 'union'],
  [() => union([ball([0, 0], 1)]), 'union[0]'],
  [() => difference(ball([0, 0], 1), ball(ORIGIN, 1)), 'difference[1]'],
  [() => rotate(ball([0, 0], 1), 1, [1, 0, 0]), 'rotate.axis'],
  [() => scale(ball([0, 0], 1), 0), 'scale.factors'],
  [() => named('xMin', ball([0, 0], 1)), 'named.name'],
  [() => createMesh({ cells: [4, 4], domain: ball(ORIGIN, 1) }), 'mesh.domain'],
])('bad argument %# is refused by its name', (make, argument) => {
  expect(thrownBy(make, InputError).argument).toBe(argument);
});

test('a wire that crosses a cell askew is followed, although it has almost no volume', () => {
  const domain = cylinder([0.1, 0.2, 0.1], [0.9, 0.7, 0.8], 0.05);
  const u = unitSolution({ cells: [1, 1, 1], domain });
  expect(u.integral() / (PI * 0.05 ** 2 * hypot(0.8, 0.5, 0.7))).toBeCloseTo(1, 2);
});

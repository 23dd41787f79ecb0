// Shapes in problem files, and expressions that are taken apart like them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { FileError } from '../../src/io/file-error.js';
import { parseProblemFile } from '../../src/io/problem-file.js';
import { partsOf, valueOf } from '../../src/options/shape.js';
import * as shapes from '../../src/shapes/index.js';
import { aroundOrigin, unitSolution } from '../support/measures.js';
import { thrownBy } from '../support/thrown.js';

const parse = (domain, boundary, mesh = { cells: [8, 8] }) =>
  parseProblemFile(JSON.stringify({ mesh: { ...mesh, domain }, problem: { degree: 2, boundary } }), 'f');
const [A, B] = [
  [0.1, 0.2, 0.3],
  [0.9, 0.7, 0.8],
];
const [BALL, ball] = [{ ball: { centre: A, radius: '1/2' } }, shapes.ball(A, 0.5)];
const DISC = { ball: { centre: [0.5, 0.5], radius: 0.2 } };
const plane = (x) => x - 0.4;

test.each([
  [{ box: { lower: A, upper: B } }, shapes.box(A, B)],
  [{ halfSpace: { point: A, normal: B } }, shapes.halfSpace(A, B)],
  [{ cylinder: { from: A, to: B, radius: 0.2 } }, shapes.cylinder(A, B, 0.2)],
  [{ cone: { from: A, to: B, fromRadius: 0.2, toRadius: 0 } }, shapes.cone(A, B, 0.2, 0)],
  [{ torus: { centre: A, axis: B, major: 0.5, minor: 0.2 } }, shapes.torus(A, B, 0.5, 0.2)],
  [
    {
      polygon: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
    },
    shapes.polygon([
      [0, 0],
      [1, 0],
      [0, 1],
    ]),
  ],
  [{ union: [BALL, 'x - 0.4'] }, shapes.union(ball, plane)],
  [{ intersection: [BALL, 'x - 0.4'] }, shapes.intersection(ball, plane)],
  [{ difference: [BALL, 'x - 0.4'] }, shapes.difference(ball, plane)],
  [{ complement: BALL }, shapes.complement(ball)],
  [{ translate: { shape: BALL, by: B } }, shapes.translate(ball, B)],
  [{ rotate: { shape: BALL, radians: 'pi/3', axis: B } }, shapes.rotate(ball, Math.PI / 3, B)],
  [{ scale: { shape: BALL, factors: B } }, shapes.scale(ball, B)],
])('object %# is the shape of its call', (object, shape) => {
  const { domain } = parse(object).mesh;
  for (const point of [A, B, [0.5, 0.1, 0.6]]) expect(domain(...point)).toBeCloseTo(shape(...point), 14);
});

test('a name in a file takes a condition', () => {
  const { mesh, problem } = parse(
    { complement: { ...DISC, name: 'wire' } },
    { wire: { dirichlet: 3 }, default: { neumann: 0 } },
  );
  expect(solvePoisson(createMesh(mesh), problem).l2Error(3)).toBeLessThan(1e-9);
});

test.each([
  [{ ball: { centre: [0, 0], radius: -1 } }, /mesh\.domain\.ball\.radius: expected a positive/],
  [{ ball: { center: [0, 0], radius: 1 } }, /mesh\.domain\.ball\.center: unknown key.*centre/],
  [{ sphere: {} }, /mesh\.domain\.sphere: unknown key/],
  [{ ...DISC, complement: DISC }, /mesh\.domain: expected exactly one of box/],
  [{}, /mesh\.domain: expected exactly one of box/],
  [{ union: [DISC, BALL] }, /mesh\.domain\.union\[1\]: is in 3D/],
  [{ union: [DISC, { complement: 'x +' }] }, /mesh\.domain\.union\[1\]\.complement: /],
  [{ union: [] }, /mesh\.domain\.union: the list is empty/],
  [{ ...DISC, name: 'default' }, /mesh\.domain\.name: cannot be "default"/],
  [{ ...DISC, name: '__proto__' }, /mesh\.domain\.name: cannot be/],
  [true, /mesh\.domain: expected/],
])('%j is refused at its place', (domain, message) => {
  expect(thrownBy(() => parse(domain), FileError).message).toMatch(message);
});

test('a misspelt name gets a suggestion', () => {
  const error = thrownBy(() => parse({ ...DISC, name: 'wire' }, { wyre: { dirichlet: 0 } }), FileError);
  expect(error.message).toMatch(/problem\.boundary\.wyre: unknown key.*wire/);
});

test('shapes that are nested too deeply are refused', () => {
  const text = `{"mesh":{"cells":[2,2],"domain":${'{"complement":'.repeat(5000)}"x"${'}'.repeat(5000)}},"problem":{"degree":1}}`;
  expect(thrownBy(() => parseProblemFile(text, 'f'), FileError).message).toMatch(/nest/);
});

test('an expression with min, max and abs keeps its edges exact', () => {
  const { mesh } = parse(
    'max(abs(x) - 0.8, abs(y) - 0.7, abs(z) - 0.4, 0.3 - hypot(x, y))',
    undefined,
    aroundOrigin(7),
  );
  const u = unitSolution(mesh, 2);
  expect(u.integral()).toBeCloseTo(0.8 * (2.24 - 0.09 * Math.PI), 8);
  expect(u.report.warnings).toEqual([]);
});

test('the parts of any expression have its values', () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('x', 'y', '0.3', '-2', 'sin(x)'),
      fc
        .tuple(fc.constantFrom('min', 'max'), tie('expression'), tie('expression'))
        .map(([name, a, b]) => `${name}(${a}, ${b})`),
      fc
        .tuple(tie('expression'), fc.constantFrom('+', '-', '*'), tie('expression'))
        .map((parts) => `(${parts.join(' ')})`),
      fc.tuple(fc.constantFrom('abs', '-', 'cos'), tie('expression')).map(([name, a]) => `${name}(${a})`),
      tie('expression').map((a) => `(${a} / -4)`),
    ),
  }));
  const coordinate = fc.double({ min: -2, max: 2, noNaN: true });
  const property = fc.property(expression, coordinate, coordinate, (text, x, y) => {
    const { domain } = parse(text).mesh;
    expect(valueOf(partsOf(domain).tree, x, y, 0)).toBeCloseTo(domain(x, y, 0), 10);
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});

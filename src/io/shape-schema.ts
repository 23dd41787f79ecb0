// Level sets in a problem file: expressions, and shapes as objects.
import * as z from 'zod/mini';
import { InputError } from '../index.js';
import * as shapes from '../shapes/index.js';
import { compileExpression, POINT } from './expression/compile.js';
import { levelSetOf } from './expression/level-set.js';
import { annotated, constant, formula, keys, optional, perAxis, required } from './schema-parts.js';

const point = perAxis(constant);
const inner: z.ZodMiniType<shapes.ShapeLike> = z.lazy(() => levelSet);
const list = z
  .array(inner)
  .check(z.minLength(1, 'the list is empty'), z.maxLength(50_000, 'the limit is 50,000 shapes in one list'));

/** A key that makes a shape. What its function refuses is reported at the parameter of that name. */
function maker<Given>(
  given: z.ZodMiniType<Given>,
  make: (given: Given) => shapes.ShapeLike,
  description: string,
): z.ZodMiniOptional<z.ZodMiniType<shapes.ShapeLike>> {
  return optional(z.pipe(given, reporting(make)), description);
}

function reporting<Given>(
  make: (given: Given) => shapes.ShapeLike,
): z.ZodMiniTransform<shapes.ShapeLike, Given> {
  return z.transform((input: Given, context) => {
    try {
      return make(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const steps = error.argument.match(/[^.[\]]+/g)!.slice(1);
      const path = steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
      context.issues.push({
        code: 'custom',
        input,
        path,
        message: error.message.slice(`${error.argument}: `.length),
      });
      return z.NEVER;
    }
  });
}

const [centre, from, to] = ['Its centre.', 'The centre of one end.', 'The centre of the other end.'].map(
  (about) => required(point, about),
);
const radius = required(constant, 'Its radius.');
const original = required(inner, 'The shape to start from.');

const makers = {
  box: maker(
    keys({ lower: required(point, 'Its lower corner.'), upper: required(point, 'Its upper corner.') }),
    ({ lower, upper }) => shapes.box(lower, upper),
    'A rectangle or a brick.',
  ),
  ball: maker(
    keys({ centre, radius }),
    (given) => shapes.ball(given.centre, given.radius),
    'A disc or a ball.',
  ),
  halfSpace: maker(
    keys({ point: required(point, 'A point of the plane.'), normal: required(point, 'The outward normal.') }),
    (given) => shapes.halfSpace(given.point, given.normal),
    'The side of a plane from which the normal points away.',
  ),
  cylinder: maker(
    keys({ from, to, radius }),
    (given) => shapes.cylinder(given.from, given.to, given.radius),
    'A cylinder with flat ends.',
  ),
  cone: maker(
    keys({
      from,
      to,
      fromRadius: required(constant, 'The radius at from.'),
      toRadius: required(constant, 'The radius at to.'),
    }),
    (given) => shapes.cone(given.from, given.to, given.fromRadius, given.toRadius),
    'A cone with flat ends.',
  ),
  torus: maker(
    keys({
      centre,
      axis: required(point, 'The direction through its hole.'),
      major: required(constant, 'The radius of the ring.'),
      minor: required(constant, 'The radius of the tube.'),
    }),
    (given) => shapes.torus(given.centre, given.axis, given.major, given.minor),
    'The points within minor of a circle of radius major.',
  ),
  polygon: maker(
    z.array(point),
    shapes.polygon,
    'The corners [x, y] of a simple polygon; in 3D, its prism along z.',
  ),
  union: maker(list, (parts) => shapes.union(...parts), 'What lies in any of these.'),
  intersection: maker(list, (parts) => shapes.intersection(...parts), 'What lies in all of these.'),
  difference: maker(
    list,
    ([first, ...rest]) => shapes.difference(first, ...rest),
    'What lies in the first of these and in no other.',
  ),
  complement: maker(inner, shapes.complement, 'What lies outside this.'),
  translate: maker(
    keys({ shape: original, by: required(point, 'The vector to move it by.') }),
    ({ shape, by }) => shapes.translate(shape, by),
    'A shape, moved.',
  ),
  rotate: maker(
    keys({
      shape: original,
      radians: required(constant, 'The angle, anticlockwise.'),
      axis: optional(point, 'The axis. z by default.'),
    }),
    ({ shape, radians, axis }) => shapes.rotate(shape, radians, axis),
    'A shape, turned about the origin.',
  ),
  scale: maker(
    keys({ shape: original, factors: required(z.union([constant, point]), 'One factor, or one per axis.') }),
    ({ shape, factors }) => shapes.scale(shape, factors),
    'A shape, stretched about the origin.',
  ),
};

const shape = z.pipe(
  keys({
    ...makers,
    name: optional(
      z.string(),
      'The key in problem.boundary for the part of the boundary that lies on this shape.',
    ),
  }).check(
    z.refine((object) => Object.keys(object).filter((key) => key !== 'name').length === 1, {
      error: `expected exactly one of ${Object.keys(makers).join(', ')}`,
      when: ({ issues }) => issues.length === 0,
    }),
  ),
  reporting(({ name, ...made }) => {
    const [found] = Object.values<shapes.ShapeLike>(made);
    return name === undefined ? found : shapes.named(name, found);
  }),
);

const expression = formula(
  (text) => levelSetOf(text, compileExpression(text, POINT)),
  (value): shapes.ShapeLike =>
    () =>
      value,
);

export const levelSet: z.ZodMiniType<shapes.ShapeLike> = annotated(z.union([expression, shape]), {
  id: 'levelSet',
});

/** The names that a file's JSON gives to shapes and patches, if it is valid. */
export function shapeNames(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value !== 'object' || value === null) return found;
  if ('name' in value && typeof value.name === 'string') found.add(value.name);
  if ('patches' in value) for (const name of Object.keys(value.patches ?? {})) found.add(name);
  for (const part of Object.values(value)) shapeNames(part, found);
  return found;
}

import { InputError } from '../index.js';
import type { LevelSet, ShapeTree } from '../options/shape.js';
import {
  commonDimension,
  normalised,
  readNumber,
  readPoint,
  readShape,
  reject,
  shapeOf,
  type Point,
  type Shape,
  type ShapeLike,
} from './arguments.js';

/** `back` gives each level set as a function of the moved point. No distance shrinks by more than `stretch`. */
function moved(tree: ShapeTree, back: (f: LevelSet) => LevelSet, stretch = 1): ShapeTree {
  if (tree.kind === 'junction')
    return { ...tree, parts: tree.parts.map((part) => moved(part, back, stretch)) };
  if (tree.kind !== 'surface') return { ...tree, part: moved(tree.part, back, stretch) };
  const { at, degree, distance } = tree.surface;
  const before = distance && back(distance);
  return {
    kind: 'surface',
    surface: { at: back(at), degree, distance: before && ((x, y, z): number => stretch * before(x, y, z)) },
  };
}

/** A shape that suits any mesh is tied to 3D only by what involves z. */
function dimensionAfter(argument: string, own: number | undefined, given: Point): number | undefined {
  return commonDimension(argument, own, own || given.length === 3 ? given.length : undefined);
}

/**
 * The shape, moved by a vector.
 * @example
 * console.log(translate(ball([0, 0], 1), [3, 0])(3, 0)); // -1
 */
export function translate(shape: ShapeLike, by: Point): Shape {
  const { tree, dimension } = readShape('translate.shape', shape);
  const [a, b, c] = readPoint('translate.by', by);
  return shapeOf(
    moved(tree, (f) => (x, y, z) => f(x - a, y - b, z - c)),
    dimensionAfter('translate.by', dimension, by),
  );
}

/**
 * The shape, turned anticlockwise about an axis through the origin. The axis is z by default.
 * @example
 * console.log(rotate(ball([2, 0], 1), Math.PI / 2)(0, 2)); // -1
 */
export function rotate(shape: ShapeLike, radians: number, axis: Point = [0, 0, 1]): Shape {
  const { tree, dimension } = readShape('rotate.shape', shape);
  const angle = readNumber('rotate.radians', radians);
  const [u, v, w] = normalised('rotate.axis', readPoint('rotate.axis', axis, 3));
  const isAboutZ = u === 0 && v === 0;
  if (dimension === 2 && !isAboutZ)
    throw new InputError('rotate.axis', 'must be along z, since the shape is in 2D');
  // Quarter turns are exact, so that faces stay on the grid.
  const [c, s] = [Math.cos(angle), Math.sin(angle)].map((value) => (Math.abs(value) < 1e-15 ? 0 : value));
  const back =
    (f: LevelSet): LevelSet =>
    (x, y, z) => {
      const along = (1 - c) * (u * x + v * y + w * z);
      return f(
        c * x - s * (v * z - w * y) + along * u,
        c * y - s * (w * x - u * z) + along * v,
        c * z - s * (u * y - v * x) + along * w,
      );
    };
  return shapeOf(moved(tree, back), isAboutZ ? dimension : 3);
}

/**
 * The shape, stretched about the origin by one factor, or by one per axis. A negative factor mirrors it.
 * @example
 * console.log(scale(ball([0, 0], 1), [2, 1])(2, 0)); // 0
 */
export function scale(shape: ShapeLike, factors: number | Point): Shape {
  const { tree, dimension } = readShape('scale.shape', shape);
  const isUniform = typeof factors === 'number';
  const given = isUniform
    ? [readNumber('scale.factors', factors)]
    : readPoint('scale.factors', factors).slice(0, factors.length);
  if (given.includes(0)) reject('scale.factors', 'factors that are not zero', 0);
  const [a, b = a, c = isUniform ? a : 1] = given;
  const least = Math.min(...(dimension === 2 ? [a, b] : [a, b, c]).map(Math.abs));
  const scaled = moved(tree, (f) => (x, y, z) => f(x / a, y / b, z / c), least);
  return shapeOf(scaled, isUniform ? dimension : dimensionAfter('scale.factors', dimension, factors));
}

import { InputError } from '../index.js';
import type { LevelSet, ShapeTree } from '../options/shape.js';
import {
  normalised,
  readPoint,
  readRadius,
  reject,
  shapeOf,
  type Point,
  type Shape,
  type Vector,
} from './arguments.js';

const surface = (at: LevelSet, distance: LevelSet, degree?: number): ShapeTree => ({
  kind: 'surface',
  surface: { at, distance, degree },
});
const within = (...parts: ShapeTree[]): ShapeTree => ({ kind: 'junction', all: true, parts });
const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const reversed = (a: Vector): Vector => minus([0, 0, 0], a);

/** The side of a plane from which its unit normal points away. */
export function behindPlane([a, b, c]: Vector, [u, v, w]: Vector): ShapeTree {
  const height: LevelSet = (x, y, z) => u * (x - a) + v * (y - b) + w * (z - c);
  return surface(height, height, 1);
}

/** A function of the squared distance from an axis, and of the distance along it. */
function aboutAxis(
  [a, b, c]: Vector,
  [u, v, w]: Vector,
  f: (across: number, along: number) => number,
): LevelSet {
  return (x, y, z) => {
    const along = u * (x - a) + v * (y - b) + w * (z - c);
    return f((x - a - along * u) ** 2 + (y - b - along * v) ** 2 + (z - c - along * w) ** 2, along);
  };
}

/**
 * The side of a line or plane through `point` from which the normal points away.
 * @example
 * console.log(halfSpace([0, 1], [0, 2])(5, 0.75)); // -0.25
 */
export function halfSpace(point: Point, outwardNormal: Point): Shape {
  const origin = readPoint('halfSpace.point', point);
  const normal = normalised('halfSpace.normal', readPoint('halfSpace.normal', outwardNormal, point.length));
  return shapeOf(behindPlane(origin, normal), point.length);
}

/**
 * A rectangle or a brick, between two corners.
 * @example
 * console.log(box([0, 0], [2, 1])(1, 0.25)); // -0.25
 */
export function box(lower: Point, upper: Point): Shape {
  const [low, high] = [readPoint('box.lower', lower), readPoint('box.upper', upper, lower.length)];
  const sides = [0, 1, 2].slice(0, lower.length).flatMap((axis) => {
    if (high[axis] <= low[axis])
      reject(`box.upper[${axis}]`, `a number above the lower corner's ${low[axis]}`, high[axis]);
    const normal: Vector = [Number(axis === 0), Number(axis === 1), Number(axis === 2)];
    return [behindPlane(low, reversed(normal)), behindPlane(high, normal)];
  });
  return shapeOf(within(...sides), lower.length);
}

/**
 * A disc or a ball.
 * @example
 * console.log(ball([0, 0, 0], 1)(0, 0, 3)); // 2
 */
export function ball(centre: Point, radius: number): Shape {
  const [a, b, c] = readPoint('ball.centre', centre);
  const r = readRadius('ball.radius', radius);
  const squared: LevelSet = (x, y, z) => (x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c);
  const at: LevelSet = (x, y, z) => (squared(x, y, z) - r * r) / (2 * r);
  return shapeOf(
    surface(at, (x, y, z) => Math.sqrt(squared(x, y, z)) - r, 2),
    centre.length,
  );
}

function tapered(call: string, from: Point, to: Point, first: number, last: number): Shape {
  const [start, end] = [readPoint(`${call}.from`, from), readPoint(`${call}.to`, to, from.length)];
  const axis = normalised(`${call}.to`, minus(end, start), 'is the same point as `from`');
  const slope = (last - first) / Math.hypot(...minus(end, start));
  const cosine = 1 / Math.hypot(1, slope);
  const ends = [behindPlane(start, reversed(axis)), behindPlane(end, axis)];
  if (from.length === 2) {
    const [u, v] = axis;
    const side = (sign: number): ShapeTree =>
      behindPlane(
        [start[0] - sign * first * v, start[1] + sign * first * u, 0],
        [cosine * (-sign * v - slope * u), cosine * (sign * u - slope * v), 0],
      );
    return shapeOf(within(...ends, side(1), side(-1)), 2);
  }
  const at = aboutAxis(
    start,
    axis,
    (across, along) => (across - (first + slope * along) ** 2) / (first + last),
  );
  const distance = aboutAxis(
    start,
    axis,
    (across, along) => cosine * (Math.sqrt(across) - first - slope * along),
  );
  return shapeOf(within(...ends, surface(at, distance, 2)), 3);
}

/**
 * A cylinder with flat ends at two points of its axis. In 2D it is a rectangle.
 * @example
 * console.log(cylinder([0, 0, 0], [0, 0, 4], 1)(0.5, 0, 2)); // -0.5
 */
export function cylinder(from: Point, to: Point, radius: number): Shape {
  return tapered('cylinder', from, to, readRadius('cylinder.radius', radius), radius);
}

/**
 * A cone with flat ends, of which one may be a point. In 2D it is a trapezium.
 * @example
 * console.log(cone([0, 0, 0], [0, 0, 4], 1, 0)(0, 0, 5)); // 1
 */
export function cone(from: Point, to: Point, fromRadius: number, toRadius: number): Shape {
  const first = readRadius('cone.fromRadius', fromRadius, true);
  return tapered('cone', from, to, first, readRadius('cone.toRadius', toRadius, first > 0));
}

/**
 * The points within `minor` of a circle of radius `major` about an axis. It is in 3D.
 * @example
 * console.log(torus([0, 0, 0], [0, 0, 1], 2, 0.5)(2, 0, 0)); // -0.5
 */
export function torus(centre: Point, axis: Point, major: number, minor: number): Shape {
  const origin = readPoint('torus.centre', centre, 3);
  const direction = normalised('torus.axis', readPoint('torus.axis', axis, 3));
  const [large, small] = [readRadius('torus.major', major), readRadius('torus.minor', minor)];
  if (small >= large)
    throw new InputError(
      'torus.minor',
      `is ${small}, which leaves no hole; it must be below major, ${large}`,
    );
  const at = aboutAxis(
    origin,
    direction,
    (across, along) =>
      ((across + along * along + large * large - small * small) ** 2 - 4 * large * large * across) /
      (8 * large * large * small),
  );
  const distance = aboutAxis(
    origin,
    direction,
    (across, along) => Math.sqrt((Math.sqrt(across) - large) ** 2 + along * along) - small,
  );
  return shapeOf(surface(at, distance, 4), 3);
}

import { InputError } from '../index.js';
import { partsOf, withParts, type LevelSet, type ShapeParts, type ShapeTree } from '../options/shape.js';

/** Two or three coordinates. */
export type Point = ArrayLike<number>;
/** A level-set function, negative inside, that also knows its smooth surfaces. */
export type Shape = (x: number, y: number, z?: number) => number;
/** A shape, or any level-set function. */
export type ShapeLike = (x: number, y: number, z: number) => number;

export type Vector = readonly [number, number, number];

export const shapeOf = (tree: ShapeTree, dimension?: number): Shape =>
  withParts({ tree, dimension }) as Shape;

function shown(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null)
    return typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : String(value);
  return 'length' in value ? `a list of ${String(value.length)}` : 'an object';
}

export function reject(argument: string, expected: string, value: unknown): never {
  throw new InputError(argument, `expected ${expected}, not ${shown(value)}`);
}

export function readNumber(argument: string, value: unknown): number {
  return typeof value === 'number' && Number.isFinite(value)
    ? value
    : reject(argument, 'a finite number', value);
}

export function readRadius(argument: string, value: unknown, mayBeZero = false): number {
  const radius = readNumber(argument, value);
  return radius > 0 || (mayBeZero && radius === 0)
    ? radius
    : reject(argument, mayBeZero ? 'a number that is not negative' : 'a positive number', value);
}

/** Padded with 0. It must have `dimension` coordinates, if that is given. */
export function readPoint(argument: string, point: Point, dimension?: number): Vector {
  const length = typeof point === 'object' && point !== null ? point.length : NaN;
  if (dimension ? length !== dimension : length !== 2 && length !== 3)
    reject(argument, `${dimension ?? '2 or 3'} coordinates`, point);
  const at = (axis: number): number => (axis < length ? readNumber(`${argument}[${axis}]`, point[axis]) : 0);
  return [at(0), at(1), at(2)];
}

/** The unit vector along it. */
export function normalised(
  argument: string,
  [x, y, z]: Vector,
  ifZero = 'is zero, and so has no direction',
): Vector {
  const length = Math.hypot(x, y, z);
  if (length === 0) throw new InputError(argument, ifZero);
  return [x / length, y / length, z / length];
}

export function readShape(argument: string, shape: unknown): ShapeParts {
  return typeof shape === 'function'
    ? partsOf(shape as LevelSet)
    : reject(argument, 'a shape or a function', shape);
}

/** The dimension that two parts of a shape share. */
export function commonDimension(argument: string, first?: number, second?: number): number | undefined {
  if (first && second && first !== second)
    throw new InputError(argument, `is in ${second}D, but the rest of the shape is in ${first}D`);
  return first ?? second;
}

import { InputError } from '../errors.js';
import { checkInteger, checkKeys, checkList, isList, reject } from './checks.js';

/** Pixels or voxels. `shape` is [nx, ny] or [nx, ny, nz], and x varies fastest in `values`. */
export interface Image {
  shape: readonly number[];
  values: ArrayLike<number>;
}

/** The box over which an image is spread: `cells` × `spacing` long from `lower` on. */
export interface Frame {
  readonly dimension: number;
  readonly cells: readonly number[];
  readonly lower: readonly number[];
  readonly spacing: readonly number[];
}

/** Whether a value is meant to be an image, even if it is a faulty one. */
export const isImage = (value: unknown): value is Image =>
  typeof value === 'object' && value !== null && !isList(value) && 'shape' in value;

/** Its values are checked as they are read, since those outside the domain may be anything. */
export function checkImage(argument: string, image: Image, dimension?: number): Image {
  checkKeys(argument, image, ['shape', 'values']);
  const axes = isList(image.shape) ? image.shape.length : 0;
  if (axes !== 2 && axes !== 3) reject(`${argument}.shape`, 'two or three positive integers', image.shape);
  if (axes !== (dimension ?? axes))
    throw new InputError(argument, `is an image in ${axes}D, but the mesh is in ${dimension}D`);
  const shape = checkList(`${argument}.shape`, image.shape, axes, (name, count) =>
    checkInteger(name, count, 1),
  );
  const count = shape.reduce((a, b) => a * b);
  if (!isList(image.values) || image.values.length !== count)
    reject(
      `${argument}.values`,
      `${count} numbers in one flat array, for ${shape.join(' × ')} voxels`,
      image.values,
    );
  return { shape, values: image.values };
}

/** The image as a function of position. The voxels at its sides go on beyond the box. */
export function imageFunction(
  { shape, values }: Image,
  { cells, lower, spacing }: Frame,
): (x: number, y: number, z: number) => number {
  const [nx, ny, nz = 1] = shape;
  const [[x0, y0, z0], [sx, sy, sz]] = [
    lower,
    [nx, ny, nz].map((count, axis) => count / (cells[axis] * spacing[axis])),
  ];
  const voxel = (t: number, count: number): number => (t < 0 ? 0 : t >= count ? count - 1 : Math.floor(t));
  return (x, y, z) =>
    values[voxel((x - x0) * sx, nx) + nx * (voxel((y - y0) * sy, ny) + ny * voxel((z - z0) * sz, nz))];
}

/** Whether each cell of the frame lies within one voxel. */
export const fitsCells = ({ shape }: Image, { cells }: Frame): boolean =>
  shape.every((count, axis) => cells[axis] % count === 0);

import { InputError } from '../errors.js';
import { checkNumber } from '../validation/checks.js';
import { formatPoint } from '../validation/field.js';
import type { CutElements } from './cut/cut-elements.js';
import { DOMAIN_SIDE, OUTSIDE } from './elements.js';
import type { Tree } from './tree.js';
import type { Grid } from './grid.js';

/** How far outside the box, in cells, a point is still taken to be on its side. */
const SIDE_TOLERANCE = 1e-9;

/** A point is on a face if it is this close to it, relative to the size of its coordinates. */
const ON_FACE = 1e-13;

/** A point of the mesh, in grid units. */
export interface Place {
  readonly element: number;
  readonly point: Float64Array;
}

/** A place that needs cells of about this width, however smooth u may seem on larger ones. In grid units. */
export interface Spot {
  readonly point: Float64Array;
  readonly width: number;
}

type Searchable = { readonly tree: Tree; readonly cut?: CutElements };
type Position = readonly (number | undefined)[];

/** A physical point in grid units, if it is in the box. Periodic axes wrap. */
export function gridPoint(
  { dimension, lower, spacing, cells, periodic }: Grid,
  position: Position,
): Float64Array | undefined {
  const point = new Float64Array(3);
  for (let axis = 0; axis < dimension; axis++) {
    let t = (checkNumber('xyz'[axis], position[axis]) - lower[axis]) / spacing[axis];
    if (t < -SIDE_TOLERANCE || t > cells[axis] + SIDE_TOLERANCE) {
      if (!periodic[axis]) return undefined;
      t -= cells[axis] * Math.floor(t / cells[axis]);
    }
    point[axis] = Math.max(0, Math.min(cells[axis], t));
  }
  return point;
}

/** The place of a physical point, if it is in the domain, or unless `isStrict` very near it. */
export function findPlace(
  { tree, cut }: Searchable,
  position: Position,
  isStrict = false,
): Place | undefined {
  const point = gridPoint(tree.grid, position);
  if (!point) return undefined;
  const element = cut && isStrict ? cut.elementAt(point) : (cut ?? tree).locate(point);
  return element === OUTSIDE ? undefined : { element, point };
}

export function locate(mesh: Searchable, position: Position, argument = 'point'): Place {
  return findPlace(mesh, position) ?? refusePoint(mesh.tree.grid, position, argument);
}

export function refusePoint({ dimension }: Grid, position: Position, argument = 'point'): never {
  throw new InputError(
    argument,
    `${formatPoint(position.slice(0, dimension) as number[], dimension)} is outside the domain`,
  );
}

/** The same point in each of the elements that meet there, beginning with the given one. */
export function placesAround({ tree, cut }: Searchable, place: Place): Place[] {
  const { dimension, cells, lower, spacing, periodic } = tree.grid;
  const found = [place];
  const beside = new Float64Array(3);
  for (let corner = 0; corner < 1 << dimension; corner++) {
    let { point } = place;
    for (let axis = 0; axis < dimension; axis++) {
      // Unequal steps, so that none runs along a diagonal interface.
      const step = ON_FACE * (1 + axis / 3) * (cells[axis] + Math.abs(lower[axis] / spacing[axis]));
      const t = point[axis] + ((corner >> axis) & 1 ? step : -step);
      const shift = periodic[axis] ? -cells[axis] * Math.floor(t / cells[axis]) : 0;
      beside[axis] = Math.max(0, Math.min(cells[axis], t + shift));
      if (shift) point = point.with(axis, point[axis] + shift);
    }
    const element = cut ? cut.elementAt(beside) : tree.locate(beside);
    if (element !== OUTSIDE && found.every((other) => other.element !== element))
      found.push({ element, point });
  }
  return found;
}

/** The sides of the boundary that a point lies on. */
export function sidesAround({ tree, cut }: Searchable, { point }: Place): number[] {
  const { dimension, cells, periodic } = tree.grid;
  const sides: number[] = [];
  for (let plain = 0; plain < 2 * dimension; plain++) {
    const axis = plain >> 1;
    const beyond = point.with(axis, point[axis] + (plain & 1 ? SIDE_TOLERANCE : -SIDE_TOLERANCE));
    const isPastBox = beyond[axis] < 0 || beyond[axis] > cells[axis];
    if (isPastBox ? periodic[axis] : cut?.elementAt(beyond) !== OUTSIDE) continue;
    const side = isPastBox ? plain : DOMAIN_SIDE;
    const normal = [0, 1, 2].map((k) => Number(k === axis));
    sides.push(cut?.boundary.names.length ? cut.boundary.sideAt(point, normal, 1, side) : side);
  }
  return sides;
}

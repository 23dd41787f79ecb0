import { InputError } from '../errors.js';
import { checkNumber } from '../validation/checks.js';
import { formatPoint } from '../validation/field.js';
import type { CutElements } from './cut/cut-elements.js';
import { OUTSIDE } from './elements.js';
import type { Tree } from './tree.js';

/** How far outside the box, in cells, a point is still taken to be on its side. */
const SIDE_TOLERANCE = 1e-9;

/** A point of the mesh, in grid units. */
export interface Place {
  readonly element: number;
  readonly point: Float64Array;
}

type Searchable = { readonly tree: Tree; readonly cut?: CutElements };
type Position = readonly (number | undefined)[];

/** The place of a physical point, if it is in the domain. Periodic axes wrap. */
export function findPlace({ tree, cut }: Searchable, position: Position): Place | undefined {
  const { dimension, lower, spacing, cells, periodic } = tree.grid;
  const point = new Float64Array(3);
  for (let axis = 0; axis < dimension; axis++) {
    let t = (checkNumber('xyz'[axis], position[axis]) - lower[axis]) / spacing[axis];
    if (t < -SIDE_TOLERANCE || t > cells[axis] + SIDE_TOLERANCE) {
      if (!periodic[axis]) return undefined;
      t -= cells[axis] * Math.floor(t / cells[axis]);
    }
    point[axis] = Math.max(0, Math.min(cells[axis], t));
  }
  const element = (cut ?? tree).locate(point);
  return element === OUTSIDE ? undefined : { element, point };
}

export function locate(mesh: Searchable, position: Position): Place {
  const place = findPlace(mesh, position);
  if (place) return place;
  const { dimension } = mesh.tree.grid;
  throw new InputError(
    'point',
    `${formatPoint(position.slice(0, dimension) as number[], dimension)} is outside the domain`,
  );
}

// Quadrature points show which elements may hold an extremum. On those it is then sought up to their edges and corners.
import { InputError } from '../errors.js';
import { forEachFace } from '../forms/faces.js';
import { OUTSIDE } from '../mesh/elements.js';
import type { MeshData } from '../mesh/mesh.js';
import { sideAt } from '../mesh/tile-sides.js';
import { tilesOf, type Tile } from '../mesh/tiles.js';
import type { DgFunction } from '../space/dg-function.js';
import { climb } from './climb.js';
import { Quadrature } from './quadrature.js';
import type { Selection } from './region.js';

export interface Extremum {
  value: number;
  at: number[];
}

export interface Extrema {
  min: Extremum;
  max: Extremum;
}

/** Past so many elements, the rest are as good as equal. */
const MOST_SEARCHED = 24;
/** Of a tile's side: the last step of a search. */
const LEAST_STEP = 1e-8;

/** The least and the greatest sample on each element. */
function rangesOf(
  u: DgFunction,
  { hasElement, hasSide }: Selection,
): { low: Float64Array; high: Float64Array } {
  const { space } = u;
  const [low, high] = [Infinity, -Infinity].map((start) =>
    new Float64Array(space.elements.count).fill(start),
  );
  const rule = new Quadrature(space);
  const include = (element: number): void => {
    for (const value of rule.valuesOf([u])[0]) {
      if (value < low[element]) low[element] = value;
      if (value > high[element]) high[element] = value;
    }
  };
  if (hasSide) {
    forEachFace(space, { tags: ['boundary'] }, (face) => {
      if (hasSide(face.side) && hasElement(face.inner) && rule.enterFace(face)) include(face.inner);
    });
  } else {
    for (let element = 0; element < low.length; element++)
      if (hasElement(element) && rule.enterElement(element)) include(element);
  }
  return { low, high };
}

/** The greatest of sign · u on a tile, or on those parts of its faces that `hasSide` takes. */
function searchTile(
  mesh: MeshData,
  u: DgFunction,
  tile: Tile,
  sign: number,
  hasSide?: (side: number) => boolean,
): Extremum {
  const { axes, basis, grid } = u.space;
  const place = { element: tile.element, point: new Float64Array(3) };
  const best: Extremum = { value: -Infinity, at: [] };
  const faces = hasSide
    ? axes.flatMap((axis) => [0, 1].map((end) => ({ axis, end })))
    : [{ axis: -1, end: 0 }];
  for (const { axis, end } of faces) {
    const valueAt = (free: readonly number[]): number => {
      if (free.some((t) => t < 0 || t > 1)) return NaN;
      const reference = axis < 0 ? free : free.toSpliced(axis, 0, end);
      const side = hasSide && sideAt(mesh, tile, reference, axis);
      if (hasSide && (side === OUTSIDE || !hasSide(side!))) return NaN;
      tile.chart(reference, place.point);
      const value = sign * u.at(place);
      if (value > best.value)
        Object.assign(best, { value, at: axes.map((k) => grid.lower[k] + grid.spacing[k] * place.point[k]) });
      return value;
    };
    // A power of two, so that steps land on the tile's edges exactly.
    const intervals = 2 ** Math.ceil(Math.log2(basis.order));
    let starts: number[][] = [[]];
    for (let k = hasSide ? 1 : 0; k < axes.length; k++)
      starts = starts.flatMap((start) =>
        Array.from({ length: intervals + 1 }, (_, i) => [...start, i / intervals]),
      );
    const values = starts
      .map((start) => valueAt(start))
      .map((value) => (Number.isNaN(value) ? -Infinity : value));
    const top = Math.max(...values);
    if (top > -Infinity) climb(valueAt, starts[values.indexOf(top)], 0.5 / intervals, LEAST_STEP);
  }
  return best;
}

function cellsOf({ cut }: MeshData, element: number): number[] {
  if (!cut?.irregular.has(element)) return [cut?.cell[element] ?? element];
  const pieces = [...cut.irregularPieces()].filter((piece) => piece.element === element);
  return [...new Set(pieces.map(({ cell }) => cell))];
}

export function findExtrema(mesh: MeshData, u: DgFunction, selection: Selection): Extrema {
  const { low, high } = rangesOf(u, selection);
  const search = (sign: number, reached: Float64Array): Extremum => {
    // Between the outermost Gauss points and a corner, u changes by less than it does among those points.
    const bounds = reached.map((value, element) => sign * value + (high[element] - low[element]));
    const sampled = reached.reduce((most, value) => Math.max(most, sign * value), -Infinity);
    const candidates = [...bounds.keys()].filter(
      (element) => bounds[element] >= sampled && high[element] >= low[element],
    );
    const hope = (element: number): number =>
      sign * reached[element] + (high[element] - low[element]) / u.space.basis.order ** 2;
    let best: Extremum = { value: -Infinity, at: [] };
    const likeliest = candidates.sort((a, b) => hope(b) - hope(a)).slice(0, MOST_SEARCHED);
    for (const element of new Set([reached.indexOf(sign * sampled), ...likeliest])) {
      if (!(bounds[element] > best.value && high[element] >= low[element])) continue;
      for (const tile of tilesOf(mesh, cellsOf(mesh, element))) {
        const found = tile.element === element && searchTile(mesh, u, tile, sign, selection.hasSide);
        if (found && found.value > best.value) best = found;
      }
    }
    best = u.space.ranks.gather(best).reduce((a, b) => (b.value > a.value ? b : a));
    if (best.at.length === 0)
      throw new InputError('options', 'this part of the domain is empty, so u has no extrema there');
    return { value: sign * best.value, at: best.at };
  };
  return { min: search(-1, low), max: search(1, high) };
}

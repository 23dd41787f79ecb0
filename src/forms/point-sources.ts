import type { MeshData } from '../mesh/mesh.js';
import { Box } from '../mesh/grid.js';
import { locate, placesAround, sidesAround, type Place } from '../mesh/place.js';
import { applyKronecker, column } from '../dense/small-matrix.js';
import type { Domain } from '../space/domain.js';
import { checkKeys, checkList, checkNumber, reject } from '../validation/checks.js';
import type { Conditions } from './conditions.js';
import type { SparseVector } from './face-load.js';
import type { Fluxes } from './fluxes.js';
import type { PointSource } from './problem.js';
import { OUTSIDE } from '../mesh/elements.js';

export interface PlacedSource {
  readonly argument: string;
  readonly place: Place;
  readonly strength: number;
  /** The Dirichlet side that it lies on, and that takes all of it. */
  readonly side?: number;
}

/** Those of strength 0 are checked, and then left out. */
export function readPointSources(
  argument: string,
  given: unknown,
  mesh: MeshData,
  conditions: Conditions,
): PlacedSource[] {
  if (!Array.isArray(given)) reject(argument, 'a list of { at, strength }', given);
  const read = (name: string, source: unknown): PlacedSource => {
    checkKeys(name, source, ['at', 'strength']);
    const { at, strength } = source as PointSource;
    const position = checkList(`${name}.at`, at, mesh.tree.grid.dimension, checkNumber);
    const place = mesh.elements.share?.place(position, `${name}.at`) ?? locate(mesh, position, `${name}.at`);
    const side = (place.element === OUTSIDE ? [] : sidesAround(mesh, place)).find(
      (near) => conditions[near]?.kind === 'dirichlet',
    );
    return { argument: name, place, side, strength: checkNumber(`${name}.strength`, strength) };
  };
  return checkList(argument, given, given.length, read).filter(({ strength }) => strength !== 0);
}

/** The L² projection of Σ strength δ. The elements that meet at a source share it, so that symmetry is kept. */
export function projectPointSources(
  mesh: MeshData,
  { space, bases }: Domain,
  fluxes: Fluxes,
  sources: readonly PlacedSource[],
): SparseVector {
  const projection: SparseVector = new Map();
  const box = new Box();
  for (const { place, strength, side } of sources) {
    if (side !== undefined || place.element === OUTSIDE) continue;
    const places = fluxes.conducting(placesAround(mesh, place));
    for (const { element, point } of places) {
      const { lower, width } = space.elements.box(element, box);
      const factors = space.axes.map((axis) =>
        column(space.basis.at((point[axis] - lower[axis]) / width[axis])),
      );
      const onBox = applyKronecker(
        factors,
        Float64Array.of(strength / places.length / bases.volume(element)),
      );
      const part = bases.hasOwn(element) ? bases.testedWithOwn(element, onBox) : onBox;
      projection.set(element, projection.get(element)?.map((value, mode) => value + part[mode]) ?? part);
    }
  }
  return projection;
}

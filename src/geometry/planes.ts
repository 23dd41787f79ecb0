// Recovers the branches of a level set with kinks, such as the min or max of shapes, from its values alone.
import { Polynomial } from './polynomial.js';
import type { Region } from './region.js';
import { forEachNode, type LevelSet } from './sampling.js';

/** Cubes per axis of the lattice on which flat parts are looked for. */
const LATTICE = 5;
const MOST_PLANES = 6;
/** Slopes belong to one branch if they differ by less than this many tolerances. */
const BRANCH_WIDTH = 25;

/** A function that is negative where, in every clause (a bit mask), some polynomial is negative. */
export interface Piecewise {
  readonly polynomials: readonly Polynomial[];
  readonly clauses: readonly number[];
}

/** value + slopes · t, for t in [−1, 1]³. */
interface Plane {
  value: number;
  slopes: number[];
}

const heightAt = ({ value, slopes }: Plane, t: readonly number[]): number =>
  value + slopes[0] * t[0] + slopes[1] * t[1] + slopes[2] * t[2];

function mean(planes: readonly Plane[]): Plane {
  // Summing differences from the first keeps the mean of equal planes exact.
  const of = (part: (plane: Plane) => number): number =>
    part(planes[0]) + planes.reduce((sum, plane) => sum + part(plane) - part(planes[0]), 0) / planes.length;
  return {
    value: of(({ value }) => value),
    slopes: [0, 1, 2].map((axis) => of(({ slopes }) => slopes[axis])),
  };
}

/** The planes of the lattice cubes on which the function is flat to `tolerance`, averaged by branch. */
function findPlanes(
  valueAt: (t: readonly number[]) => number,
  dimension: number,
  tolerance: number,
): Plane[] {
  const branches: Plane[][] = [];
  const corners = Array.from({ length: 1 << dimension }, (_, corner) =>
    [0, 1, 2].map((axis) => (axis < dimension ? (2 * ((corner >> axis) & 1) - 1) / LATTICE : 0)),
  );
  for (let cube = 0; cube < LATTICE ** dimension; cube++) {
    const centre = [0, 1, 2].map((axis) =>
      axis < dimension ? (2 * (Math.floor(cube / LATTICE ** axis) % LATTICE) + 1) / LATTICE - 1 : 0,
    );
    const points = corners.map((offset) => offset.map((step, axis) => centre[axis] + step));
    const values = points.map(valueAt);
    const middle = valueAt(centre);
    const slopes = [0, 1, 2].map(
      (axis) =>
        (values.reduce((sum, value, corner) => sum + (value - middle) * corners[corner][axis], 0) *
          LATTICE ** 2) /
        corners.length,
    );
    const plane = { value: middle - heightAt({ value: 0, slopes }, centre), slopes };
    if (points.some((t, corner) => Math.abs(heightAt(plane, t) - values[corner]) > tolerance / 2)) continue;
    const alike = ([first]: Plane[]): boolean =>
      first.slopes.every((slope, axis) => Math.abs(slope - slopes[axis]) <= BRANCH_WIDTH * tolerance);
    if (!branches.find(alike)?.push(plane)) branches.push([plane]);
  }
  return branches
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_PLANES)
    .map(mean);
}

/**
 * Planes that approximate the level set on the region, and their largest error on the given samples. Any continuous
 * piecewise-linear function is the max, over points, of the min of the planes that are not below it at that point.
 */
export function fitPlanes(
  levelSet: LevelSet,
  region: Region,
  counts: readonly number[],
  samples: Float64Array,
  tolerance: number,
): (Piecewise & { error: number }) | null {
  const place = (t: readonly number[], axis: number): number =>
    region.lower[axis] + (region.width[axis] * (t[axis] + 1)) / 2;
  const planes = findPlanes(
    (t) => levelSet(place(t, 0), place(t, 1), place(t, 2)),
    counts[2] > 1 ? 3 : 2,
    tolerance,
  );
  if (planes.length === 0) return null;
  const heights: number[][] = [];
  forEachNode(counts, (...t) => heights.push(planes.map((plane) => heightAt(plane, t))));
  const masks = heights.map((above, node) => {
    const active = above.reduce((nearest, height) =>
      Math.abs(height - samples[node]) < Math.abs(nearest - samples[node]) ? height : nearest,
    );
    return above.reduce((mask, height, plane) => (height >= active ? mask | (1 << plane) : mask), 0);
  });
  const least = (above: number[], clause: number): number =>
    above.reduce((low, height, plane) => (clause & (1 << plane) ? Math.min(low, height) : low), Infinity);
  // A clause from a point next to a kink may be wrong; such a one rises above the function elsewhere.
  const excess = (clause: number): number =>
    heights.reduce((most, above, node) => Math.max(most, least(above, clause) - samples[node]), 0);
  const candidates = Array.from(new Set(masks), (clause) => ({ clause, excess: excess(clause) }));
  const allowed = 4 * Math.max(tolerance, Math.min(...candidates.map((candidate) => candidate.excess)));
  const clauses = candidates.filter((candidate) => candidate.excess <= allowed).map(({ clause }) => clause);
  const error = heights.reduce(
    (most, above, node) =>
      Math.max(most, Math.abs(Math.max(...clauses.map((clause) => least(above, clause))) - samples[node])),
    0,
  );
  return {
    polynomials: planes.map(({ value, slopes }) => Polynomial.plane(region, value, slopes)),
    clauses,
    error,
  };
}

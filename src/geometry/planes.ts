// Recovers the branches of a level set with kinks, such as the min or max of shapes, from its values alone.
import { dot } from '../dense/small-matrix.js';
import { Polynomial } from './polynomial.js';
import { best } from './region.js';
import { forEachNode, type LevelSet, type Samples } from './sampling.js';

/** Cubes per axis of the lattice on which flat parts are looked for. */
const LATTICE = 5;
const MOST_PLANES = 6;
/** Slopes belong to one branch if they differ by less than this many tolerances. */
const BRANCH_WIDTH = 25;
/** Half the edge of the cube that finds a branch too narrow for the lattice. */
const PROBE = 1e-3;

const TRIAL_POINTS = [
  [-0.83, -0.61, -0.77],
  [0.71, -0.87, 0.59],
  [-0.67, 0.79, 0.89],
  [0.81, 0.63, -0.69],
  [0.13, -0.09, 0.17],
];

/** A function that is negative where, in every clause (a bit mask), some polynomial is negative. */
export interface Piecewise {
  readonly polynomials: readonly Polynomial[];
  readonly clauses: readonly number[];
}

export interface PlaneFit extends Piecewise {
  /** The largest error at the samples. */
  readonly error: number;
  /** Two planes face each other across a gap that the error could close. */
  readonly tooThin: boolean;
}

/** A point of the reference cube [−1, 1]³. */
type Point = readonly number[];

/** value + slopes · t */
interface Plane {
  value: number;
  slopes: number[];
}

const heightAt = ({ value, slopes }: Plane, t: Point): number => value + dot(slopes, t);

function mean(planes: readonly Plane[]): Plane {
  // Summing differences from the first keeps the mean of equal planes exact.
  const of = (part: (plane: Plane) => number): number =>
    part(planes[0]) + planes.reduce((sum, plane) => sum + (part(plane) - part(planes[0])), 0) / planes.length;
  return {
    value: of(({ value }) => value),
    slopes: [0, 1, 2].map((axis) => of(({ slopes }) => slopes[axis])),
  };
}

/** The plane through a small cube, and the most by which the function leaves it at the corners. */
function planeAt(
  valueAt: (t: Point) => number,
  dimension: number,
  centre: Point,
  radius: number,
): Plane & { bend: number } {
  const corners = Array.from({ length: 1 << dimension }, (_, corner) =>
    [0, 1, 2].map((axis) => (axis < dimension ? (2 * ((corner >> axis) & 1) - 1) * radius : 0)),
  );
  const middle = valueAt(centre);
  const rises = corners.map((offset) => valueAt(offset.map((step, axis) => centre[axis] + step)) - middle);
  const slopes = [0, 1, 2].map(
    (axis) =>
      rises.reduce((sum, rise, corner) => sum + rise * corners[corner][axis], 0) /
      (radius ** 2 * corners.length),
  );
  return {
    value: middle - dot(slopes, centre),
    slopes,
    bend: Math.max(...rises.map((rise, corner) => Math.abs(rise - dot(slopes, corners[corner])))),
  };
}

/** The planes of the lattice cubes on which the function is flat to `tolerance`, averaged by branch. */
function latticePlanes(valueAt: (t: Point) => number, dimension: number, tolerance: number): Plane[] {
  const branches: Plane[][] = [];
  for (let cube = 0; cube < LATTICE ** dimension; cube++) {
    const centre = [0, 1, 2].map((axis) =>
      axis < dimension ? (2 * (Math.floor(cube / LATTICE ** axis) % LATTICE) + 1) / LATTICE - 1 : 0,
    );
    const plane = planeAt(valueAt, dimension, centre, 1 / LATTICE);
    if (plane.bend > tolerance / 2) continue;
    const alike = ([first]: Plane[]): boolean =>
      first.slopes.every((slope, axis) => Math.abs(slope - plane.slopes[axis]) <= BRANCH_WIDTH * tolerance);
    if (!branches.find(alike)?.push(plane)) branches.push([plane]);
  }
  return branches
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_PLANES)
    .map(mean);
}

/** Any continuous piecewise-linear function is the max, over points, of the min of the planes not below it there. */
function combine(
  planes: readonly Plane[],
  nodes: readonly Point[],
  values: Float64Array,
  tolerance: number,
): { clauses: number[]; errors: number[] } {
  const heights = nodes.map((t) => planes.map((plane) => heightAt(plane, t)));
  const masks = heights.map((above, node) => {
    const active = best(above, (height) => -Math.abs(height - values[node]));
    return above.reduce((mask, height, plane) => (height >= active ? mask | (1 << plane) : mask), 0);
  });
  const least = (above: number[], clause: number): number =>
    above.reduce((low, height, plane) => (clause & (1 << plane) ? Math.min(low, height) : low), Infinity);
  // A clause from a point next to a kink may be wrong; such a one rises above the function elsewhere.
  const candidates = Array.from(new Set(masks), (clause) => ({
    clause,
    excess: heights.reduce((most, above, node) => Math.max(most, least(above, clause) - values[node]), 0),
  }));
  const allowed = 4 * Math.max(tolerance, Math.min(...candidates.map(({ excess }) => excess)));
  const clauses = candidates.filter(({ excess }) => excess <= allowed).map(({ clause }) => clause);
  return {
    clauses,
    errors: heights.map((above, node) =>
      Math.abs(Math.max(...clauses.map((clause) => least(above, clause))) - values[node]),
    ),
  };
}

function isTooThin(planes: readonly Plane[], error: number): boolean {
  const length = ({ slopes }: Plane): number => Math.hypot(...slopes);
  return planes.some((a) =>
    planes.some((b) => {
      const opposite = dot(a.slopes, b.slopes) < -0.99 * length(a) * length(b);
      return opposite && Math.abs(a.value / length(a) + b.value / length(b)) * length(a) < 10 * error;
    }),
  );
}

/** Planes that approximate a sampled level set. With `probing`, tangent planes are added where the fit is worst. */
export function fitPlanes(
  levelSet: LevelSet,
  { region, counts, values }: Samples,
  tolerance: number,
  probing: boolean,
): PlaneFit | null {
  const dimension = counts[2] > 1 ? 3 : 2;
  const place = (t: Point, axis: number): number =>
    region.lower[axis] + (region.width[axis] * (t[axis] + 1)) / 2;
  const valueAt = (t: Point): number => levelSet(place(t, 0), place(t, 1), place(t, 2));
  // Of these points kinks rarely pass close to more than one, so two bent ones show a curved branch.
  if (
    !probing &&
    TRIAL_POINTS.filter((t) => planeAt(valueAt, dimension, t, 0.02).bend > tolerance).length > 1
  )
    return null;
  let planes = latticePlanes(valueAt, dimension, tolerance);
  if (planes.length === 0 && !probing) return null;
  if (planes.length === 0) planes = [planeAt(valueAt, dimension, [0, 0, 0], PROBE)];
  const nodes: Point[] = [];
  forEachNode(counts, (...t) => nodes.push(t));
  let fit: PlaneFit | null = null;
  for (;;) {
    const { clauses, errors } = combine(planes, nodes, values, tolerance);
    const error = Math.max(...errors);
    if (!fit || error < fit.error) {
      fit = {
        polynomials: planes.map(({ value, slopes }) => Polynomial.plane(region, value, slopes)),
        clauses,
        error,
        tooThin: isTooThin(planes, error),
      };
    }
    if (!probing || error <= 4 * tolerance || planes.length === MOST_PLANES) return fit;
    planes = [
      ...planes,
      planeAt(
        valueAt,
        dimension,
        nodes[errors.indexOf(error)].map((t) => t * (1 - PROBE)),
        PROBE,
      ),
    ];
  }
}

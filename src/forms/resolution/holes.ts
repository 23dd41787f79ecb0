// Around a hole that holds or drains u, the solution bends on the scale of the hole. A cell far larger cannot follow.
import { dot, smallMatrix } from '../../dense/small-matrix.js';
import { symmetricEigen } from '../../dense/symmetric-eigen.js';
import type { Facet } from '../../mesh/cut/rules.js';
import { DOMAIN_SIDE } from '../../mesh/elements.js';
import type { Grid } from '../../mesh/grid.js';
import type { Condition } from '../conditions.js';
import type { Fluxes } from '../fluxes.js';

export interface Hole {
  readonly centre: readonly number[];
  readonly radius: number;
  /** The width of the cells around it. */
  readonly h: number;
  readonly facet: Facet;
}

/** A hole is too small if its radius is below this many times h / (p + 1)², where u errs by about 2 % far from it. */
const LEAST_RADIUS = 4;
/** The mean normal of a facet is shorter than this if it turns by some 40°, and that of a hole shorter than the second. */
const TURNING = 0.98;
const CLOSED = 0.4;
/** The normals of a hole, unlike those of a thin wall, have this share in a second direction. */
const SECOND_DIRECTION = 0.2;
/** A Robin condition with α R / μ below this barely disturbs u. */
const FEEBLE = 0.01;

const AXES = [0, 1, 2];

/** The integrals over a facet of the products of two among 1, n and x − `origin`, as a matrix. */
interface Moments {
  readonly origin: readonly number[];
  readonly sums: Float64Array;
}

const [NORMAL, POSITION, TERMS] = [1, 4, 7];

function momentsOf({ spacing }: Grid, { points }: Facet): Moments {
  const origin = AXES.map((axis) => spacing[axis] * points.position(axis));
  const [terms, sums] = [new Float64Array(TERMS).fill(1), new Float64Array(TERMS * TERMS)];
  points.read(({ data, stride, count }) => {
    for (let at = 0; at < count * stride; at += stride) {
      for (let axis = 0; axis < 3; axis++) {
        terms[NORMAL + axis] = data[at + 4 + axis];
        terms[POSITION + axis] = spacing[axis] * data[at + axis] - origin[axis];
      }
      for (let j = 0; j < TERMS; j++)
        for (let i = 0; i < TERMS; i++) sums[i + TERMS * j] += data[at + 3] * terms[i] * terms[j];
    }
  });
  return { origin, sums };
}

/** Whether its normal is far from constant. */
function turns({ points }: Facet): boolean {
  let [area, x, y, z] = [0, 0, 0, 0];
  points.read(({ data, stride, count }) => {
    for (let at = 0; at < count * stride; at += stride) {
      area += data[at + 3];
      x += data[at + 3] * data[at + 4];
      y += data[at + 3] * data[at + 5];
      z += data[at + 3] * data[at + 6];
    }
  });
  return Math.hypot(x, y, z) < TURNING * area;
}

/** The hole, or the length of a thin bore, that these facets enclose. */
function holeWithin({ lower }: Grid, parts: readonly Moments[]): Omit<Hole, 'h' | 'facet'> | undefined {
  const area = parts.reduce((sum, { sums }) => sum + sums[0], 0);
  /** Of the product of two terms, with x measured from a point. */
  const mean = (i: number, j: number, from: readonly number[]): number =>
    parts.reduce((sum, { origin, sums }) => {
      const [a, b] = [i, j].map((term) =>
        term < POSITION ? 0 : origin[term - POSITION] - from[term - POSITION],
      );
      return sum + (sums[i + TERMS * j] + a * sums[j] + b * sums[i] + a * b * sums[0]) / area;
    }, 0);
  const { origin } = parts[0];
  if (!(Math.hypot(...AXES.map((axis) => mean(NORMAL + axis, 0, origin))) < CLOSED)) return undefined;
  const centre = AXES.map((axis) => origin[axis] + mean(POSITION + axis, 0, origin));
  const [normals, offsets] = [NORMAL, POSITION].map((first) =>
    smallMatrix(3, 3, (i, j) => mean(first + i, first + j, centre)),
  );
  const spread = dot(normals.values, offsets.values);
  const directions = symmetricEigen(normals).values.sort();
  // The normals point out of the domain, and so towards the centre of a hole.
  const radius = -AXES.reduce((sum, axis) => sum + mean(POSITION + axis, NORMAL + axis, centre), 0);
  const compact = radius > 0 && spread < 4 * radius ** 2;
  return directions[1] > SECOND_DIRECTION && compact
    ? { centre: centre.map((x, axis) => lower[axis] + x), radius }
    : undefined;
}

/** The holes in the domain that are too small for their cells, unless no flux passes through them: once for each of their facets. */
export function* unresolvedHoles(fluxes: Fluxes): Generator<Hole> {
  const { space, equation } = fluxes;
  const { grid, basis, rules } = space;
  const letsThrough = (condition?: Condition): boolean =>
    condition !== undefined &&
    !(condition.kind === 'neumann' && condition.value.every(({ constant }) => constant === 0));
  const facets =
    rules?.facets.filter(
      ({ side, axis }) => side >= DOMAIN_SIDE && axis < 0 && letsThrough(equation.conditions[side]),
    ) ?? [];
  const sides = grid.spacing.slice(0, grid.dimension);
  const aspect = Math.max(...sides) / Math.min(...sides);
  const position = ({ points }: Facet, axis: number): number => grid.spacing[axis] * points.position(axis);
  const known = new Map<Facet, Moments>();
  const moments = (facet: Facet): Moments =>
    (known.has(facet) ? known : known.set(facet, momentsOf(grid, facet))).get(facet)!;
  facets.sort((a, b) => position(a, 0) - position(b, 0));
  for (const [index, facet] of facets.entries()) {
    if (!turns(facet) || !space.owns(facet.inner)) continue;
    const h = facet.h * aspect;
    const within = (other: Facet | undefined, axis: number): boolean =>
      other !== undefined && Math.abs(position(other, axis) - position(facet, axis)) <= h;
    let [first, last] = [index, index];
    while (within(facets[first - 1], 0)) first--;
    while (within(facets[last + 1], 0)) last++;
    const near = facets.slice(first, last + 1).filter((other) => within(other, 1) && within(other, 2));
    // Another boundary may pass close by, so the facet is tried alone too.
    const hole = holeWithin(grid, [moments(facet)]) ?? holeWithin(grid, near.map(moments));
    if (!hole || hole.radius * basis.order ** 2 >= LEAST_RADIUS * h) continue;
    const condition = equation.conditions[facet.side]!;
    const alpha = condition.alpha?.[space.phaseOf(facet.inner)].constant ?? Infinity;
    const drains = condition.value.some(({ constant }) => constant !== 0);
    if (drains || alpha * hole.radius > FEEBLE * fluxes.mu(facet.inner)) yield { ...hole, h, facet };
  }
}

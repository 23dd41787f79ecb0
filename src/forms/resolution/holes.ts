// Around a hole that holds or drains u, the solution bends on the scale of the hole. A cell far larger cannot follow.
import { smallMatrix } from '../../dense/small-matrix.js';
import { symmetricEigen } from '../../dense/symmetric-eigen.js';
import type { Patch } from '../../mesh/cut/rules.js';
import { DOMAIN_SIDE } from '../../mesh/elements.js';
import type { Grid } from '../../mesh/grid.js';
import type { Condition } from '../conditions.js';
import type { Fluxes } from '../fluxes.js';

export interface Hole {
  readonly centre: readonly number[];
  readonly radius: number;
  /** The width of the cells around it. */
  readonly h: number;
}

/** A hole is too small if its radius is below this many times h / (p + 1)², where u errs by about 2 % far from it. */
const LEAST_RADIUS = 4;
/** The mean normal of a patch is shorter than this if it turns by some 40°, and that of a hole shorter than the second. */
const TURNING = 0.98;
const CLOSED = 0.4;
/** The normals of a hole, unlike those of a thin wall, have this share in a second direction. */
const SECOND_DIRECTION = 0.2;
/** A Robin condition with α R / μ below this barely disturbs u. */
const FEEBLE = 0.01;

const AXES = [0, 1, 2];

/** Calls `f` with the position and the normal at each point of some patches, and returns the mean of its values. */
function meansOver(
  { lower, spacing }: Grid,
  patches: readonly Patch[],
  f: (x: number[], n: Float64Array) => ArrayLike<number>,
): number[] {
  const sums: number[] = [];
  let area = 0;
  for (const { points } of patches) {
    points.read(({ data, stride, count }) => {
    for (let at = 0; at < count * stride; at += stride) {
      const values = f(
        AXES.map((axis) => lower[axis] + spacing[axis] * data[at + axis]),
        data.subarray(at + 4, at + 7),
      );
      for (let k = 0; k < values.length; k++) sums[k] = (sums[k] ?? 0) + data[at + 3] * values[k];
      area += data[at + 3];
    }});
  }
  return sums.map((sum) => sum / area);
}

function meanNormalLength(patches: readonly Patch[]): number {
  let [area, x, y, z] = [0, 0, 0, 0];
  for (const { points } of patches) {
    points.read(({ data, stride, count }) => {
    for (let at = 0; at < count * stride; at += stride) {
      area += data[at + 3];
      x += data[at + 3] * data[at + 4];
      y += data[at + 3] * data[at + 5];
      z += data[at + 3] * data[at + 6];
    }});
  }
  return Math.hypot(x, y, z) / area;
}

/** The hole, or the length of a thin bore, that these patches enclose. */
function holeWithin(grid: Grid, patches: readonly Patch[]): Omit<Hole, 'h'> | undefined {
  if (!(meanNormalLength(patches) < CLOSED)) return undefined;
  const centre = meansOver(grid, patches, (x) => x);
  const normals = meansOver(grid, patches, (_, n) => AXES.flatMap((i) => AXES.map((j) => n[i] * n[j])));
  const directions = symmetricEigen(smallMatrix(3, 3, (i, j) => normals[3 * i + j])).values.sort();
  // The normals point out of the domain, and so towards the centre of a hole.
  const [radius, spread] = meansOver(grid, patches, (x, n) => {
    const offset = AXES.map((axis) => x[axis] - centre[axis]);
    return [
      -AXES.reduce((sum, axis) => sum + offset[axis] * n[axis], 0),
      normals.reduce((sum, share, at) => sum + share * offset[at % 3] * offset[Math.floor(at / 3)], 0),
    ];
  });
  const compact = radius > 0 && spread < 4 * radius ** 2;
  return directions[1] > SECOND_DIRECTION && compact ? { centre, radius } : undefined;
}

/** A hole in the domain that is too small for its cells, unless no flux passes through it. */
export function unresolvedHole(fluxes: Fluxes): Hole | undefined {
  const { space, equation } = fluxes;
  const { grid, basis, rules } = space;
  const letsThrough = (condition?: Condition): boolean =>
    condition !== undefined &&
    !(condition.kind === 'neumann' && condition.value.every(({ constant }) => constant === 0));
  const patches =
    rules?.patches.filter(
      ({ side, axis }) => side >= DOMAIN_SIDE && axis < 0 && letsThrough(equation.conditions[side]),
    ) ?? [];
  const sides = grid.spacing.slice(0, grid.dimension);
  const aspect = Math.max(...sides) / Math.min(...sides);
  const position = ({ points }: Patch, axis: number): number => grid.spacing[axis] * points.position(axis);
  patches.sort((a, b) => position(a, 0) - position(b, 0));
  for (const [index, patch] of patches.entries()) {
    if (!(meanNormalLength([patch]) < TURNING)) continue;
    const h = patch.h * aspect;
    const within = (other: Patch | undefined, axis: number): boolean =>
      other !== undefined && Math.abs(position(other, axis) - position(patch, axis)) <= h;
    let [first, last] = [index, index];
    while (within(patches[first - 1], 0)) first--;
    while (within(patches[last + 1], 0)) last++;
    const near = patches.slice(first, last + 1).filter((other) => within(other, 1) && within(other, 2));
    // Another boundary may pass close by, so the patch is tried alone too.
    const hole = holeWithin(grid, [patch]) ?? holeWithin(grid, near);
    if (!hole || hole.radius * basis.order ** 2 >= LEAST_RADIUS * h) continue;
    const condition = equation.conditions[patch.side]!;
    const alpha = condition.alpha?.[space.phaseOf(patch.inner)].constant ?? Infinity;
    const drains = condition.value.some(({ constant }) => constant !== 0);
    if (drains || alpha * hole.radius > FEEBLE * fluxes.mu(patch.inner)) return { ...hole, h };
  }
  return undefined;
}

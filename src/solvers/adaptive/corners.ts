// u can be singular only where the geometry has an edge or a corner, or at a point source. Knowing those places, one step
// can refine towards them by many levels, at a few cells per level.
import { narrow, operandsOf, VOID, type Choice, type Surface } from '../../geometry/formula.js';
import type { Region } from '../../geometry/region.js';
import { clearSign } from '../../geometry/sampling.js';
import type { Grid } from '../../mesh/grid.js';

/** A level set has a kink, or bends within a region, if its second differences are this share of its first. */
const BENT = 0.3;
/** Two normals differ if the sine of their angle exceeds this. */
const ASKEW = 0.3;

/** What is left of the geometry on a region. */
export function narrowTo(choices: readonly Choice[], region: Region, dimension: number): readonly Choice[] {
  if (choices.length === 1) return choices;
  return narrow(choices, (surface) => {
    const sign = clearSign(surface as Surface, region, dimension);
    return sign === 0 ? undefined : sign < 0;
  });
}

/** Whether a region's centre is outside the domain. */
export function isVoidAt(choices: readonly Choice[], { lower, width }: Region): boolean {
  const [x, y, z] = [0, 1, 2].map((axis) => lower[axis] + 0.4629 * width[axis]);
  return narrow(choices, (surface) => (surface as Surface).at(x, y, z) < 0).at(-1)!.phase === VOID;
}

/** A surface's normal on a region; 'bent' if it has no single one; and nothing if it does not come near. */
function normalOn(
  { at }: Surface,
  { lower, width }: Region,
  dimension: number,
): number[] | 'bent' | undefined {
  const values = Array.from({ length: 3 ** dimension }, (_, node) => {
    const [x, y, z] = [1, 3, 9].map(
      (stride, axis) => lower[axis] + (width[axis] * (Math.floor(node / stride) % 3)) / 2,
    );
    return at(x, y, z);
  });
  const [low, high, middle] = [Math.min(...values), Math.max(...values), values.length >> 1];
  if (low > 0.3 * (high - low) || high < -0.3 * (high - low) || low === high) return undefined;
  const isBent = values.some(
    (value, node) => Math.abs(value + values[2 * middle - node] - 2 * values[middle]) > BENT * (high - low),
  );
  if (isBent) return 'bent';
  const slopes = [1, 3, 9]
    .slice(0, dimension)
    .map((stride) => values[middle + stride] - values[middle - stride]);
  return slopes.map((slope) => slope / Math.hypot(...slopes));
}

/** Whether two of the surfaces and the sides of the box meet at an angle in or beside a region, or one has a kink there. */
export function hasCorner(
  choices: readonly Choice[],
  region: Region,
  { dimension, cells, periodic }: Grid,
): boolean {
  const normals: number[][] = [];
  for (let axis = 0; axis < dimension; axis++) {
    if (
      !periodic[axis] &&
      (region.lower[axis] === 0 || region.lower[axis] + region.width[axis] === cells[axis])
    )
      normals.push(Array.from({ length: dimension }, (_, k) => Number(k === axis)));
  }
  // A kink on a side of the region shows only from beyond it.
  const lower = [0, 1, 2].map((axis) => Math.max(0, region.lower[axis] - region.width[axis] / 4));
  const width = lower.map(
    (start, axis) => Math.min(cells[axis], region.lower[axis] + 1.25 * region.width[axis]) - start,
  );
  for (const surface of choices.length > 1 ? operandsOf(choices) : []) {
    const normal = normalOn(surface as Surface, { lower, width }, dimension);
    if (normal === 'bent') return true;
    if (normal) normals.push(normal);
  }
  const cosine = (a: number[], b: number[]): number =>
    a.reduce((sum, value, axis) => sum + value * b[axis], 0);
  return normals.some((normal) => 1 - cosine(normal, normals[0]) ** 2 > ASKEW ** 2);
}

// Data that vary too fast for the mesh are integrated wrongly. A cheap sign of roughness picks the few cells or faces on
// which to check that.
import type { Box, Grid } from '../../mesh/grid.js';
import type { Points } from '../../mesh/point-set.js';
import type { Extent, Shortfall } from './cubature.js';

/** A cell or a face on which a field may be integrated wrongly. */
export interface Suspect {
  readonly element: number;
  /** The field's name. */
  readonly argument: string;
  /** Large for the likeliest. */
  readonly roughness: number;
  examine(): Shortfall;
}

/** One datum of a problem. */
export interface Survey {
  /** The roughest first. */
  readonly suspects: readonly Suspect[];
  /** About the integral of its magnitude, without any offset that has no effect. */
  size(): number;
}

/** Keeps the `most` roughest of many candidates. */
export class Roughest {
  private list: Suspect[] = [];
  private threshold = 0;

  constructor(private readonly most: number) {}

  admits(roughness: number): boolean {
    return roughness > this.threshold;
  }

  add(suspect: Suspect): void {
    if (this.list.push(suspect) < 2 * this.most) return;
    this.list = this.sorted();
    this.threshold = this.list.at(-1)!.roughness;
  }

  sorted(): Suspect[] {
    return this.list.sort((a, b) => b.roughness - a.roughness).slice(0, this.most);
  }
}

/** Unrelated weights for the top mode along each axis, so that no symmetry of the data makes them cancel. */
export const TOP_MODE_WEIGHTS = [1, 0.77, 0.59];

export function extentOf({ lower, spacing, dimension }: Grid, box: Box, flatAxis = -1): Extent {
  return {
    lower: lower.map((start, axis) => start + spacing[axis] * box.lower[axis]),
    width: spacing.map((side, axis) => (axis < dimension && axis !== flatAxis ? side * box.width[axis] : 0)),
  };
}

/** A step between neighbouring points: this share of the values' range, within this share of the rule's extent. */
const STEP = 0.5;
const NEAR = 0.3;

/** A rule on a cut element or face cannot be refined, so its error is judged by the steps in its own samples. */
export function shortfallOfRule(
  { lower, spacing }: Grid,
  { data, stride, count }: Points,
  samples: Float64Array,
): Shortfall {
  const distance = (a: number, b: number, from: number): number =>
    Math.sqrt(
      (data[a + from] - data[b + from]) ** 2 +
        (data[a + from + 1] - data[b + from + 1]) ** 2 +
        (data[a + from + 2] - data[b + from + 2]) ** 2,
    );
  let [low, high, extent] = [Infinity, -Infinity, 0];
  for (let q = 0; q < count; q++) {
    low = Math.min(low, samples[q]);
    high = Math.max(high, samples[q]);
    extent = Math.max(extent, distance(0, stride * q, 0));
  }
  let [doubt, steepest, worst] = [0, 0, 0];
  for (let q = 1, at = stride; q < count; q++, at += stride) {
    const step = Math.abs(samples[q] - samples[q - 1]);
    // Data that depend on the normal jump at a corner, where the rule has a break of its own.
    const atCorner = stride > 4 && distance(at, at - stride, 4) > NEAR;
    if (step <= STEP * (high - low) || distance(at, at - stride, 0) > NEAR * extent || atCorner) continue;
    doubt += (step * (data[at + 3] + data[at + 3 - stride])) / 4;
    if (step > steepest) [steepest, worst] = [step, at];
  }
  return { missed: 0, doubt, place: lower.map((start, axis) => start + spacing[axis] * data[worst + axis]) };
}

// A callback offers no bounds, so each region is judged by its values at Chebyshev nodes.
import { maxAbs } from '../dense/small-matrix.js';
import { chebyshevInterpolation } from './chebyshev.js';
import { Polynomial } from './polynomial.js';
import type { Region } from './region.js';

/** A function of position in grid units. */
export type LevelSet = (x: number, y: number, z: number) => number;

export function forEachNode(
  counts: readonly number[],
  visit: (x: number, y: number, z: number) => void,
): void {
  const [x, y, z] = counts.map((count) => chebyshevInterpolation(count).nodes);
  for (const zk of z) for (const yj of y) for (const xi of x) visit(xi, yj, zk);
}

/** The sign of a level set that is clearly far from zero on the region, or else 0. Most cells end here. */
export function clearSign(levelSet: LevelSet, { lower, width }: Region, dimension: number): number {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < (dimension === 3 ? 3 : 1); k++) {
    for (let j = 0; j < 3; j++) {
      for (let i = 0; i < 3; i++) {
        const value = levelSet(
          lower[0] + (i * width[0]) / 2,
          lower[1] + (j * width[1]) / 2,
          lower[2] + (k * width[2]) / 2,
        );
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
  }
  const margin = 1.5 * (high - low);
  return high < -margin ? -1 : low >= margin ? 1 : 0;
}

/** A level set on a region, at one resolution. */
export class Samples {
  readonly counts: number[];
  readonly values: Float64Array;
  readonly interpolant: Polynomial;
  readonly low: number;
  readonly high: number;
  /** Per axis, the size of the last two coefficients: an estimate of the interpolation error. */
  readonly tails: number[];

  constructor(
    levelSet: LevelSet,
    readonly region: Region,
    dimension: number,
    count: number,
  ) {
    const { lower, width } = region;
    this.counts = [count, count, dimension === 3 ? count : 1];
    const values = (this.values = new Float64Array(count ** dimension));
    let at = 0;
    forEachNode(this.counts, (x, y, z) => {
      values[at++] = levelSet(
        lower[0] + (width[0] * (x + 1)) / 2,
        lower[1] + (width[1] * (y + 1)) / 2,
        lower[2] + (width[2] * (z + 1)) / 2,
      );
    });
    let low = Infinity;
    let high = -Infinity;
    for (let node = 0; node < values.length; node++) {
      if (values[node] < low) low = values[node];
      if (values[node] > high) high = values[node];
    }
    [this.low, this.high] = [low, high];
    this.interpolant = Polynomial.interpolate(region, this.counts, values);
    const tails = (this.tails = [0, 0, 0]);
    const { coefficients } = this.interpolant;
    for (let axis = 0, stride = 1; axis < dimension; axis++, stride *= count) {
      for (let start = (count - 2) * stride; start < values.length; start += count * stride) {
        tails[axis] = Math.max(tails[axis], maxAbs(coefficients.subarray(start, start + 2 * stride)));
      }
    }
  }

  get tail(): number {
    return Math.max(...this.tails);
  }

  get variation(): number {
    return this.high - this.low;
  }

  /** The sign, if no dip between the nodes can change it; or else 0. */
  get sign(): number {
    const margin = (1.5 * this.variation) / (this.counts[0] - 1) + 4 * this.tail;
    return this.high < -margin ? -1 : this.low > margin ? 1 : 0;
  }
}

// A callback offers no bounds, so each region is judged by its values at Chebyshev nodes.
import { chebyshevInterpolation, zeros } from './chebyshev.js';
import type { Surface } from './formula.js';
import { Polynomial } from './polynomial.js';
import { coordinateAt, type Region } from './region.js';

/** The sign of a level set that is clearly far from zero on the region, or else 0. Most cells end here. */
export function clearSign({ at, signOn, isMask }: Surface, region: Region, dimension: number): number {
  if (signOn) return signOn(region);
  const { lower, width } = region;
  if (isMask)
    return at(lower[0] + width[0] / 2, lower[1] + width[1] / 2, lower[2] + width[2] / 2) < 0 ? -1 : 1;
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < (dimension === 3 ? 3 : 1); k++) {
    for (let j = 0; j < 3; j++) {
      for (let i = 0; i < 3; i++) {
        const value = at(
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

/** The level set at a point of the reference cube [−1, 1]³. */
export function valueAt({ at }: Surface, region: Region, x: number, y: number, z: number): number {
  return at(coordinateAt(region, 0, x), coordinateAt(region, 1, y), coordinateAt(region, 2, z));
}

/** A level set on a region, at one resolution. */
export class NodeValues {
  readonly counts: number[];
  readonly values: number[];
  readonly coefficients: readonly number[];
  readonly low: number;
  readonly high: number;
  /** The size of the last two coefficients along the axis where that is largest: an estimate of the interpolation error. */
  readonly tail: number = 0;
  readonly roughestAxis: number = 0;

  constructor(
    surface: Surface,
    readonly region: Region,
    dimension: number,
    count: number,
  ) {
    this.counts = [count, count, dimension === 3 ? count : 1];
    const values = (this.values = zeros(count ** dimension));
    const { nodes } = chebyshevInterpolation(count);
    const { at: levelSet } = surface;
    const x = zeros(count);
    const y = zeros(count);
    const z = zeros(count);
    for (let i = 0; i < count; i++) {
      x[i] = coordinateAt(region, 0, nodes[i]);
      y[i] = coordinateAt(region, 1, nodes[i]);
      z[i] = coordinateAt(region, 2, nodes[i]);
    }
    let low = Infinity;
    let high = -Infinity;
    for (let k = 0, at = 0; k < this.counts[2]; k++) {
      for (let j = 0; j < count; j++) {
        for (let i = 0; i < count; i++) {
          const value = (values[at++] = levelSet(x[i], y[j], z[k]));
          if (value < low) low = value;
          if (value > high) high = value;
        }
      }
    }
    this.low = low;
    this.high = high;
    const coefficients = (this.coefficients = Polynomial.coefficientsFrom(this.counts, values));
    for (let axis = 0, stride = 1; axis < dimension; axis++, stride *= count) {
      for (let start = (count - 2) * stride; start < values.length; start += count * stride) {
        for (let at = start; at < start + 2 * stride; at++) {
          if (Math.abs(coefficients[at]) <= this.tail) continue;
          this.tail = Math.abs(coefficients[at]);
          this.roughestAxis = axis;
        }
      }
    }
  }

  get variation(): number {
    return this.high - this.low;
  }

  /** The sign, if no dip between the nodes can change it; or else 0. */
  get sign(): number {
    const margin = (1.5 * this.variation) / (this.counts[0] - 1) + 4 * this.tail;
    return this.high < -margin ? -1 : this.low > margin ? 1 : 0;
  }

  /** The size of its rounding errors. `reach` has the largest coordinate along each axis. */
  noise(reach: readonly number[]): number {
    let fromPosition = 0;
    for (let axis = 0, stride = 1; axis < 3 && this.counts[axis] > 1; stride *= this.counts[axis++])
      fromPosition += (2 * Math.abs(this.coefficients[stride]) * reach[axis]) / this.region.width[axis];
    return 2 * Number.EPSILON * (Math.max(-this.low, this.high) + fromPosition);
  }
}

const NOISE_PROBES = [
  [-0.83, -0.61, -0.77],
  [0.71, -0.37, 0.59],
  [-0.17, 0.79, 0.29],
];
const PROBE_STEP = [0.0031, 0.0023, 0.0027];

/** How much a level set jitters over very short distances, as one in single precision does. A kink does so in few places. */
export function jitter(surface: Surface, region: Region): number {
  const sizes = NOISE_PROBES.map(([x, y, z]) => {
    let values = Array.from({ length: 12 }, (_, step) =>
      valueAt(surface, region, x + step * PROBE_STEP[0], y + step * PROBE_STEP[1], z + step * PROBE_STEP[2]),
    );
    for (let order = 0; order < 4; order++) values = values.slice(1).map((value, at) => value - values[at]);
    return Math.max(...values.map(Math.abs));
  });
  return sizes.sort((a, b) => a - b)[1];
}

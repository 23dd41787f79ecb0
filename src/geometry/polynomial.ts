import { smallMatrix, times } from '../dense/small-matrix.js';
import {
  chebyshevInterpolation,
  chebyshevSlopes,
  chebyshevValues,
  contract,
  differentiate,
  mapIndex,
  zeros,
  type Series,
} from './chebyshev.js';
import type { Region } from './region.js';

const AXES = [0, 1, 2];
const MOST_TERMS = 13;
const values = Array.from({ length: 4 }, () => new Float64Array(MOST_TERMS));

/** What a polynomial stands for. Two with one `source` are the same function to rounding, on whichever regions. */
export interface Origin {
  readonly source: object;
  /** Values below this are rounding. */
  readonly noise: number;
  /** By how much it may differ from the level set. */
  readonly error: number;
}

/** A tensor-product Chebyshev series on a region. It does not depend on an axis whose count is 1. */
export class Polynomial {
  private swingFound = -1;
  private derivatives?: Polynomial[] = undefined;
  private series?: Series = undefined;
  /** The coefficients with the slowest coordinate of the last line put in. */
  private slice?: number[] = undefined;
  /** The same for the derivative along that axis, once a gradient has needed it. */
  private slopeSlice?: number[] = undefined;
  private hasSlopeSlice = false;
  private sliceAxis = -1;
  private sliceCoordinate = NaN;

  constructor(
    readonly region: Region,
    readonly counts: readonly number[],
    readonly coefficients: readonly number[],
    readonly origin: Origin,
  ) {}

  /** The coefficients of the interpolant of values at the Chebyshev nodes. */
  static coefficientsFrom(counts: readonly number[], samples: readonly number[]): readonly number[] {
    for (let axis = 0, inner = 1; axis < 3; inner *= counts[axis++])
      if (counts[axis] > 1)
        samples = mapIndex(chebyshevInterpolation(counts[axis]).toCoefficients, samples, inner);
    return samples;
  }

  /** It stays within this of its first coefficient. The bound is exact for a plane. */
  get swing(): number {
    if (this.swingFound >= 0) return this.swingFound;
    let swing = 0;
    for (let at = 1; at < this.coefficients.length; at++) swing += Math.abs(this.coefficients[at]);
    return (this.swingFound = swing);
  }

  get mayVanish(): boolean {
    return Math.abs(this.coefficients[0]) < this.swing;
  }

  /** The part of the swing that is due to the linear terms. */
  get linearSwing(): number {
    return Math.abs(this.slope(0)) + Math.abs(this.slope(1)) + Math.abs(this.slope(2));
  }

  /** The size of the terms beyond the linear ones, relative to those. */
  get nonlinearity(): number {
    const { swing, linearSwing } = this;
    return swing > (1 + 1e-14) * linearSwing ? swing / linearSwing - 1 : 0;
  }

  /** The coefficient of T₁ along an axis. */
  slope(axis: number): number {
    return this.counts[axis] > 1 ? this.coefficients[this.stride(axis)] : 0;
  }

  /** Σ |coefficient| · weight(its three indices) */
  weigh(weight: (i: number, j: number, k: number) => number): number {
    const { 0: nx, 1: ny, 2: nz } = this.counts;
    let sum = 0;
    for (let k = 0, at = 0; k < nz; k++)
      for (let j = 0; j < ny; j++)
        for (let i = 0; i < nx; i++) sum += Math.abs(this.coefficients[at++]) * weight(i, j, k);
    return sum;
  }

  /** With the least counts that hold all its coefficients above `floor`. Those below are dropped. */
  chopped(floor: number): Polynomial {
    const { 0: nx, 1: ny, 2: nz } = this.counts;
    const counts = [1, 1, 1];
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        for (let i = 0; i < nx; i++) {
          if (Math.abs(this.coefficients[at++]) <= floor) continue;
          if (i >= counts[0]) counts[0] = i + 1;
          if (j >= counts[1]) counts[1] = j + 1;
          if (k >= counts[2]) counts[2] = k + 1;
        }
      }
    }
    const kept = this.resized(counts);
    for (let at = 1; at < kept.length; at++) if (Math.abs(kept[at]) <= floor) kept[at] = 0;
    return new Polynomial(this.region, counts, kept, this.origin);
  }

  /** The nearest plane, which no longer agrees with the polynomials of neighbouring regions. */
  linearised(): Polynomial {
    const coefficients = [this.coefficients[0], this.slope(0), this.slope(1), 0, this.slope(2), 0, 0, 0];
    const { noise, error } = this.origin;
    const origin = { source: coefficients, noise, error: error + this.swing - this.linearSwing };
    return new Polynomial(this.region, [2, 2, 2], coefficients, origin).chopped(noise / 2);
  }

  derivative(axis: number): Polynomial {
    const count = this.counts[axis];
    return ((this.derivatives ??= [])[axis] ??= new Polynomial(
      this.region,
      this.countsWith(axis, Math.max(1, count - 1)),
      differentiate(this.coefficients, count, this.stride(axis), 2 / this.region.width[axis]),
      this.origin,
    ));
  }

  /** With one coordinate fixed. */
  restricted(axis: number, coordinate: number): Polynomial {
    if (this.counts[axis] === 1) return this;
    const result = zeros(this.coefficients.length / this.counts[axis]);
    this.contract(this.coefficients, this.stride(axis), axis, coordinate, result);
    return new Polynomial(this.region, this.countsWith(axis, 1), result, this.origin);
  }

  /** The same polynomial as a series on another region, or itself if that differs only along axes that do not matter to it. */
  on(region: Region, always = false): Polynomial {
    let { coefficients } = this;
    const own = this.region;
    for (let axis = 0; axis < 3; axis++) {
      const count = this.counts[axis];
      if (count === 1 || (region.lower[axis] === own.lower[axis] && region.width[axis] === own.width[axis]))
        continue;
      const change = changeOfInterval(
        count,
        this.reference(axis, region.lower[axis]),
        region.width[axis] / own.width[axis],
      );
      coefficients = mapIndex(change, coefficients, this.stride(axis));
    }
    const isSame = coefficients === this.coefficients && (!always || region === own);
    return isSame ? this : new Polynomial(region, this.counts, coefficients, this.origin);
  }

  /** a · this + b · other, for two series on one region. */
  combined(a: number, other: Polynomial, b: number): Polynomial {
    const counts = AXES.map((axis) => Math.max(this.counts[axis], other.counts[axis]));
    const [sum, second] = [this.resized(counts), other.resized(counts)];
    for (let at = 0; at < sum.length; at++) sum[at] = a * sum[at] + b * second[at];
    const noise = Math.abs(a) * this.origin.noise + Math.abs(b) * other.origin.noise;
    return new Polynomial(this.region, counts, sum, { source: sum, noise, error: 0 });
  }

  /**
   * The series along the line through `point` in the direction of `axis`. The next call overwrites it. Lines that share
   * their coordinate along `slowest` share most of the work.
   */
  line(axis: number, point: Float64Array, slowest = axis === 2 ? 1 : 2): Series {
    const { counts } = this;
    const middle = 3 - axis - slowest;
    if (this.series?.length !== counts[axis]) this.series = zeros(counts[axis]);
    let plane = this.coefficients;
    if (counts[slowest] > 1) {
      if (this.sliceAxis !== slowest) this.slice = zeros(plane.length / counts[slowest]);
      if (this.sliceAxis !== slowest || this.sliceCoordinate !== point[slowest]) {
        this.sliceAxis = slowest;
        this.sliceCoordinate = point[slowest];
        this.hasSlopeSlice = false;
        this.contract(plane, this.stride(slowest), slowest, point[slowest], this.slice!);
      }
      plane = this.slice!;
    }
    this.contract(plane, middle > axis ? counts[axis] : 1, middle, point[middle], this.series);
    return this.series;
  }

  /** Writes the gradient at a point of the last `line`, whose axes are given again. */
  gradientOnLine(axis: number, point: Float64Array, slowest: number, gradient: Float64Array): void {
    const { counts, region } = this;
    const middle = 3 - axis - slowest;
    const plane = counts[slowest] > 1 ? this.slice! : this.coefficients;
    if (counts[slowest] > 1 && !this.hasSlopeSlice) {
      if (this.slopeSlice?.length !== plane.length) this.slopeSlice = zeros(plane.length);
      chebyshevSlopes(this.reference(slowest, point[slowest]), counts[slowest], values[0]);
      contract(this.coefficients, this.stride(slowest), values[0], counts[slowest], this.slopeSlice);
      this.hasSlopeSlice = true;
    }
    const slopePlane = counts[slowest] > 1 ? this.slopeSlice! : plane;
    const first = Math.min(axis, middle);
    const second = Math.max(axis, middle);
    const { 0: x, 1: y, 2: xSlopes, 3: ySlopes } = values;
    const nx = counts[first];
    const ny = counts[second];
    chebyshevValues(this.reference(first, point[first]), nx, x);
    chebyshevSlopes(this.reference(first, point[first]), nx, xSlopes);
    chebyshevValues(this.reference(second, point[second]), ny, y);
    chebyshevSlopes(this.reference(second, point[second]), ny, ySlopes);
    gradient[0] = gradient[1] = gradient[2] = 0;
    for (let j = 0, at = 0; j < ny; j++) {
      let value = 0;
      let slope = 0;
      let across = 0;
      for (let i = 0; i < nx; i++, at++) {
        value += x[i] * plane[at];
        slope += xSlopes[i] * plane[at];
        across += x[i] * slopePlane[at];
      }
      gradient[first] += slope * y[j];
      gradient[second] += value * ySlopes[j];
      gradient[slowest] += across * y[j];
    }
    for (let k = 0; k < 3; k++) gradient[k] *= counts[k] > 1 ? 2 / region.width[k] : 0;
  }

  /** Frees what `line` and `derivative` have kept. */
  forget(): void {
    this.slice = this.slopeSlice = this.series = this.derivatives = undefined;
    this.sliceAxis = -1;
  }

  at(point: Float64Array): number {
    const { counts, coefficients } = this;
    for (let axis = 0; axis < 3; axis++)
      chebyshevValues(this.reference(axis, point[axis]), counts[axis], values[axis]);
    const { 0: x, 1: y, 2: z } = values;
    const { 0: nx, 1: ny, 2: nz } = counts;
    let sum = 0;
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        let along = 0;
        for (let i = 0; i < nx; i++) along += x[i] * coefficients[at++];
        sum += along * y[j] * z[k];
      }
    }
    return sum;
  }

  /** Puts a coordinate into a tensor of coefficients, in which those along its axis are `inner` apart. */
  private contract(
    tensor: readonly number[],
    inner: number,
    axis: number,
    coordinate: number,
    result: number[],
  ): void {
    chebyshevValues(this.reference(axis, coordinate), this.counts[axis], values[0]);
    contract(tensor, inner, values[0], this.counts[axis], result);
  }

  private stride(axis: number): number {
    return axis === 0 ? 1 : axis === 1 ? this.counts[0] : this.counts[0] * this.counts[1];
  }

  private countsWith(axis: number, count: number): number[] {
    const counts = this.counts.slice();
    counts[axis] = count;
    return counts;
  }

  private reference(axis: number, coordinate: number): number {
    return (2 * (coordinate - this.region.lower[axis])) / this.region.width[axis] - 1;
  }

  private resized(counts: readonly number[]): number[] {
    const own = this.counts;
    const result = zeros(counts[0] * counts[1] * counts[2]);
    for (let k = 0; k < counts[2] && k < own[2]; k++) {
      for (let j = 0; j < counts[1] && j < own[1]; j++) {
        for (let i = 0; i < counts[0] && i < own[0]; i++)
          result[i + counts[0] * (j + counts[1] * k)] = this.coefficients[i + own[0] * (j + own[1] * k)];
      }
    }
    return result;
  }
}

type Change = ReturnType<typeof times>;
const halfChanges: Change[] = [];

/** From a series on [−1, 1] to the same function on [start, start + 2 ratio]. */
function changeOfInterval(count: number, start: number, ratio: number): Change {
  const compute = (): Change => {
    const { nodes, toCoefficients } = chebyshevInterpolation(count);
    const atNodes = smallMatrix(count, count, (node, k) => {
      chebyshevValues(start + ratio * (nodes[node] + 1), k + 1, values[0]);
      return values[0][k];
    });
    return times(toCoefficients, atNodes);
  };
  const isHalf = ratio === 0.5 && (start === -1 || start === 0);
  return isHalf ? (halfChanges[2 * count + start] ??= compute()) : compute();
}

import { applyAlong, applyKronecker, smallMatrix, times, type SmallMatrix } from '../dense/small-matrix.js';
import { chebyshevInterpolation, chebyshevValues, differentiation } from './chebyshev.js';
import type { Region } from './region.js';

const AXES = [0, 1, 2];
const MOST_TERMS = 17;
const values = AXES.map(() => new Float64Array(MOST_TERMS));

/** A tensor-product Chebyshev series on a region. It does not depend on an axis whose count is 1. */
export class Polynomial {
  private readonly derivatives: Polynomial[] = [];
  private slice?: { axis: number; coordinate: number; polynomial: Polynomial };
  private lastFirst = NaN;
  private lastSecond = NaN;
  private series?: Float64Array;

  constructor(
    readonly region: Region,
    readonly counts: readonly number[],
    readonly coefficients: Float64Array,
  ) {}

  /** The interpolant of values at the Chebyshev nodes. */
  static interpolate(region: Region, counts: readonly number[], samples: Float64Array): Polynomial {
    return new Polynomial(
      region,
      counts,
      applyKronecker(
        counts.map((count) => chebyshevInterpolation(count).toCoefficients),
        samples,
      ),
    );
  }

  /** centre + slopes · t, for t in [−1, 1]³. */
  static plane(region: Region, centre: number, slopes: readonly number[]): Polynomial {
    return new Polynomial(
      region,
      [2, 2, 2],
      Float64Array.of(centre, slopes[0], slopes[1], 0, slopes[2], 0, 0, 0),
    );
  }

  /** Bounds on the region. They are exact for a plane. */
  get range(): [number, number] {
    let swing = 0;
    for (let at = 1; at < this.coefficients.length; at++) swing += Math.abs(this.coefficients[at]);
    return [this.coefficients[0] - swing, this.coefficients[0] + swing];
  }

  /** The coefficient of T₁ along an axis. */
  slope(axis: number): number {
    const [nx, ny] = this.counts;
    return this.counts[axis] > 1 ? this.coefficients[[1, nx, nx * ny][axis]] : 0;
  }

  /** Σ |coefficient| · weight(its three indices) */
  weigh(weight: (i: number, j: number, k: number) => number): number {
    const [nx, ny, nz] = this.counts;
    let sum = 0;
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++)
        for (let i = 0; i < nx; i++) sum += Math.abs(this.coefficients[at++]) * weight(i, j, k);
    }
    return sum;
  }

  /** Without the coefficients below `noise`, and with the counts that are then needed. */
  chopped(noise: number): Polynomial {
    const [nx, ny] = this.counts;
    const counts = [1, 1, 1];
    const kept = this.coefficients.map((value, at) => {
      if (at > 0 && Math.abs(value) <= noise) return 0;
      counts[0] = Math.max(counts[0], (at % nx) + 1);
      counts[1] = Math.max(counts[1], (Math.floor(at / nx) % ny) + 1);
      counts[2] = Math.max(counts[2], Math.floor(at / (nx * ny)) + 1);
      return value;
    });
    return new Polynomial(this.region, this.counts, kept).resized(counts);
  }

  derivative(axis: number): Polynomial {
    if (!this.derivatives[axis]) {
      const matrix = differentiation(this.counts[axis]);
      matrix.values.forEach((value, at) => (matrix.values[at] = (2 * value) / this.region.width[axis]));
      this.derivatives[axis] = this.mapped(axis, matrix, this.region);
    }
    return this.derivatives[axis];
  }

  /** With one coordinate fixed. */
  restricted(axis: number, coordinate: number): Polynomial {
    const coefficients = this.contract(
      axis,
      coordinate,
      new Float64Array(this.coefficients.length / this.counts[axis]),
    );
    return new Polynomial(this.region, this.counts.with(axis, 1), coefficients);
  }

  /** The same polynomial as a series on another region. */
  on(region: Region): Polynomial {
    return AXES.reduce<Polynomial>(
      (polynomial, axis) => {
        const count = this.counts[axis];
        if (
          count === 1 ||
          (region.lower[axis] === this.region.lower[axis] && region.width[axis] === this.region.width[axis])
        )
          return polynomial;
        const { nodes, toCoefficients } = chebyshevInterpolation(count);
        const [start, ratio] = [
          this.reference(axis, region.lower[axis]),
          region.width[axis] / this.region.width[axis],
        ];
        const atNodes = smallMatrix(count, count, (node, k) => {
          chebyshevValues(start + ratio * (nodes[node] + 1), k + 1, values[0]);
          return values[0][k];
        });
        return polynomial.mapped(axis, times(toCoefficients, atNodes), region);
      },
      new Polynomial(region, this.counts, this.coefficients),
    );
  }

  /** a · this + b · other, for two series on one region. */
  combined(a: number, other: Polynomial, b: number): Polynomial {
    const counts = AXES.map((axis) => Math.max(this.counts[axis], other.counts[axis]));
    const second = other.resized(counts).coefficients;
    return new Polynomial(
      this.region,
      counts,
      this.resized(counts).coefficients.map((value, at) => a * value + b * second[at]),
    );
  }

  /** The series along the line through `point` in the direction of `axis`. The next call overwrites it. */
  line(axis: number, point: Float64Array): Float64Array {
    const first = axis === 0 ? 1 : 0;
    const second = axis === 2 ? 1 : 2;
    if (this.series?.length !== this.counts[axis]) this.series = new Float64Array(this.counts[axis]);
    if (this.counts[first] === 1) return this.contract(second, point[second], this.series);
    if (this.counts[second] === 1) return this.contract(first, point[first], this.series);
    // Lines come in rows that share a coordinate, so the slice at that coordinate is kept.
    let { slice } = this;
    if (!slice || slice.axis === axis || slice.coordinate !== point[slice.axis]) {
      const fixed =
        point[first] === this.lastFirst
          ? first
          : point[second] === this.lastSecond || slice?.axis !== first
            ? second
            : first;
      if (slice?.axis === fixed)
        this.contract(fixed, (slice.coordinate = point[fixed]), slice.polynomial.coefficients);
      else
        slice = this.slice = {
          axis: fixed,
          coordinate: point[fixed],
          polynomial: this.restricted(fixed, point[fixed]),
        };
    }
    [this.lastFirst, this.lastSecond] = [point[first], point[second]];
    const along = first + second - slice.axis;
    return slice.polynomial.contract(along, point[along], this.series);
  }

  /** Frees what `line` and `derivative` have kept. */
  forget(): void {
    this.slice = undefined;
    this.derivatives.length = 0;
  }

  at(point: Float64Array): number {
    const { counts, coefficients } = this;
    for (let axis = 0; axis < 3; axis++)
      chebyshevValues(this.reference(axis, point[axis]), counts[axis], values[axis]);
    const { 0: x, 1: y, 2: z } = values;
    let sum = 0;
    const { 0: nx, 1: ny, 2: nz } = counts;
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        let along = 0;
        for (let i = 0; i < nx; i++) along += x[i] * coefficients[at++];
        sum += along * y[j] * z[k];
      }
    }
    return sum;
  }

  /** Writes the coefficients with a coordinate put in along one axis. */
  private contract(axis: number, coordinate: number, result: Float64Array): Float64Array {
    const { counts, coefficients } = this;
    const { 0: weights } = values;
    const count = counts[axis];
    chebyshevValues(this.reference(axis, coordinate), count, weights);
    const inner = axis === 0 ? 1 : axis === 1 ? counts[0] : counts[0] * counts[1];
    for (let to = 0, start = 0; start < coefficients.length; start += inner * count) {
      for (let k = 0; k < inner; k++) {
        let sum = 0;
        for (let j = 0, from = start + k; j < count; j++, from += inner)
          sum += weights[j] * coefficients[from];
        result[to++] = sum;
      }
    }
    return result;
  }

  private reference(axis: number, coordinate: number): number {
    return (2 * (coordinate - this.region.lower[axis])) / this.region.width[axis] - 1;
  }

  private resized(counts: readonly number[]): Polynomial {
    const [nx, ny, nz] = AXES.map((axis) => Math.min(counts[axis], this.counts[axis]));
    const coefficients = new Float64Array(counts[0] * counts[1] * counts[2]);
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        for (let i = 0; i < nx; i++)
          coefficients[i + counts[0] * (j + counts[1] * k)] =
            this.coefficients[i + this.counts[0] * (j + this.counts[1] * k)];
      }
    }
    return new Polynomial(this.region, counts, coefficients);
  }

  private mapped(axis: number, matrix: SmallMatrix, region: Region): Polynomial {
    const before = this.counts.slice(0, axis).reduce((a, b) => a * b, 1);
    return new Polynomial(
      region,
      this.counts.with(axis, matrix.rows),
      applyAlong(matrix, this.coefficients, before),
    );
  }
}

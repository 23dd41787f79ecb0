import { fitPlanes, type Piecewise } from './planes.js';
import type { Polynomial } from './polynomial.js';
import { best, type Region } from './region.js';
import { Samples, type LevelSet } from './sampling.js';

/** One level set on one region. */
export interface Approximation extends Piecewise {
  /** Values below this are rounding. */
  readonly noise: number;
  /** Whether it may differ from its neighbours' by more than rounding where they meet. */
  readonly inexact: boolean;
}

/** A level set that needs a smaller region. */
export interface Unresolved {
  readonly samples: Samples;
  /** Its interpolants do not converge geometrically. */
  readonly kinked: boolean;
  readonly axisToHalve: number;
}

/** What is needed to judge errors on a region. */
export interface Scales {
  readonly dimension: number;
  /** Per axis, the largest coordinate in grid units, the offset of the box included. */
  readonly reach: readonly number[];
  /** The region's size relative to its cell. */
  readonly size: number;
}

/** The volume, relative to a cell, that an approximation may misplace. */
const MISPLACED_VOLUME = 1e-14;
/** Values within this multiple of the noise count as zero, which puts a zero set that grazes a face onto it. */
const SNAP = 16;

export function constantSign(sign: number): Approximation {
  return { polynomials: [], clauses: sign < 0 ? [] : [0], noise: 0, inexact: false };
}

function noiseOf({ region, low, high, interpolant }: Samples, { reach }: Scales): number {
  const fromPosition = reach.reduce(
    (sum, far, axis) => sum + (2 * Math.abs(interpolant.slope(axis)) * far) / region.width[axis],
    0,
  );
  return 2 * Number.EPSILON * (Math.max(-low, high) + fromPosition);
}

/** The sign that a polynomial keeps on its region, but for touching zero; or else 0. */
function signOf(polynomial: Polynomial, slack: number): number {
  let [low, high] = polynomial.range;
  const axis = best([0, 1, 2], (k) => Math.abs(polynomial.slope(k)));
  const [leastSlope, mostSlope] = polynomial.derivative(axis).range;
  if (leastSlope * mostSlope > 0) {
    // A monotone polynomial takes its extremes on two faces, where the bounds are tighter.
    const ends = [0, 1].map(
      (end) =>
        polynomial.restricted(axis, polynomial.region.lower[axis] + end * polynomial.region.width[axis])
          .range,
    );
    [low, high] = [Math.min(ends[0][0], ends[1][0]), Math.max(ends[0][1], ends[1][1])];
  }
  return low >= -slack ? 1 : high <= slack ? -1 : 0;
}

/** The approximation on a part of its region, without the polynomials that keep one sign there. */
export function narrowed(
  { polynomials: all, clauses, noise, inexact }: Approximation,
  region: Region,
): Approximation {
  const polynomials: Polynomial[] = [];
  let negative = 0;
  const bits = all.map((whole, index) => {
    const polynomial = whole.on(region).chopped(noise / 2);
    const sign = signOf(polynomial, SNAP * noise);
    if (sign < 0) negative |= 1 << index;
    return sign === 0 ? 1 << (polynomials.push(polynomial) - 1) : 0;
  });
  const open = clauses.filter((clause) => (clause & negative) === 0);
  const renumbered = open.map((clause) =>
    bits.reduce((mask, bit, index) => (clause & (1 << index) ? mask | bit : mask), 0),
  );
  if (renumbered.length === 0 || renumbered.includes(0))
    return constantSign(renumbered.length === 0 ? -1 : 1);
  return { polynomials, clauses: renumbered, noise, inexact };
}

/** A polynomial or planes that match the level set on the region to rounding, if there are any. */
export function approximate(levelSet: LevelSet, region: Region, scales: Scales): Approximation | Unresolved {
  let samples!: Samples;
  let kinked = false;
  let tolerance = 0;
  for (const count of [5, 9, 13]) {
    const before = samples?.tail ?? Infinity;
    samples = new Samples(levelSet, region, scales.dimension, count);
    if (samples.sign !== 0) return constantSign(samples.sign);
    const noise = noiseOf(samples, scales);
    tolerance = Math.max(
      4 * noise,
      samples.variation * Math.min(1e-3, MISPLACED_VOLUME / scales.size ** scales.dimension),
    );
    // The error is the first term left out, which is smaller than the tail by the rate of decay.
    const decay = count === 5 ? 1 : Math.min(1, samples.tail / before);
    if (samples.tail * Math.sqrt(decay) <= tolerance) {
      const inexact = samples.tail * Math.sqrt(decay) > 1e-11 * samples.variation + 4 * noise;
      return narrowed({ polynomials: [samples.interpolant], clauses: [1], noise, inexact }, region);
    }
    kinked = decay > 0.03;
    if (count === 9 && samples.tail * decay ** 1.25 > 30 * tolerance) break;
  }
  const planes = kinked ? fitPlanes(levelSet, samples, 4 * tolerance, false) : null;
  if (planes && planes.error <= 16 * tolerance)
    return narrowed({ ...planes, noise: noiseOf(samples, scales), inexact: true }, region);
  return { samples, kinked, axisToHalve: samples.tails.indexOf(samples.tail) };
}

/** Planes for a region that may not be halved again, and whether they resemble the level set at all. */
export function lastResort(
  levelSet: LevelSet,
  region: Region,
  scales: Scales,
): { approximation: Approximation; faithful: boolean } {
  const samples = new Samples(levelSet, region, scales.dimension, 7);
  const fit = fitPlanes(levelSet, samples, 0.005 * samples.variation, true)!;
  const faithful = fit.error <= 0.15 * samples.variation && !fit.tooThin;
  return {
    approximation: narrowed({ ...fit, noise: noiseOf(samples, scales), inexact: true }, region),
    faithful,
  };
}

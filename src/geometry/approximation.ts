import { negative, type Formula, type Surface } from './formula.js';
import { Polynomial } from './polynomial.js';
import type { Region } from './region.js';
import { jitter, NodeValues } from './sampling.js';
import { signOf } from './signs.js';

/** A level set that no polynomial matches on a region. */
export interface Unresolved {
  readonly samples: NodeValues;
  /** Its interpolants do not converge geometrically. */
  readonly kinked: boolean;
}

/** What is needed to judge errors on a region. */
export interface Scales {
  readonly dimension: number;
  /** Per axis, the largest coordinate in grid units, the offset of the box included. */
  readonly reach: readonly number[];
  /** Whether about 1e-9 of a cell is accurate enough, in place of rounding. */
  readonly isLean: boolean;
  /** The region's volume relative to its cell's, as if it were a cube of its longest side. */
  readonly share: number;
}

/** The volume, relative to a cell, that an approximation may misplace. */
const MISPLACED_VOLUME = 1e-14;
/** Approximations that err by less than this share of the variation count as the level set itself. */
const NEGLIGIBLE = 1e-11;
/** The same on a lean mesh, whose quadrature is less accurate still. */
const NEGLIGIBLE_IF_LEAN = 1e-9;
/** A level set whose jitter is more than this share of its variation is not merely noisy. */
const MOST_JITTER = 1e-2;

/** Where a polynomial is negative, which may be everywhere or nowhere. Coefficients below `floor` are dropped. */
export function whereNegative(given: Polynomial, floor = given.origin.noise / 2): Formula {
  const polynomial = given.chopped(floor);
  const sign = signOf(polynomial);
  return sign === 0 ? negative(polynomial) : sign < 0;
}

/** Where a level set is negative on the region, by a polynomial that matches it to rounding, if there is one. */
export function approximate(
  surface: Surface,
  region: Region,
  { dimension, reach, share, isLean }: Scales,
): Formula | Unresolved {
  const fromSamples = (
    samples: NodeValues,
    error: number,
    floor?: number,
    noise = samples.noise(reach),
  ): Formula => {
    const origin = { source: error > 0 ? {} : surface, noise, error };
    return whereNegative(new Polynomial(region, samples.counts, samples.coefficients, origin), floor);
  };
  if (surface.degree) return fromSamples(new NodeValues(surface, region, dimension, surface.degree + 1), 0);
  let samples!: NodeValues;
  let kinked = false;
  for (let count = 5; count <= 13; count += 4) {
    const before = count > 5 ? samples.tail : Infinity;
    samples = new NodeValues(surface, region, dimension, count);
    const { sign, tail, variation } = samples;
    if (sign !== 0) return sign < 0;
    const noise = 4 * samples.noise(reach);
    const tolerance = Math.max(noise, variation * Math.min(1e-3, MISPLACED_VOLUME / share));
    // The error is the first term left out, which is smaller than the tail by the rate of decay.
    const decay = count === 5 ? 1 : Math.min(1, tail / before);
    const error = tail * Math.sqrt(decay);
    if (error <= tolerance) return fromSamples(samples, error > NEGLIGIBLE * variation + noise ? error : 0);
    if (isLean && count === 5 && tail < 2e-3 * variation) {
      const finer = new NodeValues(surface, region, dimension, 7);
      // Its error counts as rounding, so that a zero set which only touches a face leaves no slivers.
      const left = finer.tail ** 2 / tail;
      if (left < NEGLIGIBLE_IF_LEAN * variation)
        return fromSamples(finer, 0, noise / 8, Math.max(noise / 4, left));
    }
    kinked = decay > 0.03;
    // Only where rounding has overtaken the decay can the tail be as small as the jitter.
    if (count > 5 && decay > 1e-3 && tail < MOST_JITTER * variation && jitter(surface, region) > 4 * tail)
      return fromSamples(samples, tail, 2 * tail);
    if (count === 9 && tail * decay ** 1.25 > 30 * tolerance) break;
  }
  return { samples, kinked };
}

// When an error is small enough. Errors count against the solution's variation, which no offset can inflate.
import type { Spread } from './gauge.js';

/** The error may be this many times the tolerance, but more than LOOSEST only if the tolerance itself is. */
const ERROR_PER_TOLERANCE = 300;
const LOOSEST = 1e-4;
/** A solution whose variation is within this many times its error cannot be told from a constant. */
const FLAT = 10;
/** It is taken for one, once its error is this many times the tolerance, relative to its size. */
const FLAT_PER_TOLERANCE = 1e-3;
/** Storing a solution rounds it by about this. */
const RESOLUTION = 4 * Number.EPSILON;

/** Where rounding keeps the error above its target, it earns a warning past the first bound, and fails past the second. */
export const WARNING_BOUND = 5e-7;
const FAILURE_BOUND = 1e-3;

export type Verdict = 'accurate' | 'doubtful' | 'wrong';

function allowedShare(tolerance: number): number {
  return Math.min(ERROR_PER_TOLERANCE * tolerance, Math.max(LOOSEST, tolerance));
}

/** The largest error that `tolerance` allows, given the present one. */
export function allowedError(tolerance: number, error: number, { size, variation }: Spread): number {
  const asConstant = variation <= FLAT * error ? FLAT_PER_TOLERANCE * tolerance * size : 0;
  return Math.max(allowedShare(tolerance) * variation, asConstant, RESOLUTION * size);
}

/** The error relative to the variation, or to the size of a solution that is constant as far as can be told. */
export function relativeError(error: number, { size, variation }: Spread): number {
  if (error === 0) return 0;
  return error / (variation <= FLAT * Math.max(error, RESOLUTION * size) ? size : variation);
}

export function isNegligible(error: number, spread: Spread): boolean {
  return relativeError(error, spread) <= WARNING_BOUND / 10;
}

/** Whether an error is little more than that of storing the solution. */
export function isLastDigits(error: number, { size }: Spread): boolean {
  return error <= 16 * RESOLUTION * size;
}

export function verdictOn(tolerance: number, error: number, spread: Spread): Verdict {
  const relative = relativeError(error, spread);
  // The estimate of a finished solve adds rounding errors to one that may just have met its target.
  if (relative <= Math.max(WARNING_BOUND, 2 * allowedShare(tolerance))) return 'accurate';
  // A solution that sits on a large offset may still be right to many digits.
  return relative <= FAILURE_BOUND || error <= WARNING_BOUND * spread.size ? 'doubtful' : 'wrong';
}

import type { Approximation } from './approximation.js';
import type { Polynomial } from './polynomial.js';
import { best, type Region } from './region.js';

/** In place of a phase, outside the domain. */
export const VOID = -1;

/** Level set 0 is the domain and the rest are interfaces. One matters unless those before it settle the phase. */
export function isRelevant(known: readonly (Approximation | undefined)[], index: number): boolean {
  return !known
    .slice(0, index)
    .some(
      (earlier, position) =>
        earlier?.polynomials.length === 0 && earlier.clauses.length > 0 === (position === 0),
    );
}

/** A region that a few polynomials divide. Its parts are named by a mask of the polynomials that are negative. */
export class Subcell {
  readonly polynomials: Polynomial[] = [];
  /** For each polynomial, the axis along which its zero set is a height function. */
  readonly heightAxes: number[];
  readonly inexact: boolean;
  /** The level set, if the subcell has exactly one polynomial; or else −1. */
  private readonly source: number;
  /** Per level set. */
  private readonly clauses: number[][];

  constructor(
    readonly region: Region,
    levelSets: readonly Approximation[],
    readonly dimension: number,
    commonAxis?: number,
  ) {
    this.clauses = levelSets.map(({ polynomials, clauses }) => {
      const shift = this.polynomials.length;
      this.polynomials.push(...polynomials);
      return clauses.map((clause) => clause << shift);
    });
    // The factor settles ties alike for planes that differ by rounding.
    this.heightAxes = this.polynomials.map(
      (polynomial) =>
        commonAxis ?? best([0, 1, 2], (axis) => Math.abs(polynomial.slope(axis)) * (1 + axis / 97)),
    );
    this.source =
      this.polynomials.length === 1 ? levelSets.findIndex(({ polynomials }) => polynomials.length > 0) : -1;
    this.inexact = levelSets.some(({ inexact }) => inexact);
  }

  /** Whether both hold one polynomial that is the same level set to rounding. */
  agreesWith(other: Subcell): boolean {
    return !this.inexact && !other.inexact && this.source >= 0 && this.source === other.source;
  }

  maskAt(point: Float64Array): number {
    let mask = 0;
    for (let index = 0; index < this.polynomials.length; index++)
      if (this.polynomials[index].at(point) < 0) mask |= 1 << index;
    return mask;
  }

  phaseOf(mask: number): number {
    const negative = (index: number): boolean => this.clauses[index].every((clause) => (clause & mask) !== 0);
    if (!negative(0)) return VOID;
    let phase = 0;
    while (phase + 1 < this.clauses.length && !negative(phase + 1)) phase++;
    return phase;
  }
}

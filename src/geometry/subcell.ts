import type { LineFamily } from './arrangement.js';
import { holds, MARK, type Choice, type Operand } from './formula.js';
import type { Polynomial } from './polynomial.js';
import type { Region } from './region.js';

/** A mask has a bit for each. */
export const MOST_POLYNOMIALS = 24;

const ALONG_X: readonly LineFamily[] = [{ axis: 0, surfaces: 0, shadows: [] }];

/** A region that a few polynomials divide. Its parts are named by a mask of the polynomials that are negative. */
export class Subcell {
  /** The choices have no other operands than the polynomials. */
  constructor(
    readonly region: Region,
    readonly dimension: number,
    private readonly choices: readonly Choice[],
    readonly polynomials: readonly Polynomial[] = [],
    readonly families: readonly LineFamily[] = ALONG_X,
  ) {}

  /** Whether both hold one polynomial that is the same level set to rounding, with the same phases on its two sides. */
  agreesWith(other: Subcell): boolean {
    const [[own, second], [theirs, further]] = [this.polynomials, other.polynomials];
    if (!own || second || further || own.origin.source !== theirs?.origin.source) return false;
    return this.phaseOf(0) === other.phaseOf(0) && this.phaseOf(1) === other.phaseOf(1);
  }

  /** About how far its zero sets may be from those of the level sets. */
  get doubt(): number {
    const longest = Math.max(...Array.from(this.region.width).slice(0, this.dimension));
    return this.polynomials.reduce(
      (most, { origin, swing }) => Math.max(most, (longest * origin.error) / swing),
      0,
    );
  }

  maskAt(point: Float64Array): number {
    let mask = 0;
    for (let index = 0; index < this.polynomials.length; index++)
      if (this.polynomials[index].at(point) < 0) mask |= 1 << index;
    return mask;
  }

  phaseOf(mask: number): number {
    const isNegative = (operand: Operand): boolean =>
      (mask & (1 << this.polynomials.indexOf(operand as Polynomial))) !== 0;
    let index = 0;
    while (this.choices[index].phase === MARK || !holds(this.choices[index].where, isNegative)) index++;
    return this.choices[index].phase;
  }
}

import type { Pass } from './arrangement.js';
import { holds, type Choice, type Operand } from './formula.js';
import type { Polynomial } from './polynomial.js';
import type { Region } from './region.js';

/** A mask has a bit for each. */
export const MOST_POLYNOMIALS = 24;

const ONE_PASS: readonly Pass[] = [{ axis: 0, surfaces: 0, shadows: [] }];

/** A region that a few polynomials divide. Its parts are named by a mask of the polynomials that are negative. */
export class Subcell {
  /** The choices have no other operands than the polynomials. */
  constructor(
    readonly region: Region,
    readonly dimension: number,
    private readonly choices: readonly Choice[],
    readonly polynomials: readonly Polynomial[] = [],
    readonly passes: readonly Pass[] = ONE_PASS,
  ) {}

  /** Whether both hold one polynomial that is the same level set to rounding. */
  agreesWith({ polynomials: others, choices }: Subcell): boolean {
    const { polynomials } = this;
    return (
      polynomials.length === 1 &&
      others.length === 1 &&
      polynomials[0].origin.source === others[0].origin.source &&
      choices.length === this.choices.length &&
      choices.every(({ phase }, index) => phase === this.choices[index].phase)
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
    while (!holds(this.choices[index].where, isNegative)) index++;
    return this.choices[index].phase;
  }
}

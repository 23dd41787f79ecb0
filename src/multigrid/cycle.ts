import type { Vector } from '../runtime/vector.js';
import type { Hierarchy } from './hierarchy.js';
import type { Smoother } from './smoothers.js';

export interface CycleSettings {
  readonly smoother: Smoother;

  readonly relaxation: number;
  readonly cycle: 'V' | 'W';
}

/** A W-cycle repeats a level only once the unknowns have fallen this much, so that its work stays O(N). */
const W_SHRINKAGE = 2.5;

/** The paper's Algorithm 2, as a symmetric operator from b to x. */
export class Cycle {
  /** How often each level calls the next. */
  private readonly visits: number[];

  constructor(
    readonly hierarchy: Hierarchy,
    private readonly settings: CycleSettings,
  ) {
    const [finest, ...coarse] = hierarchy.summary.map(({ unknowns }) => unknowns);
    let lastRepeated = finest;
    this.visits = coarse.map((unknowns, depth) => {
      if (settings.cycle === 'V' || depth === coarse.length - 1 || W_SHRINKAGE * unknowns > lastRepeated)
        return 1;
      lastRepeated = unknowns;
      return 2;
    });
  }

  /**
   * Turns a W-cycle into a V-cycle, and returns whether it was one. A level that is not IᵀAI may give more than twice the
   * right correction. Its second visit then makes the cycle indefinite, which a single visit never does.
   */
  dropRepeats(): boolean {
    const hadAny = this.visits.includes(2);
    this.visits.fill(1);
    return hadAny;
  }

  apply(x: Vector, b: Vector, depth = 0, fromZero = true): void {
    const level = this.hierarchy.levels[depth];
    if (!level) return this.hierarchy.bottom.solve(b, x); // line 2
    const { smoother, relaxation: weight } = this.settings;
    smoother(level, x, b, { weight, backward: false, fromZero }); // line 4
    level.matrix.multiply(x, level.residual, b, -1);
    level.restriction.multiply(level.residual, level.coarseB); // line 5: r_c = Iᵀ (b − A x)
    for (let visit = 0; visit < this.visits[depth]; visit++) {
      this.apply(level.coarseX, level.coarseB, depth + 1, visit === 0); // line 6
    }
    level.interpolation.multiply(level.coarseX, x, x); // line 7: x += I x_c
    smoother(level, x, b, { weight, backward: true, fromZero: false }); // line 8
  }
}

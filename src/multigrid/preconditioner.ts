import { SINGLE, Vector } from '../linalg/vector.js';

import type { Cycle } from './cycle.js';

/** One cycle on a residual of doubles, in the precision of its hierarchy. */
export class Preconditioner {
  readonly z: Vector;
  private readonly rounded?: Vector;

  /** `work` is overwritten by every cycle. */
  constructor(
    readonly cycle: Cycle,
    work: Vector,
  ) {
    this.z = new Vector(work.heap, work.length, cycle.hierarchy.precision);
    if (this.z.precision === SINGLE) this.rounded = work.alias(work.length, SINGLE, 1);
  }

  /** Returns the factor for which factor · z ≈ A⁻¹ r, given ‖r‖ > 0. */
  apply(r: Vector, norm: number): number {
    this.rounded?.narrow(1 / norm, r);
    this.cycle.apply(this.z, this.rounded ?? r);
    return this.cycle.hierarchy.scale * (this.rounded ? norm : 1);
  }

  free(): void {
    this.z.free();

    this.cycle.hierarchy.free();
  }
}

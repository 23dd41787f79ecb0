import type { Preconditioner } from '../krylov/iteration.js';
import { SINGLE, Vector } from '../runtime/vector.js';
import type { Cycle } from './cycle.js';

/** One cycle on a residual of doubles, in the precision of its hierarchy. */
export class CyclePreconditioner implements Preconditioner {
  readonly z: Vector;
  /** The matrix is about this multiple of the one for which the cycle was built. */
  drift = 1;
  private readonly input?: Vector;

  /** `work` is overwritten by every cycle. */
  constructor(
    readonly cycle: Cycle,
    work: Vector,
  ) {
    const { precision, substitution } = cycle.hierarchy;
    this.z = new Vector(work.heap, work.length, precision);
    if (precision === SINGLE) this.input = work.alias(work.length, SINGLE, 1);
    else if (substitution) this.input = new Vector(work.heap, work.length);
  }

  apply(r: Vector, norm: number): number {
    const { z, input = r, cycle } = this;
    const { substitution, scale } = cycle.hierarchy;
    const isSingle = z.precision === SINGLE;
    if (isSingle) input.narrow(1 / norm, r);
    substitution?.restriction.multiply(isSingle ? input : r, input);
    cycle.apply(z, input);
    substitution?.interpolation.multiply(z, z);
    return (scale / this.drift) * (isSingle ? norm : 1);
  }

  free(): void {
    if (this.z.precision !== SINGLE) this.input?.free();
    this.z.free();
    this.cycle.hierarchy.free();
  }
}

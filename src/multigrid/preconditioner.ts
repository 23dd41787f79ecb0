import type { Preconditioner } from '../krylov/iteration.js';
import { SINGLE, Vector } from '../runtime/vector.js';
import type { Cycle } from './cycle.js';

/** One cycle on a residual of doubles, in the precision of its hierarchy. */
export class CyclePreconditioner implements Preconditioner {
  readonly z: Vector;
  private readonly input?: Vector;

  /** `work` is overwritten by every cycle. With `scales`, S, the cycle is one for S A S, in double precision. */
  constructor(
    readonly cycle: Cycle,
    work: Vector,
    private readonly scales?: Float64Array,
  ) {
    this.z = new Vector(work.heap, work.length, cycle.hierarchy.precision);
    if (scales) this.input = new Vector(work.heap, work.length);
    else if (this.z.precision === SINGLE) this.input = work.alias(work.length, SINGLE, 1);
  }

  apply(r: Vector, norm: number): number {
    const { z, input, scales, cycle } = this;
    if (scales) multiplyEntries(scales, r, input!);
    else input?.narrow(1 / norm, r);
    cycle.apply(z, input ?? r);
    if (scales) multiplyEntries(scales, z, z);
    return cycle.hierarchy.scale * (z.precision === SINGLE ? norm : 1);
  }

  free(): void {
    this.z.free();
    if (this.scales) this.input!.free();
    this.cycle.hierarchy.free();
  }
}

function multiplyEntries(factors: Float64Array, source: Vector, target: Vector): void {
  const [from, to] = [source.doubles, target.doubles];
  for (let at = 0; at < to.length; at++) to[at] = factors[at] * from[at];
}

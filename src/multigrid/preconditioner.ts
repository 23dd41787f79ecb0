import type { Preconditioner } from '../krylov/iteration.js';
import { SINGLE, Vector } from '../runtime/vector.js';
import type { Cycle } from './cycle.js';

/** A new matrix is about factor · S⁻¹ A S⁻¹, for the A of the cycle and a diagonal S. */
export interface Rescaling {
  readonly factor: number;
  readonly scales: Float64Array;
}

/** One cycle on a residual of doubles, in the precision of its hierarchy. */
export class CyclePreconditioner implements Preconditioner {
  readonly z: Vector;
  private input?: Vector;
  private scales?: Vector;
  private factor = 1;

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

  rescale({ factor, scales }: Rescaling): void {
    const { heap, length, precision } = this.z;
    this.input ??= new Vector(heap, length);
    (this.scales ??= new Vector(heap, length, precision)).values.set(scales);
    this.factor = factor;
  }

  apply(r: Vector, norm: number): number {
    const { z, input = r, cycle, scales } = this;
    const { substitution, scale } = cycle.hierarchy;
    const isSingle = z.precision === SINGLE;
    if (isSingle) input.narrow(1 / norm, r);
    if (scales) input.multiplyEntries(1, scales, isSingle ? input : r);
    substitution?.restriction.multiply(isSingle || scales ? input : r, input);
    cycle.apply(z, input);
    substitution?.interpolation.multiply(z, z);
    if (scales) z.multiplyEntries(1, scales, z);
    return (scale / this.factor) * (isSingle ? norm : 1);
  }

  free(): void {
    if (this.z.precision !== SINGLE) this.input?.free();
    for (const part of [this.z, this.scales, this.cycle.hierarchy]) part?.free();
  }
}

import { SINGLE, Vector } from '../linalg/vector.js';
import type { Heap } from '../wasm/heap.js';
import type { Cycle } from './cycle.js';

/** One cycle on a residual of doubles, in the precision of its hierarchy. */
export class Preconditioner {
  readonly z: Vector;
  private readonly rounded?: Vector;

  constructor(
    readonly cycle: Cycle,
    heap: Heap,
    length: number,
  ) {
    this.z = new Vector(heap, length, cycle.hierarchy.precision);
    if (this.z.precision === SINGLE) this.rounded = new Vector(heap, length, SINGLE);
  }

  /** Returns the factor for which factor · z ≈ A⁻¹ r, given ‖r‖ > 0. */
  apply(r: Vector, norm: number): number {
    this.rounded?.narrow(1 / norm, r);
    this.cycle.apply(this.z, this.rounded ?? r);
    return this.cycle.hierarchy.scale * (this.rounded ? norm : 1);
  }

  free(): void {
    this.z.free();
    this.rounded?.free();
    this.cycle.hierarchy.free();
  }
}

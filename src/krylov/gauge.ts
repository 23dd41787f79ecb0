import { safeNorm } from '../dense/small-matrix.js';
import type { Vector } from '../runtime/vector.js';
import type { ComponentConstant } from './null-space.js';

/** The norms of a vector: whole, and without its mean. */
export interface Spread {
  readonly size: number;
  readonly variation: number;
  readonly mean: number;
}

/** Outside this range, a sum of squares may have underflowed or overflowed. */
const SAFE = [1e-140, 1e140];

/** Measures solutions and their errors, in the units of the unknowns. */
export class Gauge {
  /** `constant` is the function 1. With `weights`, the unknowns differ in their units, and have no common mean. */
  constructor(
    readonly constant: ComponentConstant,
    private readonly weights?: Float64Array,
  ) {}

  norm(vector: Vector): number {
    const { weights } = this;
    const plain = weights ? 0 : vector.norm();
    if (plain > SAFE[0] && plain < SAFE[1]) return plain;
    const own = safeNorm(weights ? vector.doubles.map((value, at) => value * weights[at]) : vector.doubles);
    return Math.hypot(...vector.heap.ranks.gather(own));
  }

  /** It overwrites `work`. */
  spread(x: Vector, work: Vector): Spread {
    if (this.weights) return { size: this.norm(x), variation: this.norm(x), mean: 0 };
    work.combine(1, x, 0);
    const mean = this.constant.removeFrom(work);
    const variation = this.norm(work);
    return { size: Math.hypot(variation, mean * this.constant.norm), variation, mean };
  }
}

// Where only a tiny σ or α holds a component, its constant v has the tiny energy d = vᵀ w, with w = A v. Rounding in A
// would swamp that. So x = y + c v is solved in two steps: y from the singular matrix A − w wᵀ/d, and then c.
import type { Vector } from '../runtime/vector.js';
import type { LinearOperator } from '../backends/backend.js';
import type { ComponentConstant } from './null-space.js';

export interface WeakConstant {
  readonly constant: ComponentConstant;
  /** d, and its relative error. */
  readonly energy: number;
  readonly doubt: number;
}

/** A multiple of a constant that is kept apart from the iterate. */
export interface Offset {
  readonly constant: ComponentConstant;
  value: number;
}

export class WeakConstants {
  /** `image` holds w on each of the components. */
  constructor(
    readonly parts: readonly WeakConstant[],
    private readonly image: Vector,
  ) {}

  /** A − Σ w wᵀ/d */
  eliminatedFrom(matrix: LinearOperator): LinearOperator {
    return {
      multiply: (x, target, source, sign = 1): void => {
        matrix.multiply(x, target, source, sign);
        for (const { constant, energy } of this.parts)
          constant.addWithin((-sign * constant.dotWithin(this.image, x)) / energy, this.image, target);
      },
    };
  }

  /** Turns b into the right-hand side for y. Returns each c as if y were zero, and the norm of their rounding error. */
  split(b: Vector): { offsets: Offset[]; error: number } {
    let error = 0;
    const offsets = this.parts.map(({ constant, energy, doubt }) => {
      const { sum, rounding } = constant.carefulDot(b);
      const value = sum / energy;
      constant.addWithin(-value, this.image, b);
      constant.removeFrom(b);
      error = Math.hypot(error, (rounding / energy + doubt * Math.abs(value)) * constant.norm);
      return { constant, value };
    });
    return { offsets, error };
  }

  /** Completes each c, once y is known. */
  settle(offsets: readonly Offset[], y: Vector): void {
    this.parts.forEach(({ constant, energy }, part) => {
      offsets[part].value -= constant.dotWithin(this.image, y) / energy;
    });
  }
}

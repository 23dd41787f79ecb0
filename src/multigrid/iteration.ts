import { Vector } from '../linalg/vector.js';

import type { ComponentConstant } from './null-space.js';
import type { Preconditioner } from './preconditioner.js';

/** target = source + sign · A x, in double precision. */
export interface LinearOperator {
  multiply(x: Vector, target: Vector, source?: Vector, sign?: number): void;
}

/** Why a step could not be taken. */
export type Breakdown =
  'matrix not positive definite' | 'cycle not positive definite' | 'overflow' | 'the cycles diverge';

/** A first cycle may well raise the residual of a smooth right-hand side by many orders, but not by this. */
const DIVERGENCE = 1e12;

/** The state of conjugate gradients, or of plain cycling. */
export class Iteration {
  readonly x: Vector;
  readonly r: Vector;
  /** The direction, which is free for other use between a restart and a step. */
  readonly p: Vector;
  /** ‖r‖, by recurrence. */
  residual = 0;
  preconditioner?: Preconditioner;
  /** r·z of the last step, or 0 after a restart. */
  private slope = 0;
  private best?: Vector;
  private bestResidual = Infinity;

  constructor(
    /** A p. The cycle uses its memory in between. */
    readonly q: Vector,
    readonly matrix: LinearOperator,
    readonly nullSpace: readonly ComponentConstant[],
    private readonly conjugate: boolean,
    private readonly weightedNorm?: (r: Vector) => number,
  ) {
    [this.x, this.r, this.p] = [0, 1, 2].map(() => new Vector(q.heap, q.length));
  }

  /** The norm in which residuals are judged. */
  norm(vector: Vector): number {
    return this.weightedNorm?.(vector) ?? vector.norm();
  }

  /** Turns the b that r holds into the true residual b − A x, and forgets earlier directions. */
  restart(xIsZero = false): number {
    if (!xIsZero) this.matrix.multiply(this.x, this.r, this.r, -1);
    this.slope = 0;
    this.bestResidual = Infinity;
    return (this.residual = this.norm(this.r));
  }

  step(): Breakdown | undefined {
    const { x, r, p, q } = this;
    for (const constant of this.nullSpace) constant.removeFrom(r);
    const scale = this.preconditioner?.apply(r, this.residual) ?? 1;
    const z = this.preconditioner?.z ?? r;
    const slope = this.conjugate ? scale * r.dot(z) : 0;
    p.combine(scale, z, this.slope > 0 ? slope / this.slope : 0);
    this.slope = slope;
    this.multiplyDirection();
    let alpha = 1;
    if (this.conjugate) {
      const curvature = p.dot(q);
      if (!Number.isFinite(curvature)) return 'overflow';
      if (!(curvature > 0)) return 'matrix not positive definite';
      if (!(slope > 0)) return 'cycle not positive definite';
      alpha = slope / curvature;
    }
    const plainNorm = r.descend(alpha, p, q, x);
    const before = this.residual;
    this.residual = this.weightedNorm?.(r) ?? plainNorm;
    if (!this.conjugate && this.hasDiverged(before)) return 'the cycles diverge';
    return Number.isFinite(this.residual) ? undefined : 'overflow';
  }

  /** The residual that rounding x to doubles causes by itself. Call it only after a restart. */
  roundingFloor(): number {
    this.p.scatterSigns(this.x);
    this.multiplyDirection();
    return (Number.EPSILON / 2) * this.norm(this.q);
  }

  /** Unlike CG, plain cycles can make x worse. So the best x is kept, and restored once they have run away. */
  private hasDiverged(before: number): boolean {
    const { x, p } = this;
    if (!(this.residual <= before) && before < this.bestResidual) {
      this.bestResidual = before;
      (this.best ??= new Vector(x.heap, x.length)).combine(1, x, 0);
      this.best.combine(-1, p, 1);
    }
    if (!this.best || this.residual < DIVERGENCE * this.bestResidual) return false;
    x.combine(1, this.best, 0);
    return true;
  }

  private multiplyDirection(): void {
    this.q.clearPadding();
    this.matrix.multiply(this.p, this.q);
  }
}

import type { LinearOperator } from '../backends/backend.js';
import { Vector } from '../runtime/vector.js';
import type { ComponentConstant } from './null-space.js';
import type { Breakdown, Scaling } from './system.js';

/** B ≈ A⁻¹ */
export interface Preconditioner {
  readonly z: Vector;
  /** Returns the factor for which factor · z = B r, given ‖r‖ > 0. */
  apply(r: Vector, norm: number): number;
}

/** Preconditioned CG, B alone, or CG alone. */
export type Method = 'mgpcg' | 'multigrid' | 'cg';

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
  /** The last step added this times p to x. */
  stepLength = 0;
  /** r·z of the last step, or 0 after a restart. */
  private slope = 0;
  /** The factor of z, while that is B r for the present r. */
  private pending?: number;
  private best?: Vector;
  private bestResidual = Infinity;

  /** `q` receives A p. The preconditioner uses its memory in between. */
  constructor(
    private readonly q: Vector,
    public matrix: LinearOperator,
    public preconditioner: Preconditioner,
    readonly nullSpace: readonly ComponentConstant[],
    readonly method: Method,
    private readonly scaling?: Scaling,
  ) {
    [this.x, this.r, this.p] = [0, 1, 2].map(() => new Vector(q.heap, q.length));
  }

  /** A vector that is free between steps. */
  get spare(): Vector {
    this.q.clearPadding();
    return this.q;
  }

  /** The norm in which residuals are judged. */
  norm(vector: Vector): number {
    return this.scaling?.norm(vector) ?? vector.norm();
  }

  /** Turns the b that r holds into the true residual b − A x, and forgets earlier directions. */
  restart(xIsZero = false): number {
    if (!xIsZero) this.matrix.multiply(this.x, this.r, this.r, -1);
    this.slope = 0;
    this.pending = undefined;
    this.bestResidual = Infinity;
    return (this.residual = this.norm(this.r));
  }

  step(method = this.method): Breakdown | undefined {
    const { x, r, p, q } = this;
    // A callback may have thrown on another rank, and a cycle would wait for that rank for ever.
    x.heap.ranks.any(false);
    const conjugate = method !== 'multigrid';
    if (this.pending === undefined) this.project(r);
    const z = method === 'cg' ? r : this.preconditioner.z;
    const scale = method === 'cg' ? 1 : (this.pending ?? this.preconditioner.apply(r, this.residual));
    this.pending = undefined;
    const slope = conjugate ? scale * r.dot(z) : 0;
    p.combine(scale, z, this.slope > 0 ? slope / this.slope : 0);
    this.slope = slope;
    this.matrix.multiply(p, this.spare);
    this.stepLength = 1;
    if (conjugate) {
      const curvature = p.dot(q);
      if (!Number.isFinite(curvature)) return 'overflow';
      if (!(curvature > 0)) return 'matrix not positive definite';
      if (!(slope > 0)) return 'cycle not positive definite';
      this.stepLength = slope / curvature;
    }
    const plainNorm = r.descend(this.stepLength, p, q, x);
    const before = this.residual;
    this.residual = this.scaling?.norm(r) ?? plainNorm;
    if (!conjugate && this.hasDiverged(before)) return 'the cycles diverge';
    return Number.isFinite(this.residual) ? undefined : 'overflow';
  }

  /** Writes B · `residual` to p: about the error that it stands for. For r itself, the next step reuses the work. */
  correctionFor(residual: Vector): Vector {
    const { p, preconditioner } = this;
    this.project(residual);
    const norm = residual.norm() || residual.sumOfMagnitudes();
    const scale = norm > 0 ? preconditioner.apply(residual, norm) : 0;
    this.pending = residual === this.r && norm > 0 ? scale : undefined;
    if (norm > 0) p.combine(scale, preconditioner.z, 0);
    else p.clear();
    for (const constant of this.nullSpace) constant.removeFrom(p);
    return p;
  }

  /** The residual that rounding `x` to doubles causes by itself, in the spare vector. It overwrites p. */
  roundingResidual(x: Vector, seed = 0): Vector {
    this.p.scatterSigns(x, seed);
    this.p.scale(Number.EPSILON / 2);
    this.matrix.multiply(this.p, this.spare);
    return this.q;
  }

  private project(residual: Vector): void {
    const sink = this.scaling?.sink;
    for (const constant of this.nullSpace) {
      if (sink) constant.drainInto(sink(), residual);
      else constant.removeFrom(residual);
    }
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
}

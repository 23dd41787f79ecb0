import type { Vector } from '../runtime/vector.js';
import type { Spread } from './gauge.js';
import type { Iteration } from './iteration.js';
import type { KrylovSystem, RightHandSide } from './system.js';
import type { Offset } from './weak-constants.js';

/** A mean is split off if it is this many times the variation, and its rounding could cause this relative error. */
const LEAST_OFFSET = 10;
const HARMLESS = 1e-10;

/**
 * The unknowns of one solve, as x = unit · (y + offsets). The iteration sees only y, so that neither the user's units
 * nor a large constant, such as 300 K, costs it digits.
 */
export class Unknowns {
  /** ‖b‖ / unit */
  readonly norm: number;
  /** The rounding error of the offsets. */
  readonly offsetError: number = 0;
  private readonly offsets: Offset[] = [];
  /** Each floor has its own random signs. On a few elements, one set may happen to be a constant, which leaves no residual. */
  private floors = 0;
  /** What turns the saved values into the right-hand side for y. */
  private toRightHandSide: number;

  /** The iteration's r holds b, and its x the start. Both are left in terms of y. */
  constructor(
    private readonly system: KrylovSystem,
    private readonly iteration: Iteration,
    private readonly b: RightHandSide,
    private readonly unit: number,
    warm: boolean,
  ) {
    const { x, r } = iteration;
    r.scale((this.toRightHandSide = 1 / unit));
    this.norm = Math.min((b.norm || Infinity) / unit, iteration.norm(r));
    if (warm) x.scale(1 / unit);
    if (system.weak) {
      ({ offsets: this.offsets, error: this.offsetError } = system.weak.split(r));
      this.saveRightHandSide();
    }
  }

  /** Whether a large mean of y can be moved into the offsets. */
  get canShift(): boolean {
    return this.b.lessOffset !== undefined && this.iteration.nullSpace.length === 0;
  }

  /** The variation of y, and the size of y + offsets. */
  spread(): Spread {
    const spread = this.system.gauge.spread(this.iteration.x, this.iteration.spare);
    const size = this.offsets.reduce(
      (sum, { constant, value }) => Math.hypot(sum, value * constant.norm),
      spread.size,
    );
    return { ...spread, size };
  }

  /** Moves the mean of y into the offsets, if that gains digits. Returns whether it did. */
  shift({ mean, variation }: Spread): boolean {
    const { gauge, rounding } = this.system;
    const { constant } = gauge;
    const size = Math.abs(mean) * constant.norm;
    if (!this.canShift || size <= LEAST_OFFSET * variation || rounding!.bound * size <= HARMLESS * variation)
      return false;
    const offset = (this.offsets[0] ??= { constant, value: 0 });
    const moved = offset.value + mean - offset.value;
    if (moved === 0) return false;
    const { x, r, p } = this.iteration;
    offset.value += moved;
    constant.add(-moved, x);
    this.b.lessOffset!(this.unit * offset.value, r, p);
    r.scale(1 / this.unit);
    this.saveRightHandSide();
    return true;
  }

  /** The norm of the true residual, which it leaves in r, relative to b. */
  trueResidual(): number {
    const { r } = this.iteration;
    r.doubles.set(this.b.values);
    r.scale(this.toRightHandSide);
    const residual = this.iteration.restart();
    this.b.onResidual?.(r, this.unit);
    return residual / this.norm;
  }

  /** The relative residual that rounding the result to doubles causes by itself. */
  roundingFloor(): number {
    const { iteration } = this;
    const { x, p } = iteration;
    if (this.offsets.length > 0) {
      p.combine(1, x, 0);
      this.addOffsets(1, p);
    }
    return (
      iteration.norm(iteration.roundingResidual(this.offsets.length > 0 ? p : x, this.floors++)) / this.norm
    );
  }

  /** Turns y into the result. Returns its residual, if adding the offsets may have changed that. */
  finish(): number | undefined {
    const { x } = this.iteration;
    let residual: number | undefined;
    this.system.weak?.settle(this.offsets, x);
    if (this.offsets.length > 0) {
      for (const sign of [1, -1]) this.addOffsets(sign, x);
      residual = this.trueResidual();
      this.addOffsets(1, x);
    }
    x.scale(this.unit);
    return residual;
  }

  private addOffsets(sign: number, target: Vector): void {
    for (const { constant, value } of this.offsets) constant.add(sign * value, target);
  }

  private saveRightHandSide(): void {
    this.b.values.set(this.iteration.r.doubles);
    this.toRightHandSide = 1;
  }
}

// The stopping test. A solve ends when the residual meets the tolerance and the estimated error is small too. The
// residual alone can be fooled: a few large rows, or a constant offset, make up ‖b‖ and hide the rest.
import {
  allowedError,
  isLastDigits,
  isNegligible,
  relativeError,
  verdictOn,
  WARNING_BOUND,
} from './accuracy.js';
import type { Spread } from './gauge.js';
import type { Iteration } from './iteration.js';
import { matrixError, matrixErrorBound, residualNoise } from './rounding.js';
import {
  unfinished,
  type Breakdown,
  type KrylovSystem,
  type Outcome,
  type RightHandSide,
  type StoppingSettings,
} from './system.js';
import { Unknowns } from './unknowns.js';

/** The recurrence says nothing about the true residual below this. */
const LEAST_TARGET = 1e-14;
/** Nor about the error below this share of the size, until a large mean has been split off. */
const LEAST_ERROR_BEFORE_SHIFT = 1e-11;
/** A true residual within this multiple of the rounding floor cannot be improved; within the wider one, if a restart failed to. */
const FLOOR_MARGIN = 3;
const STALLED_FLOOR_MARGIN = 300;
/** A start that is this close to the noise is taken as it is, so that a solution passes again. */
const START_MARGIN = 10;
/** Steps aim this far below the allowed error, so that a later start from their result passes at once. */
const AIM = 0.5;
/** The rate of convergence is taken over this many steps, and within these limits. */
const RATE_WINDOW = 4;
const RATES = [0.03, 0.99];
/** A fall of the residual, per step, that says nothing about the rate. */
const SUDDEN = 1e-9;
/** Single precision has stalled if this many iterations gain less than a factor of 10. */
const STALL_WINDOW = 12;

/** Replaces the preconditioner by a better one, if there is one, and returns a warning that says so. */
export type Upgrade = (breakdown?: Breakdown) => string | undefined;

/** Where the iteration stands after a restart. */
interface State {
  readonly residual: number;
  /** Infinity unless it was worth estimating. */
  readonly error: number;
}

const UNKNOWN: State = { residual: Infinity, error: Infinity };

class Solve {
  private readonly outcome: Outcome = {
    iterations: 0,
    residual: 1,
    history: [],
    error: 0,
    stop: 'tolerance',
    warnings: [],
  };
  private breakdown?: Breakdown;
  /** What the last steps say of the residual and the error, in exact arithmetic. */
  private expected = UNKNOWN;

  constructor(
    private readonly system: KrylovSystem,
    private readonly iteration: Iteration,
    private readonly unknowns: Unknowns,
    private readonly settings: StoppingSettings,
    private readonly upgrade: Upgrade,
  ) {}

  /** Steps until the recurrence meets its targets, then judges by the true residual, and restarts from that if need be. */
  run(warm: boolean): Outcome {
    const { iteration, unknowns, outcome } = this;
    const { tolerance, maxIterations } = this.settings;
    let previous = UNKNOWN;
    if (!warm) {
      const residual = iteration.restart(true) / unknowns.norm;
      outcome.history.push(residual);
      if (residual > tolerance) this.firstDescent(residual);
    }
    for (;;) {
      for (const constant of iteration.nullSpace) constant.removeFrom(iteration.x, 'mass');
      let spread = unknowns.spread();
      if (unknowns.shift(spread)) [spread, previous, this.expected] = [unknowns.spread(), UNKNOWN, UNKNOWN];
      const residual = (outcome.residual = unknowns.trueResidual());
      outcome.history[0] ??= residual;
      let knownFloor: number | undefined;
      const floor = (): number => (knownFloor ??= Math.max(unknowns.roundingFloor(), Number.EPSILON / 2));
      const margin = residual > previous.residual / 2 ? STALLED_FLOOR_MARGIN : FLOOR_MARGIN;
      const settled = residual <= tolerance || residual <= margin * floor();
      const exhausted = this.breakdown !== undefined || outcome.iterations >= maxIterations;

      const error = settled || exhausted ? this.estimateError(residual, spread) : Infinity;
      const allowed = allowedError(tolerance, error, spread);
      if (settled && !Number.isFinite(error + allowed)) this.breakdown = 'overflow';
      else if (settled && error <= allowed) return this.conclude(error, spread);
      if (settled && residual <= STALLED_FLOOR_MARGIN * floor()) {
        const noise = residualNoise(this.system, iteration, 'random');
        if (error <= (outcome.iterations > 0 ? FLOOR_MARGIN : START_MARGIN) * noise)
          return this.conclude(Math.max(error, noise), spread);
        const stalled = previous !== UNKNOWN && !(error <= previous.error / 2);
        if (stalled && (relativeError(error, spread) <= WARNING_BOUND || !this.tryUpgrade()))
          return this.conclude(error, spread);
        if (stalled) unknowns.trueResidual();
      }
      if (exhausted || this.breakdown) return this.giveUp(error, spread);

      previous = { residual, error };
      // A residual that is not a number, or underflows, allows no step.
      if (!(iteration.residual > 0 && iteration.residual < Infinity) && !settled) this.breakdown = 'overflow';
      else if (settled)
        this.descend(iteration.method === 'cg' ? (AIM * residual * allowed) / error : Infinity);
      else if (outcome.iterations === 0) this.firstDescent(residual);
      else this.descend(Math.min(Math.max(tolerance, floor()), residual / 2) / 2);
    }
  }

  private firstDescent(residual: number): void {
    const { tolerance } = this.settings;
    const target = Math.min(Math.max(tolerance, LEAST_TARGET * Math.max(1, residual)), residual / 4);
    if (!this.descend(target)) return;
    const tighter = tolerance * (this.system.scaling?.tightening(this.iteration.x) ?? 1);
    if (tighter < tolerance && this.expected.residual > tighter)
      this.descend(Math.max(tighter, LEAST_TARGET / 10));
  }

  /** Steps until the residual is below `target`, and the steps are small. Returns whether they may go on from there. */
  private descend(target: number): boolean {
    const { iteration, outcome, unknowns } = this;
    const { maxIterations, onIteration } = this.settings;
    const { history } = outcome;
    const residuals = [iteration.residual / unknowns.norm];
    while (outcome.iterations < maxIterations && iteration.residual > 0) {
      this.expected = UNKNOWN;
      this.breakdown = iteration.step();
      const residual = iteration.residual / unknowns.norm;
      if (!this.breakdown) {
        history.push(residual);
        residuals.push(residual);
        outcome.iterations++;
        onIteration?.(outcome.iterations, residual);
      }
      const stalled =
        iteration.method === 'mgpcg' &&
        residuals.length > 2 * STALL_WINDOW + 1 &&
        residual > residuals.at(-1 - STALL_WINDOW)! / 10;
      if ((this.breakdown || stalled) && this.tryUpgrade()) return false;
      if (this.breakdown) return false;
      if (residual <= target && (iteration.method === 'cg' || this.stepsAreSmall(residuals))) return true;
    }
    return false;
  }

  /** Steps that shrink at a steady rate add up to the error that is left, so it costs no cycle to estimate that. */
  private stepsAreSmall(residuals: readonly number[]): boolean {
    const { iteration, unknowns } = this;
    const residual = residuals.at(-1)!;
    const window = Math.min(RATE_WINDOW, residuals.length - 1);
    const observed = (residual / residuals.at(-1 - window)!) ** (1 / window);
    // So sudden a fall is a direct solve, or a few huge rows. A cycle will tell which.
    if (observed < SUDDEN) return true;
    const rate = Math.min(Math.max(observed, RATES[0]), RATES[1]);
    const error = (iteration.stepLength * this.system.gauge.norm(iteration.p) * rate) / (1 - rate);
    this.expected = { residual, error };
    const spread = unknowns.spread();
    const mean = unknowns.canShift ? Math.abs(spread.mean) * this.system.gauge.constant.norm : 0;
    const allowed = allowedError(this.settings.tolerance, error, spread);
    return error <= Math.max(AIM * allowed, LEAST_ERROR_BEFORE_SHIFT * mean);
  }

  /** By the last steps if rounding cannot have misled them, and else by a cycle on the true residual. */
  private estimateError(residual: number, spread: Spread): number {
    const { expected, iteration, system } = this;
    const known = expected.error < Infinity;
    const undisturbed = system.rounding
      ? isNegligible(matrixErrorBound(system, spread), spread)
      : Math.abs(residual - expected.residual) <= 0.1 * residual;
    if (known && undisturbed) return expected.error;
    return Math.max(known ? expected.error : 0, system.gauge.norm(iteration.correctionFor(iteration.r)));
  }

  private tryUpgrade(): boolean {
    const warning = this.upgrade(this.breakdown);
    if (!warning) return false;
    this.outcome.warnings.push(warning);
    this.breakdown = undefined;
    return true;
  }

  private conclude(iterationError: number, spread: Spread): Outcome {
    const { outcome, unknowns, system, iteration } = this;
    const { tolerance } = this.settings;
    let rounding = matrixErrorBound(system, spread);
    if (!isNegligible(rounding, spread)) rounding = matrixError(system, iteration);
    const error = iterationError + rounding + unknowns.offsetError;
    // A right-hand side such as A 1 has rounding errors of its own, which are all the variation that its solution has.
    const unexplained = !system.rounding && verdictOn(tolerance, error, spread) !== 'accurate';
    if (unexplained && spread.variation <= residualNoise(system, iteration, 'equal'))
      spread = { ...spread, variation: 0 };
    outcome.error = relativeError(error, spread);
    outcome.residual = unknowns.finish() ?? outcome.residual;
    const verdict = verdictOn(tolerance, error, spread);
    outcome.stop = outcome.residual <= tolerance && verdict === 'accurate' ? 'tolerance' : 'round-off';
    let cause = system.weakness;
    if (isLastDigits(error, spread))
      cause = 'it is so nearly constant that doubles hold few digits of the rest';
    else if (unknowns.offsetError > iterationError + rounding)
      cause = 'its mean is held so weakly that the last digits of the data decide it';
    const size = `an error of about ${outcome.error.toExponential(0)} of the solution's variation`;
    if (verdict === 'doubtful') outcome.warnings.push(`Rounding leaves ${size}, because ${cause}.`);
    if (verdict === 'wrong') outcome.failure = `cannot get below ${size}, because ${cause}. It stopped`;
    return outcome;
  }

  private giveUp(error: number, spread: Spread): Outcome {
    const { outcome, breakdown } = this;
    outcome.error = relativeError(error, spread);
    outcome.residual = this.unknowns.finish() ?? outcome.residual;
    const { stop, failure } = unfinished(breakdown);
    const { rounding, weakness } = this.system;
    // Running out of steps has many causes, so it takes a bound that leaves no digit to blame rounding.
    const suspect = (rounding?.bound ?? 0) > (breakdown ? WARNING_BOUND : 1);
    return {
      ...outcome,
      stop,
      failure: suspect ? `${failure}, perhaps because ${weakness}. It stopped` : failure,
    };
  }
}

/** Solves into `iteration.x`, starting from it if `warm`. `iteration.r` holds the right-hand side. */
export function solve(
  system: KrylovSystem,
  iteration: Iteration,
  b: RightHandSide,
  warm: boolean,
  settings: StoppingSettings,
  upgrade: Upgrade,
): Outcome {
  const size = iteration.r.sumOfMagnitudes();
  if (!warm || size === 0) iteration.x.clear();
  if (size === 0)
    return { iterations: 0, residual: 0, history: [0], error: 0, stop: 'tolerance', warnings: [] };
  // A power of two changes no digit, and keeps the squares of any units within range.
  const unit = 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(size))));
  const unknowns = new Unknowns(system, iteration, b, unit, warm);
  return new Solve(system, iteration, unknowns, settings, upgrade).run(warm);
}

// The errors that rounding leaves in a solution, however long the iteration goes on.
import type { Spread } from './gauge.js';
import type { Iteration } from './iteration.js';
import type { KrylovSystem } from './system.js';

/** Constants on which the matrix is tried. On any one of them, its errors may happen to cancel. */
const TRIAL_CONSTANTS = [Math.SQRT2, Math.LN2, Math.LOG10E];
/** An error is estimated by iterating until its residual has fallen by this, within this many steps. */
const ROUGH_TOLERANCE = 0.03;
const MOST_STEPS = 300;

/** The error that the rounding of a residual stands for: with independent signs, or at worst with equal ones. */
export function residualNoise(
  { gauge }: KrylovSystem,
  iteration: Iteration,
  signs: 'random' | 'equal',
): number {
  // Scattering twice with one seed restores the signs.
  iteration.p.scatterSigns(iteration.roundingResidual(iteration.x, 1), signs === 'equal' ? 1 : 2);
  return gauge.norm(iteration.correctionFor(iteration.p));
}

/** More than the error that the rounding of the matrix causes, at no cost. */
export function matrixErrorBound({ rounding, gauge }: KrylovSystem, { variation, mean }: Spread): number {
  return (rounding?.bound ?? 0) * Math.hypot(variation, mean * gauge.constant.norm);
}

/** That error, measured. A matrix errs most on what is locally constant, where its large entries should cancel. */
export function matrixError({ rounding, gauge, weak }: KrylovSystem, iteration: Iteration): number {
  const { x, r, p, matrix } = iteration;
  const { constant } = gauge;
  const loadDefect = (size: number): number => {
    rounding!.imageOfConstant(r, p);
    for (const part of weak?.parts ?? []) part.constant.addWithin(-1, r, r);
    p.clear();
    constant.add(size, p);
    matrix.multiply(p, r, r, -1 / size);
    constant.weighByMeans(x, r);
    return Math.abs(constant.dot(r));
  };
  const defects = TRIAL_CONSTANTS.map(loadDefect);
  loadDefect(TRIAL_CONSTANTS[defects.indexOf(Math.max(...defects))]);

  // One cycle would not do: the modes that rounding excites are those that a cycle is most likely to miss.
  const solution = x.doubles.slice();
  const unit = r.sumOfMagnitudes() || 1;
  r.scale(1 / unit);
  x.clear();
  iteration.restart(true);
  const target = ROUGH_TOLERANCE * r.norm();
  for (let step = 0; step < MOST_STEPS && r.norm() > target && !iteration.step('mgpcg'); step++);
  for (const part of iteration.nullSpace) part.removeFrom(x);
  const error = 2 * unit * gauge.norm(x);
  x.doubles.set(solution);
  return error;
}

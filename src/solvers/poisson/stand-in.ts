// Whether an equation with constant coefficients can stand in for one whose μ varies, as scaled-levels.ts needs.
import type { PointValues, PointwiseCells } from '../../backends/pointwise/cells.js';
import { gaussRule } from '../../basis/legendre.js';
import type { Condition } from '../../forms/conditions.js';
import type { Equation } from '../../forms/equation.js';
import { forEachFace } from '../../forms/faces.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { boundaryWeight } from '../../forms/penalty.js';
import { OUTSIDE, type FaceVisitor } from '../../mesh/elements.js';
import { widthsUntilCubes } from '../../mesh/grid-coarsening.js';
import { CheckedField } from '../../validation/field.js';
import { hasContrast } from './contrast.js';
import type { Ranks } from '../../runtime/ranks.js';

// At any of these limits CG takes about twice its usual iterations, which uses up what the cheaper cycle saves.
/** The factor by which μ may vary over two neighbouring cells. Islands of a much larger μ magnify the stand-in's error. */
const STEEPEST = { usually: 3, withContrast: 1.5 };
/** The shares of itself by which μ may jump at a face, and stray from a straight line within a cell. */
const MOST_JUMP = 0.04;
const MOST_BEND = 0.05;
/** The factor by which σ / μ or α / μ may vary, where they matter. */
const MOST_SPREAD = 2;

/** Whether μ is continuous, and close to linear in every cell of a uniform grid, once stretched ones have been joined. */
function isResolved(
  fluxes: Fluxes,
  { values, means, least, greatest }: PointValues,
  joined: readonly number[],
): boolean {
  const { elements, basis, size, grid } = fluxes.space;
  const steepest = hasContrast(fluxes) ? STEEPEST.withContrast : STEEPEST.usually;
  const mu = values.doubles;
  const n = basis.order;
  const { points } = gaussRule(n);
  // The weights that extrapolate a line of values to its two ends.
  const [toLower, toUpper] = [0, 1].map((end) => basis.at(end).map((value, i) => value * basis.constant[i]));
  const extrapolated = (weights: Float64Array, first: number, step: number): number => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += weights[i] * mu[first + i * step];
    return sum;
  };
  let resolved = true;
  const checkLowerCell: FaceVisitor = (axis, cell, upper) => {
    if (!resolved || cell === OUTSIDE) return;
    const next = upper === OUTSIDE ? cell : upper;
    const ratio = Math.max(greatest[cell], greatest[next]) / Math.min(least[cell], least[next]);
    const growth = joined[axis] / grid.spacing[axis];
    const mostBend = MOST_BEND / (growth * growth);
    const slope = Math.max(means[cell] / means[next], means[next] / means[cell]);
    resolved = ratio <= steepest && (growth === 1 || slope ** (2 * growth) <= steepest);
    const step = axis === 0 ? 1 : axis === 1 ? n : n * n;
    for (let line = 0; resolved && ratio > 1 + MOST_JUMP && line < size / n; line++) {
      const start = (line % step) + n * (line - (line % step));
      const first = cell * size + start;
      const low = extrapolated(toLower, first, step);
      const high = extrapolated(toUpper, first, step);
      if (upper !== OUTSIDE)
        resolved = Math.abs(extrapolated(toLower, upper * size + start, step) - high) <= MOST_JUMP * high;
      for (let i = 0, at = first; i < n; i++, at += step)
        resolved &&= Math.abs(low + points[i] * (high - low) - mu[at]) <= mostBend * mu[at];
    }
  };
  elements.forEachInteriorFace(checkLowerCell);
  elements.forEachBoundaryFace(checkLowerCell);
  return !fluxes.space.ranks.any(!resolved);
}

/** The range of σ / μ or α / μ. */
class Ratios {
  private least = Infinity;
  private greatest = 0;

  /** Ratios below `negligible` hardly change a cell's block. */
  constructor(private readonly negligible: number) {}

  add(ratio: number): void {
    this.least = Math.min(this.least, ratio);
    this.greatest = Math.max(this.greatest, ratio);
  }

  pool(ranks: Ranks): void {
    [this.least, this.greatest] = [-ranks.max(-this.least), ranks.max(this.greatest)];
  }

  /** One that can stand for all, if there is one. */
  get typical(): number | undefined {
    const { least, greatest, negligible } = this;
    return greatest + negligible <= MOST_SPREAD * (least + negligible) ? (least + greatest) / 2 : undefined;
  }
}

/** The equation of A₁, if a uniform grid resolves μ, and σ and α are small or in proportion to it. */
export function standInFor(
  fluxes: Fluxes,
  { mu, sigma }: Pick<PointwiseCells, 'mu' | 'sigma'>,
  stretchedSteps: number,
): Equation | undefined {
  const { space, equation, range } = fluxes;
  const { grid } = space;
  const joined = widthsUntilCubes(grid)[stretchedSteps];
  if (fluxes.jumps.steepest > 1 || !isResolved(fluxes, mu, joined)) return undefined;
  const typicalMu = Math.sqrt(range[0]) * Math.sqrt(range[1]);
  const constant = (ratio: number): CheckedField[] => [new CheckedField('', typicalMu * ratio, grid)];

  const reaction = new Ratios(1 / Math.max(...joined) ** 2);
  for (let cell = 0; cell < (sigma ? mu.means.length : 1); cell++) {
    reaction.add((sigma?.least[cell] ?? 0) / mu.means[cell]);
    reaction.add((sigma?.greatest[cell] ?? 0) / mu.means[cell]);
  }
  const alphas = equation.conditions.map(
    (condition, side) => condition?.alpha && new Ratios(1 / joined[side >> 1]),
  );
  const rigid = new Set<number>();
  forEachFace(space, { tags: alphas.some(Boolean) ? ['boundary'] : [] }, (face) => {
    const { inner, side } = face;
    if (fluxes.kindOn(inner, side) === 'dirichlet') rigid.add(side);
    const weight = boundaryWeight(fluxes, face);
    for (const value of typeof weight === 'number' ? [weight] : weight)
      alphas[side]?.add(value / mu.means[inner]);
  });
  for (const ratios of [reaction, ...alphas]) ratios?.pool(space.ranks);
  if ([reaction, ...alphas].some((ratios) => ratios && ratios.typical === undefined)) return undefined;
  const conditions = equation.conditions.map((condition, side): Condition | undefined => {
    if (!condition?.alpha) return condition;
    if (space.ranks.any(rigid.has(side))) return { ...condition, kind: 'dirichlet', alpha: undefined };
    return { ...condition, alpha: constant(alphas[side]!.typical!) };
  });
  return { ...equation, coefficient: constant(1), reaction: constant(reaction.typical!), conditions };
}

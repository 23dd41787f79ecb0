import type { Patch } from '../mesh/cut/rules.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import { checkKeys } from '../validation/checks.js';
import { CheckedField } from '../validation/field.js';
import { conditionOn, refuseChange, type Condition, type Conditions } from './conditions.js';
import type { Domain } from '../space/domain.js';
import { FaceTraces, sampleBoundaryFace } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import { viewsOf } from '../space/form-builder.js';
import { sampleAtPoints, type View } from '../space/point-integrals.js';
import type { Jump } from './problem.js';

/** Coefficients on some of the elements. */
export type SparseVector = Map<number, Float64Array>;

function accumulate(vector: SparseVector, element: number, scale: number, values: Float64Array): void {
  if (scale === 0) return;
  const sum = vector.get(element) ?? vector.set(element, new Float64Array(values.length)).get(element)!;
  for (let index = 0; index < values.length; index++) sum[index] += scale * values[index];
}

/** Adds a sparse vector to a full one. */
export function scatter(vector: SparseVector, target: Float64Array): void {
  vector.forEach((values, element) => {
    for (let index = 0, at = element * values.length; index < values.length; index++)
      target[at + index] += values[index];
  });
}

export type Jumps = Record<keyof Jump, CheckedField>;

export function readJumps(argument: string, jump: Jump, dimension: number): Jumps {
  checkKeys(argument, jump, ['value', 'flux']);
  const read = (key: keyof Jump): CheckedField =>
    new CheckedField(`${argument}.${key}`, jump[key] ?? 0, dimension);
  return { value: read('value'), flux: read('flux') };
}

/** The face terms of the right-hand side ℓ = k − Gᵀ M_μ M⁻¹ j, for the unknown u − `offset`. */
export class FaceLoad {
  /** k, without the source: ∫ h v and ∫ τ g v. */
  readonly direct: SparseVector = new Map();
  /** j = ∫ g ω·n, per axis. */
  readonly lifted: SparseVector[];
  /** Per element, about ∫ |h|: what a compatibility defect is measured against. */
  readonly fluxSize = new Map<number, number>();

  constructor(
    private readonly domain: Domain,
    private readonly fluxes: Fluxes,
    private readonly conditions: Conditions,
    jumps: Jumps,
    private readonly offset = 0,
  ) {
    this.lifted = domain.space.axes.map((): SparseVector => new Map());
    if (conditions.some((condition) => condition && hasData(condition, offset))) this.addWholeFaces();
    for (const patch of domain.patches) {
      if (patch.outer === OUTSIDE) this.addBoundaryPatch(patch);
      else if (fluxes.isInterface(patch)) this.addJumps(patch, jumps);
    }
    for (const vector of [this.direct, ...this.lifted]) {
      vector.forEach((moments, element) =>
        vector.set(element, domain.bases.apply('moments', element, moments)),
      );
    }
  }

  /** g where u is imposed and h or `value` elsewhere, at the points that `at` samples; null if they are zero. */
  private sample(
    side: number,
    element: number,
    h: number,
    at: (field: CheckedField) => Float64Array,
  ): Float64Array | null {
    const { fluxes, offset } = this;
    const condition = conditionOn(this.conditions, side);
    if (!hasData(condition, offset)) return null;
    const phase = this.domain.space.phaseOf(element);
    const samples = at(condition.value[phase]);
    if (condition.kind === 'neumann') return samples;
    if (condition.kind === 'dirichlet') return offset === 0 ? samples : samples.map((g) => g - offset);
    const alpha = at(condition.alpha![phase]);
    if (condition.sameAlphaAs && at(condition.sameAlphaAs[phase]).some((before, q) => before !== alpha[q]))
      refuseChange(condition, 'alpha');
    const rigid = fluxes.kindOn(element, side) === 'dirichlet';
    const most = fluxes.mostAlpha(element, h);
    return samples.map((value, q) => {
      if (rigid) return value / alpha[q] - offset;
      return alpha[q] > most ? most * (value / alpha[q] - offset) : value - alpha[q] * offset;
    });
  }

  private addWholeFaces(): void {
    const { space } = this.domain;
    const traces = new FaceTraces(space);
    space.elements.forEachBoundaryFace((axis, lower, upper, face) => {
      const side = sideOf(axis, upper);
      const element = Math.max(lower, upper);
      const h = face.width[axis] * space.grid.spacing[axis];
      const samples = this.sample(side, element, h, (field) =>
        sampleBoundaryFace(space, field, axis, upper, face),
      );
      if (!samples) return;
      const moments = traces.moments(traces.of(element, lower === OUTSIDE, axis, face), axis, samples);
      const area = face.measure(space.grid, axis);
      if (this.fluxes.kindOn(element, side) === 'dirichlet') {
        accumulate(this.direct, element, area * this.fluxes.dirichletPenalty(element, h), moments);
        accumulate(this.lifted[axis], element, lower === OUTSIDE ? -area : area, moments);
      } else {
        accumulate(this.direct, element, area, moments);
        this.addFluxSize(element, samples, area / samples.length);
      }
    });
  }

  private addBoundaryPatch(patch: Patch): void {
    const { inner: element, points, side, h } = patch;
    const samples = this.sample(side, element, h, (field) =>
      sampleAtPoints(this.domain.space, field, points),
    );
    if (!samples) return;
    if (this.fluxes.kindOn(element, side) === 'dirichlet')
      this.addValue(patch, { element }, samples, this.fluxes.dirichletPenalty(element, h), 1);
    else this.addFlux(patch, { element }, samples, 1);
  }

  /** With û = θ u_inner + (1 − θ)(u_outer − g) inside and û + g outside; the flux's shares are the other way round. */
  private addJumps(patch: Patch, { value, flux }: Jumps): void {
    const [inner, outer] = viewsOf(patch);
    const share = this.fluxes.innerShare(patch);
    if (value.constant !== 0) {
      const samples = sampleAtPoints(this.domain.space, value, patch.points);
      const tau = this.fluxes.interiorPenalty(patch.inner, patch.outer, patch.h);
      this.addValue(patch, inner, samples, -tau, share - 1);
      this.addValue(patch, outer, samples, tau, -share);
    }
    if (flux.constant !== 0)
      this.addFlux(
        patch,
        share === 1 ? inner : outer,
        sampleAtPoints(this.domain.space, flux, patch.points),
        -1,
      );
  }

  private addValue(
    { points, axis }: Patch,
    view: View,
    samples: Float64Array,
    penalty: number,
    lift: number,
  ): void {
    const { integrals } = this.domain;
    accumulate(this.direct, view.element, penalty, integrals.vector(points, points.weights(samples), view));
    this.lifted.forEach((j, k) => {
      if (lift !== 0 && (axis < 0 || axis === k))
        accumulate(j, view.element, lift, integrals.vector(points, points.weights(samples, k), view));
    });
  }

  private addFlux({ points }: Patch, view: View, samples: Float64Array, sign: number): void {
    const weights = points.weights(samples);
    accumulate(this.direct, view.element, sign, this.domain.integrals.vector(points, weights, view));
    this.addFluxSize(view.element, weights, 1);
  }

  private addFluxSize(element: number, values: Float64Array, weight: number): void {
    this.fluxSize.set(
      element,
      values.reduce((sum, value) => sum + weight * Math.abs(value), this.fluxSize.get(element) ?? 0),
    );
  }
}

function hasData({ kind, value, sameAlphaAs }: Condition, offset: number): boolean {
  if (sameAlphaAs || (offset !== 0 && kind !== 'neumann')) return true;
  return value.some(({ constant }) => constant !== 0);
}

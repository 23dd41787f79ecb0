import { OUTSIDE, sideOf } from '../mesh/elements.js';
import type { CheckedField } from '../validation/field.js';
import { conditionOn, refuseChange, type Condition, type Conditions } from './conditions.js';
import { FaceTraces, sampleBoundaryFace } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import type { Space } from './space.js';

/** Coefficients on some of the elements. */
export type SparseVector = Map<number, Float64Array>;

function accumulate(vector: SparseVector, element: number, scale: number, values: Float64Array): void {
  const sum = vector.get(element);
  if (sum) values.forEach((value, index) => (sum[index] += scale * value));
  else
    vector.set(
      element,
      values.map((value) => scale * value),
    );
}

/** Adds a sparse vector to a full one. */
export function scatter(vector: SparseVector, target: Float64Array): void {
  vector.forEach((values, element) => {
    for (let index = 0, at = element * values.length; index < values.length; index++)
      target[at + index] += values[index];
  });
}

/** The face terms of the right-hand side ℓ = k − Gᵀ M_μ M⁻¹ j. */
export interface FaceLoad {
  /** k, without the source: ∫ h v and ∫ τ g v. */
  readonly direct: SparseVector;
  /** j = ∫ g ω·n, per axis. */
  readonly lifted: SparseVector[];
  /** Per element, about ∫ |h|: what a compatibility defect is measured against. */
  readonly fluxSize: Map<number, number>;
}

function checkAlpha(condition: Condition, sample: (fields: readonly CheckedField[]) => Float64Array): void {
  if (!condition.sameAlphaAs) return;
  const before = sample(condition.sameAlphaAs);
  if (sample(condition.alpha!).some((value, q) => value !== before[q])) refuseChange(condition, 'alpha');
}

export function boundaryLoad(space: Space, fluxes: Fluxes, conditions: Conditions): FaceLoad {
  const load: FaceLoad = {
    direct: new Map(),
    lifted: space.axes.map((): SparseVector => new Map()),
    fluxSize: new Map(),
  };
  const idle = (condition?: Condition): boolean =>
    !condition || (!condition.sameAlphaAs && condition.value.every(({ constant }) => constant === 0));
  if (conditions.every(idle)) return load;
  const traces = new FaceTraces(space);
  space.elements.forEachBoundaryFace((axis, lower, upper, face) => {
    const condition = conditionOn(conditions, sideOf(axis, upper));
    if (idle(condition)) return;
    const { kind, value } = condition;
    const element = Math.max(lower, upper);
    const sample = (fields: readonly CheckedField[]): Float64Array =>
      sampleBoundaryFace(space, fields[0], axis, upper, face);
    checkAlpha(condition, sample);
    const samples = sample(value);
    const moments = traces.moments(traces.of(element, lower === OUTSIDE, axis, face), axis, samples);
    const area = face.measure(space.grid, axis);
    if (kind === 'dirichlet') {
      accumulate(
        load.direct,
        element,
        area * fluxes.dirichletPenalty(element, face.width[axis] * space.grid.spacing[axis]),
        moments,
      );
      accumulate(load.lifted[axis], element, lower === OUTSIDE ? -area : area, moments);
    } else {
      accumulate(load.direct, element, area, moments);
      const size = samples.reduce((sum, sample) => sum + Math.abs(sample), 0) / samples.length;
      load.fluxSize.set(element, (load.fluxSize.get(element) ?? 0) + area * size);
    }
  });
  return load;
}

import { checkKeys } from '../validation/checks.js';
import { CheckedField } from '../validation/field.js';
import { conditionOn, refuseChange, type Condition, type Conditions } from './conditions.js';
import type { Domain } from '../space/domain.js';
import { MomentBuilder } from '../space/moment-builder.js';
import { TensorRules } from '../space/tensor-rules.js';
import { dot } from '../dense/small-matrix.js';
import { FaceTraces } from './face-traces.js';
import { forEachFace, type End, type Face } from './faces.js';
import type { Fluxes } from './fluxes.js';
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
  private readonly traces: FaceTraces;
  /** For the elements that need quadrature, while the faces are visited. */
  private rules?: TensorRules;
  private readonly pending = new Map<SparseVector, MomentBuilder>();

  constructor(
    private readonly domain: Domain,
    private readonly fluxes: Fluxes,
    private readonly conditions: Conditions,
    jumps: Jumps,
    private readonly offset = 0,
  ) {
    this.lifted = domain.space.axes.map((): SparseVector => new Map());
    this.traces = new FaceTraces(domain.space);
    // Whole faces carry boundary data alone, so without any they need no visit.
    const hasAny = conditions.some((condition) => condition && hasData(condition, offset));
    const patches = hasAny ? undefined : domain.patches;
    domain.store.heap.scope(() => {
      forEachFace(domain.space, { tags: ['boundary', 'interface'], patches }, (face) =>
        face.tag === 'boundary' ? this.addCondition(face) : this.addJumps(face, jumps),
      );
      this.pending.forEach((builder, vector) =>
        builder.forEach((element, moments) => accumulate(vector, element, 1, moments)),
      );
    });
  }

  /** g where u is imposed and h or `value` elsewhere, at the face's points; null if they are zero. */
  private sample(face: Face): Float64Array | null {
    const { inner: element, side, h } = face;
    const { fluxes, offset } = this;
    const condition = conditionOn(this.conditions, side);
    if (!hasData(condition, offset)) return null;
    const phase = this.domain.space.phaseOf(element);
    const samples = face.sample(condition.value[phase]);
    if (condition.kind === 'neumann') return samples;
    if (condition.kind === 'dirichlet') return offset === 0 ? samples : samples.map((g) => g - offset);
    const alpha = face.sample(condition.alpha![phase]);
    if (
      condition.sameAlphaAs &&
      face.sample(condition.sameAlphaAs[phase]).some((before, q) => before !== alpha[q])
    )
      refuseChange(condition, 'alpha');
    const rigid = fluxes.kindOn(element, side) === 'dirichlet';
    const most = fluxes.mostAlpha(element, h);
    return samples.map((value, q) => {
      if (rigid) return value / alpha[q] - offset;
      return alpha[q] > most ? most * (value / alpha[q] - offset) : value - alpha[q] * offset;
    });
  }

  private addCondition(face: Face): void {
    const samples = this.sample(face);
    if (!samples) return;
    if (this.fluxes.kindOn(face.inner, face.side) === 'dirichlet')
      this.addValue(face, 'inner', samples, this.fluxes.dirichletPenalty(face.inner, face.h), 1);
    else this.addFlux(face, 'inner', samples, 1);
  }

  /** With û = θ u⁻ + (1 − θ)(u⁺ − g) inside and û + g outside; the flux's shares are the other way round. */
  private addJumps(face: Face, { value, flux }: Jumps): void {
    const theta = this.fluxes.innerShare(face);
    if (value.constant !== 0) {
      const g = face.sample(value);
      const tau = this.fluxes.interiorPenalty(face.inner, face.outer, face.h);
      this.addValue(face, 'inner', g, -tau, theta - 1);
      this.addValue(face, 'outer', g, tau, -theta);
    }
    if (flux.constant !== 0) this.addFlux(face, theta === 1 ? 'inner' : 'outer', face.sample(flux), -1);
  }

  /** Adds ∫ τ g v to k, and share · ∫ g ω·n to j. */
  private addValue(face: Face, end: End, g: Float64Array, tau: number, share: number): void {
    const addMoments = this.momentsOf(face, end, g);
    addMoments(this.direct, tau);
    if (face.axis >= 0) addMoments(this.lifted[face.axis], share * face.sign);
    else if (share !== 0) this.lifted.forEach((j, axis) => this.momentsOf(face, end, g, axis)(j, share));
  }

  /** Adds ± ∫ h v to k. */
  private addFlux(face: Face, end: End, h: Float64Array, sign: number): void {
    this.momentsOf(face, end, h)(this.direct, sign);
    const weights = face.patch?.points.weights() ?? h.map(() => face.area / h.length);
    this.fluxSize.set(face[end], (this.fluxSize.get(face[end]) ?? 0) + dot(weights, h.map(Math.abs)));
  }

  /** A function that adds a multiple of ∫ g v to a vector. On a curved face, `normal` asks for ∫ g v n along that axis. */
  private momentsOf(
    face: Face,
    end: End,
    g: Float64Array,
    normal?: number,
  ): (vector: SparseVector, scale: number) => void {
    const { store, space, bases } = this.domain;
    const { [end]: element, area, axis } = face;
    if (!face.patch && !bases.hasOwn(element)) {
      const moments = this.traces.moments(this.traces.of(face, end), axis, g);
      return (vector, scale) => accumulate(vector, element, scale * area, moments);
    }
    const rules = (this.rules ??= new TensorRules(store.heap, space));
    const rule = face.rule(rules, 1, g, normal);
    const testShift = end === 'outer' ? face.shift : 0;
    return (vector, scale) => {
      if (scale === 0) return;
      if (!this.pending.has(vector)) this.pending.set(vector, new MomentBuilder(bases, rules));
      this.pending.get(vector)!.add(element, { rule, scale: scale * area, shiftAxis: axis, testShift });
    };
  }
}

function hasData({ kind, value, sameAlphaAs }: Condition, offset: number): boolean {
  if (sameAlphaAs || (offset !== 0 && kind !== 'neumann')) return true;
  return value.some(({ constant }) => constant !== 0);
}

import type { Facet } from '../mesh/cut/rules.js';
import { DOMAIN_SIDE } from '../mesh/elements.js';
import type { Grid } from '../mesh/grid.js';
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

/** The jumps that are data. A resistance is part of the equation. */
export type Jumps = Record<'value' | 'flux', CheckedField>;

export function readJumps(argument: string, jump: Jump, grid: Grid): Jumps {
  checkKeys(argument, jump, ['value', 'flux', 'resistance']);
  const read = (key: keyof Jumps): CheckedField =>
    new CheckedField(`${argument}.${key}`, jump[key] ?? 0, grid);
  return { value: read('value'), flux: read('flux') };
}

/** What a solution keeps of its boundary data and jumps, so that it need not call the user's functions again. */
export interface FaceData {
  /** j = ∫ g ω·n, per axis. */
  readonly lifted: SparseVector[];
  /** In the order of `forEachFace`: g where u is imposed and h or `value` elsewhere, at the face's points, unless it is 0. */
  readonly onBoundary: (Float64Array | undefined)[];
  /** Whether the domain's own boundary has any. */
  readonly hasWallData: boolean;
  readonly jumps: Record<keyof Jumps, Map<Facet, Float64Array>>;
}

/** The face terms of the right-hand side ℓ = k − Gᵀ M_μ M⁻¹ j, for the unknown u − `offset`. */
export class FaceLoad {
  /** k, without the source: ∫ h v and ∫ τ g v. */
  readonly direct: SparseVector = new Map();
  readonly data: FaceData;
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
    const onWalls = conditions[DOMAIN_SIDE];
    this.data = {
      hasWallData: !onWalls || hasData(onWalls, offset),
      lifted: domain.space.axes.map((): SparseVector => new Map()),
      onBoundary: [],
      jumps: { value: new Map(), flux: new Map() },
    };
    this.traces = new FaceTraces(domain.space);
    // Whole faces carry boundary data alone, so without any they need no visit.
    const hasAny = conditions.some((condition) => condition && hasData(condition, offset));
    const facets = hasAny ? undefined : domain.facets;
    domain.store.heap.scope(() => {
      forEachFace(
        domain.space,
        { tags: ['boundary', 'interface'], facets, skipsWalls: !this.data.hasWallData },
        (face) => (face.tag === 'boundary' ? this.addCondition(face) : this.addJumps(face, jumps)),
      );
      const { drop } = fluxes.equation;
      if (drop !== undefined)
        forEachFace(
          domain.space,
          { tags: ['interior'], normal: drop },
          (face) => face.shift !== 0 && this.addJumps(face, jumps),
        );
      this.pending.forEach((builder, vector) =>
        builder.forEach((element, moments) => accumulate(vector, element, 1, moments)),
      );
    });
  }

  private sample(face: Face): Float64Array | undefined {
    const { inner: element, side, h } = face;
    const { fluxes, offset } = this;
    const condition = conditionOn(this.conditions, side);
    if (!hasData(condition, offset)) return undefined;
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
    this.data.onBoundary.push(samples);
    if (!samples) return;
    if (this.fluxes.kindOn(face.inner, face.side) === 'dirichlet')
      this.addValue(face, 'inner', samples, this.fluxes.dirichletPenalty(face), 1);
    else this.addFlux(face, 'inner', samples, 1);
  }

  private addJumps(face: Face, jumps: Jumps): void {
    const { grid } = this.domain.space;
    const { drop } = this.fluxes.equation;
    // Where the period ends, u is back up by 1.
    const seam =
      face.axis === drop && face.shift !== 0 ? new CheckedField('', -Math.sign(face.shift), grid) : undefined;
    const [g, h] = (['value', 'flux'] as const).map((key) => {
      const field = (key === 'value' && seam) || jumps[key];
      const samples = field.constant === 0 ? undefined : face.sample(field);
      if (samples && face.facet) this.data.jumps[key].set(face.facet, samples);
      return samples;
    });
    const resistant = this.fluxes.resistances.on(face);
    if (resistant && !resistant.tight) return this.addAtSpring(face, resistant.resistance, g, h);
    // û = θ u⁻ + (1 − θ)(u⁺ − g) inside and û + g outside; the flux's shares are the other way round.
    const theta = this.fluxes.innerShare(face);
    // R acts on the mean of the two fluxes, which differs by h / 2 from that of the side that is lifted.
    const value = !resistant
      ? g
      : (g ?? h) &&
        resistant.resistance.map(
          (r, q) => resistant.tight!.gamma[q] * ((g?.[q] ?? 0) + (0.5 - theta) * r * (h?.[q] ?? 0)),
        );
    if (value) {
      const tau = this.fluxes.interiorPenalty(face);
      this.addValue(face, 'inner', value, -tau, theta - 1);
      this.addValue(face, 'outer', value, tau, -theta);
    }
    if (h) this.addFlux(face, theta === 1 ? 'inner' : 'outer', h, -1);
  }

  /** The mean of the two sides' fluxes is (u⁺ − u⁻ − g) / R, and each has half of their difference h. */
  private addAtSpring(face: Face, resistance: Float64Array, g?: Float64Array, h?: Float64Array): void {
    const pull = g?.map((value, q) => value / resistance[q]);
    for (const end of ['inner', 'outer'] as const) {
      if (pull) this.momentsOf(face, end, pull)(this.direct, end === 'inner' ? -1 : 1);
      if (h)
        this.addFlux(
          face,
          end,
          h.map((value) => value / 2),
          -1,
        );
    }
  }

  /** Adds ∫ τ g v to k, and share · ∫ g ω·n to j. */
  private addValue(face: Face, end: End, g: Float64Array, tau: number, share: number): void {
    const addMoments = this.momentsOf(face, end, g);
    addMoments(this.direct, tau);
    if (face.axis >= 0) addMoments(this.data.lifted[face.axis], share * face.sign);
    else if (share !== 0) this.data.lifted.forEach((j, axis) => this.momentsOf(face, end, g, axis)(j, share));
  }

  /** Adds ± ∫ h v to k. */
  private addFlux(face: Face, end: End, h: Float64Array, sign: number): void {
    this.momentsOf(face, end, h)(this.direct, sign);
    const weights = face.facet?.points.weights() ?? h.map(() => face.area / h.length);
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
    if (!face.facet && !bases.hasOwn(element)) {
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

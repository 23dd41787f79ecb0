// A face's terms are weighted as in a circuit, in which the element on each side conducts with μ over its depth.
import { forEachFace, weightAt, type Face } from '../../forms/faces.js';
import type { Facet } from '../../mesh/cut/rules.js';
import type { DgFunction } from '../../space/dg-function.js';
import { forEachCondition } from '../flux.js';
import { Quadrature } from '../quadrature.js';
import type { Ledger } from './ledger.js';
import type { UnseenData } from './unseen-data.js';

export class FaceTerms {
  private readonly rule: Quadrature;
  /** By the axis of a face: the components that should not jump across it. */
  private readonly continuous: DgFunction[][];
  private readonly atEnds: Float64Array[];
  /** ∫ ⟦u⟧² / R, by the inner element. A resistance is a thin layer, and this is its part of the norm. */
  readonly ofResistances = new Map<number, number>();

  /** `holeRadii` has the facets of holes that are smaller than their cells, near which u changes over their radius. */
  constructor(
    private readonly ledger: Ledger,
    private readonly unseen: UnseenData,
    private readonly holeRadii: ReadonlyMap<Facet, number>,
  ) {
    const { space } = ledger.domain;
    this.rule = new Quadrature(space);
    this.continuous = ledger.flow.map((normal, axis) => ledger.q.with(axis, normal));
    this.atEnds = [0, 1].map((end) => space.basis.at(end));
  }

  addAll(): void {
    const { ledger } = this;
    const { squares, domain, solved } = ledger;
    forEachFace(domain.space, { tags: ['interior', 'interface'] }, (face) => {
      const { inner, outer } = face;
      this.rule.enterFace(face);
      const error =
        face.tag === 'interior' && face.axis >= 0 ? this.withinPhase(face) : this.betweenPhases(face);
      // Of two unequal cells, the larger is more to blame.
      const share = ledger.cellWidth(inner) / (ledger.cellWidth(inner) + ledger.cellWidth(outer));
      squares[inner] += error * share;
      squares[outer] += error * (1 - share);
    });
    forEachCondition(solved, (face, { isDirichlet, weight, data }) => {
      const { rule } = this;
      const [u, ...vector] = rule.enterFace(face).valuesOf([solved.u, ...(isDirichlet ? [] : ledger.flow)]);
      const normal = isDirichlet ? undefined : rule.alongNormal(vector);
      const conductance = this.conductance(face, face.inner);
      const square = (misfit: number, alpha: number): number => {
        if (isDirichlet) return this.springError(misfit, Infinity, conductance);
        return alpha > 0
          ? this.springError(misfit / alpha, alpha, conductance)
          : (ledger.factors.face * misfit ** 2) / conductance;
      };
      squares[face.inner] += rule.integral((point) => {
        const alpha = weightAt(weight, point);
        return square((normal ? normal[point] + alpha * u[point] : u[point]) - weightAt(data, point), alpha);
      });
      squares[face.inner] += this.unseen.onBoundary(face, isDirichlet, square);
    });
  }

  /** The jumps of the flux across the face, and of q along it. */
  private withinPhase(face: Face): number {
    const { rule, ledger } = this;
    const { inner, outer, axis } = face;
    const { fluxes } = ledger.solved;
    const { elements } = fluxes.space;
    const below = this.conductance(face, inner);
    const above = this.conductance(face, outer);
    const along = 1 / (below / fluxes.mu(inner) ** 2 + above / fluxes.mu(outer) ** 2);
    const parts = this.continuous[axis];
    const isPlain =
      !face.facet && elements.cellWidth(inner) > 0 && elements.cellWidth(inner) === elements.cellWidth(outer);
    const minus = isPlain ? undefined : rule.valuesOf(parts, 'inner');
    const plus = isPlain ? undefined : rule.valuesOf(parts, 'outer');
    let sum = 0;
    for (let k = 0; k < parts.length; k++) {
      const jump =
        minus && plus
          ? rule.integral((point) => (plus[k][point] - minus[k][point]) ** 2)
          : rule.measure * this.plainJump(parts[k].coefficients, face);
      sum += jump * (k === axis ? 1 / (below + above) : along);
    }
    return 2 * ledger.factors.face * sum;
  }

  /** The mean square of a jump between equal cells. They have the same orthonormal basis on the face, so it takes no points. */
  private plainJump(coefficients: Float64Array, { inner, outer, axis }: Face): number {
    const { size, basis } = this.ledger.domain.space;
    const { order } = basis;
    const { 0: atLower, 1: atUpper } = this.atEnds;
    const stride = axis === 0 ? 1 : axis === 1 ? order : order * order;
    let sum = 0;
    for (let layer = 0; layer < size; layer += stride * order) {
      for (let line = layer; line < layer + stride; line++) {
        let jump = 0;
        for (let k = 0, at = line; k < order; k++, at += stride)
          jump += atLower[k] * coefficients[outer * size + at] - atUpper[k] * coefficients[inner * size + at];
        sum += jump * jump;
      }
    }
    return sum;
  }

  /** How far the jumps of the flux and of u are from those given. */
  private betweenPhases(face: Face): number {
    const { rule, ledger } = this;
    const { fluxes, u, faces } = ledger.solved;
    const [below, above] = [this.conductance(face, face.inner), this.conductance(face, face.outer)];
    const [[uMinus, ...minus], [uPlus, ...plus]] = (['inner', 'outer'] as const).map((end) =>
      rule.valuesOf([u, ...ledger.flow], end),
    );
    const [before, after] = [rule.alongNormal(minus), rule.alongNormal(plus)];
    const [g, h] = [faces.jumps.value.get(face.facet!) ?? 0, faces.jumps.flux.get(face.facet!) ?? 0];
    const resistance = fluxes.resistances.on(face)?.resistance ?? 0;
    if (resistance && !fluxes.resistances.on(face)!.tight) {
      const energy = rule.integral(
        (point) => (uPlus[point] - uMinus[point] - weightAt(g, point)) ** 2 / resistance[point],
      );
      this.ofResistances.set(face.inner, (this.ofResistances.get(face.inner) ?? 0) + energy);
    }
    return rule.integral((point) => {
      const spring = 1 / weightAt(resistance, point);
      const ofFlux = after[point] - before[point] - weightAt(h, point);
      const ofValue =
        uPlus[point] - uMinus[point] - weightAt(g, point) - (before[point] + after[point]) / (2 * spring);
      return (
        (2 * ledger.factors.face * ofFlux ** 2) / (below + above) +
        this.springError(ofValue, spring, 2 / (1 / below + 1 / above))
      );
    });
  }

  /** For a misfit in u, where a spring of stiffness α or 1 / R holds it. A weak spring turns that into a misfit of the flux. */
  private springError(misfit: number, spring: number, conductance: number): number {
    const { face, value } = this.ledger.factors;
    return (misfit / (1 / Math.sqrt(value * conductance) + Math.sqrt(conductance / face) / spring)) ** 2;
  }

  private conductance({ facet, h, axis }: Face, element: number): number {
    const { ledger } = this;
    const { bases } = ledger.domain;
    let depth = h;
    if (facet) {
      const radius = this.holeRadii.get(facet) ?? Infinity;
      depth = Math.min(h, bases.volume(element) / this.rule.integral(() => 1), ledger.factors.value * radius);
    } else if (bases.hasOwn(element)) depth = Math.min(h, ledger.length(element, axis));
    return ledger.solved.fluxes.across(element, axis) / depth;
  }
}

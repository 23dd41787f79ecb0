// The solver knows the data only at its quadrature points. These terms count what lies between them, from samples that are
// as dense on a coarse mesh as on a fair one.
import { applyKronecker, times, type SmallMatrix } from '../../dense/small-matrix.js';
import { fieldsOf, forEachEntry } from '../../forms/coefficient.js';
import { conditionOn } from '../../forms/conditions.js';
import type { Face } from '../../forms/faces.js';
import { gaussRule } from '../../basis/legendre.js';
import { boxLength, longestSide } from '../../mesh/grid.js';
import type { DgFunction } from '../../space/dg-function.js';
import type { CheckedField } from '../../validation/field.js';
import { Quadrature } from '../quadrature.js';
import type { Ledger } from './ledger.js';

/** By dimension: the least number of samples along the box's longest side, in the volume and on the boundary. */
const IN_VOLUME = [0, 0, 160, 40];
const ON_BOUNDARY = [0, 0, 640, 96];
/** Per axis of one cell. */
const MOST_POINTS = 192;

const varies = (field?: CheckedField): field is CheckedField =>
  field !== undefined && field.constant === undefined;

export class UnseenData {
  private readonly rules: Quadrature[] = [];
  private readonly interpolations: SmallMatrix[][] = [];

  constructor(private readonly ledger: Ledger) {}

  /** `f` and `reaction` are the projections of f and σ u. Where the residual shows f to be resolved, it is not sampled again. */
  addVolumes(f: Float64Array, reaction: Float64Array, isResolved: (element: number) => boolean): void {
    const { ledger } = this;
    const { solved, domain, q, flow, factors, projection } = ledger;
    const { space, bases } = domain;
    const { source, u, fluxes } = solved;
    const { coefficient, reaction: sigmas } = fluxes.equation;
    const sources = source instanceof Float64Array ? [] : source;
    if (![...sources, ...coefficient, ...sigmas].some(varies)) return;
    const [ofSource, ofReaction] = [f, reaction].map((coefficients) => projection.toFunction(coefficients));
    for (let element = 0; element < space.elements.count; element++) {
      const phase = space.phaseOf(element);
      const order = this.pointsFor(ledger.cellWidth(element), IN_VOLUME);
      const isCoarse = order > space.basis.order + 1;
      const given = isCoarse || !isResolved(element) ? sources[phase] : undefined;
      if (!varies(given) && !varies(sigmas[phase]) && !varies(coefficient[phase])) continue;
      const rule = isCoarse
        ? this.ruleOf(order).enterBox(element)
        : this.ruleOf(order).enterElement(element, 2 * space.size);
      const weigh = (rest: (point: number) => number): number => {
        // What quadrature has missed of the integral acts as a point source. Masked or thinned points are too rough to tell that.
        const missed = bases.hasOwn(element) ? 0 : rule.integral(rest) ** 2 / bases.volume(element);
        const square = factors.source * rule.integral((point) => rest(point) ** 2) + factors.missed * missed;
        return (ledger.length(element) ** 2 * square) / fluxes.mu(element);
      };
      const valuesOf = (...functions: DgFunction[]): Float64Array[] => rule.valuesOf(functions);
      if (varies(given)) {
        const [samples, [seen]] = [rule.sample(given), valuesOf(ofSource)];
        ledger.squares[element] += weigh((point) => samples[point] - seen[point]);
      }
      if (varies(sigmas[phase])) {
        const [sigma, [value, seen]] = [rule.sample(sigmas[phase]), valuesOf(u, ofReaction)];
        ledger.squares[element] += weigh((point) => sigma[point] * value[point] - seen[point]);
      }
      if (!varies(coefficient[phase])) continue;
      const entries = fieldsOf(fluxes.equation).map((fields) => rule.sample(fields[phase]));
      const slopes = valuesOf(...q).map((values) => values.slice());
      const missed = valuesOf(...flow);
      forEachEntry(fluxes.equation, (row, column, index) =>
        entries[index].forEach((mu, point) => (missed[row][point] -= mu * slopes[column][point])),
      );
      missed.forEach((part, axis) => {
        const mu = entries[fluxes.equation.tensor ? axis : 0];
        ledger.squares[element] += rule.integral((point) => mu[point] && part[point] ** 2 / mu[point]);
      });
    }
  }

  /**
   * On a whole face of the boundary, the sum of `square` over what the condition has beyond the polynomials through its samples:
   * a misfit of u where that is imposed, and else one of the flux with the α there.
   */
  onBoundary(face: Face, isDirichlet: boolean, square: (misfit: number, alpha: number) => number): number {
    const { solved, domain } = this.ledger;
    const { space } = domain;
    const condition =
      solved.conditions && !face.facet ? conditionOn(solved.conditions, face.side) : undefined;
    const phase = space.phaseOf(face.inner);
    const [value, alpha] = [condition?.value[phase], condition?.alpha?.[phase]];
    if (!value || !(varies(value) || varies(alpha))) return 0;
    const [own, fine] = [space.basis.order, this.pointsFor(face.box.width[0], ON_BOUNDARY)];
    const [coarse, dense] = [own, fine].map((order) => {
      const rule = this.ruleOf(order).enterFace(face);
      const [u] = rule.valuesOf([solved.u]);
      const [data, alphas] = [0, 1].map(() => new Float64Array(u.length));
      rule.forEachPoint((point, ...at) => {
        const given = value.onFace(...at);
        alphas[point] = alpha?.onFace(...at) ?? 0;
        data[point] = isDirichlet ? given / (alphas[point] || 1) : given - alphas[point] * u[point];
      });
      return { data, alphas };
    });
    this.interpolations[fine] ??= space
      .perAxis(times(space.basis.valuesAt(gaussRule(fine).points), space.basis.fromGauss))
      .slice(1);
    const seen = applyKronecker(this.interpolations[fine], coarse.data);
    return this.ruleOf(fine).integral((point) =>
      square(dense.data[point] - seen[point], dense.alphas[point]),
    );
  }

  private pointsFor(cellWidth: number, along: readonly number[]): number {
    const { grid, basis } = this.ledger.domain.space;
    const wanted = Math.ceil((along[grid.dimension] * cellWidth * longestSide(grid)) / boxLength(grid));
    return Math.max(basis.order + 1, Math.min(MOST_POINTS, wanted));
  }

  private ruleOf(order: number): Quadrature {
    return (this.rules[order] ??= new Quadrature(this.ledger.domain.space, order));
  }
}

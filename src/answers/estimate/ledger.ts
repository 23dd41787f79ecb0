import { Box } from '../../mesh/grid.js';
import type { DgFunction } from '../../space/dg-function.js';
import type { Domain } from '../../space/domain.js';
import { Projection } from '../../space/projection.js';
import type { CheckedField } from '../../validation/field.js';
import { BrokenGradient } from '../derivatives.js';
import type { Solved } from '../solved.js';
import type { Quadrature } from '../quadrature.js';
import { flowOf, weighted } from '../weighted.js';

const sampled = (field: CheckedField, element: number, rule: Quadrature): number | Float64Array =>
  field.constant ?? rule.enterElement(element).sample(field);

/** The squared error of each element, as the terms of the estimate add to it, and what they all need. */
export class Ledger {
  readonly squares: Float64Array;
  readonly factors: Record<'volume' | 'face' | 'value' | 'source' | 'missed', number>;
  readonly projection: Projection;
  readonly derivatives: BrokenGradient;
  /** μ q */
  readonly flow: DgFunction[];
  private readonly box = new Box();

  constructor(
    readonly solved: Solved,
    readonly domain: Domain,
    readonly q: readonly DgFunction[],
  ) {
    const { elements, basis } = domain.space;
    const n = basis.order;
    this.squares = new Float64Array(elements.count);
    // The powers of n are those of the first Legendre mode that an element lacks. The constants make the estimate about 1.5
    // times the error of a smooth solution.
    this.factors = { volume: 0.5 / n ** 3, face: 0.5 / n, value: 0.5 * n, source: 0.3 / n ** 2, missed: 0.2 };
    this.projection = new Projection(domain);
    this.derivatives = new BrokenGradient(domain);
    this.flow = flowOf(domain, solved.fluxes.equation, q, sampled);
  }

  /** The coefficients of each function times a field. */
  times(fields: readonly CheckedField[], functions: readonly DgFunction[]): Float64Array[] {
    return weighted(this.domain, functions, (element, rule) =>
      sampled(fields[this.domain.space.phaseOf(element)], element, rule),
    );
  }

  /** ∫ a b over an element, from coefficients. */
  product(element: number, a: Float64Array, b = a): number {
    const { size } = this.domain.space;
    let sum = 0;
    for (let at = element * size, end = at + size; at < end; at++) sum += a[at] * b[at];
    return sum * this.domain.bases.volume(element);
  }

  /** That of the element's own cell, in grid units. */
  cellWidth(element: number): number {
    const { tree, cut } = this.solved.mesh;
    return tree.cellWidth(cut ? cut.cell[element] : element);
  }

  /** The physical length of the element's box along an axis, or else its shortest. */
  length(element: number, along?: number): number {
    const { elements, grid } = this.domain.space;
    const { width } = elements.box(element, this.box);
    let shortest = Infinity;
    for (let axis = along ?? 0; axis <= (along ?? grid.dimension - 1); axis++)
      shortest = Math.min(shortest, width[axis] * grid.spacing[axis]);
    return shortest;
  }
}

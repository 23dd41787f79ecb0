import type { Facet } from '../mesh/cut/rules.js';
import type { Place } from '../mesh/place.js';
import { conditionOn, type Condition } from './conditions.js';
import { Resistances } from './resistances.js';
import type { Equation } from './equation.js';
import { RIGID, RobinFaces } from './robin-faces.js';
import type { Space } from '../space/space.js';

type Ends = Pick<Facet, 'inner' | 'outer'>;

/** The numerical fluxes of an equation on a mesh: which side û comes from, and τ. */
export class Fluxes {
  /** The least and the greatest μ of any element. */
  readonly range: readonly [number, number];
  readonly resistances: Resistances;
  private readonly robin: RobinFaces;

  /** `means` holds μ per element, or one value for all. `widths` caps h on some elements. */
  constructor(
    readonly space: Space,
    readonly equation: Equation,
    readonly means: Float64Array,
    private readonly widths?: ReadonlyMap<number, number>,
  ) {
    this.range = [means.reduce((a, b) => Math.min(a, b)), means.reduce((a, b) => Math.max(a, b))];
    this.robin = new RobinFaces(space, equation.conditions, (element) => this.mu(element));
    this.resistances = new Resistances(this);
  }

  mu(element: number): number {
    return this.means[this.means.length > 1 ? element : 0];
  }

  /** The largest penalty or α, in units of μ / h. */
  get stiffness(): number {
    return Math.max(this.robin.stiffness, ...Object.values(this.equation.penalty));
  }

  isInterface({ inner, outer }: Ends): boolean {
    return outer >= 0 && this.space.phaseOf(inner) !== this.space.phaseOf(outer);
  }

  /** Of the places that a point has in the elements around it, those in the phase with the greatest μ, from which û comes. */
  conducting(places: readonly Place[]): Place[] {
    const best = places.reduce((a, b) => (this.mu(b.element) > this.mu(a.element) ? b : a));
    return places.filter(({ element }) => this.space.phaseOf(element) === this.space.phaseOf(best.element));
  }

  /** How the condition of a side is imposed on an element. */
  kindOn(element: number, side: number): Condition['kind'] {
    const { kind } = conditionOn(this.equation.conditions, side);
    return kind === 'robin' && this.robin.isRigid(element, side) ? 'dirichlet' : kind;
  }

  /** The largest α that enters the matrix, on a face that is rigid only in part. */
  mostAlpha(element: number, h: number): number {
    return (RIGID * this.mu(element)) / h;
  }

  /**
   * θ in û = θ u_lower + (1 − θ) u_upper, within a phase. SIP weights the two sides by μ, so that its penalty need
   * only outweigh their harmonic mean.
   */
  lowerShare(lower: number, upper: number): number {
    const { scheme } = this.equation;
    if (scheme === 'sip') return this.mu(lower) / (this.mu(lower) + this.mu(upper));
    return scheme === 'ldg' ? 1 : 0.5;
  }

  /** θ for the inner element. On an interface û comes from the larger μ, and so the flux from the smaller. */
  innerShare(face: Ends): number {
    const { inner, outer } = face;
    return this.isInterface(face) ? Number(this.mu(inner) >= this.mu(outer)) : this.lowerShare(inner, outer);
  }

  interiorPenalty(lower: number, upper: number, h: number): number {
    const { scheme, penalty } = this.equation;
    const within = this.space.phaseOf(lower) === this.space.phaseOf(upper);
    const mu =
      within && scheme === 'sip'
        ? 2 * this.lowerShare(lower, upper) * this.mu(upper)
        : Math.min(this.mu(lower), this.mu(upper));
    return ((within ? penalty.interior : penalty.interface) * mu) / this.capped(lower, this.capped(upper, h));
  }

  dirichletPenalty(element: number, h: number): number {
    return (this.equation.penalty.dirichlet * this.mu(element)) / this.capped(element, h);
  }

  private capped(element: number, h: number): number {
    return Math.min(h, this.widths?.get(element) ?? h);
  }
}

import type { Facet } from '../mesh/cut/rules.js';
import { DOMAIN_SIDE } from '../mesh/elements.js';
import type { Place } from '../mesh/place.js';
import { conditionOn, type Condition } from './conditions.js';
import { Resistances } from './resistances.js';
import type { Equation } from './equation.js';
import type { Material } from './material.js';
import { MuJumps } from './mu-jumps.js';
import { RIGID, RobinFaces } from './robin-faces.js';
import type { Space } from '../space/space.js';

type Ends = Pick<Facet, 'inner' | 'outer'>;
type Between = Pick<Facet, 'inner' | 'outer' | 'axis' | 'h'>;

export interface FluxOptions {
  /** Caps h on some elements. */
  widths?: ReadonlyMap<number, number>;
  /** Treats μ as continuous within each phase. */
  ignoresJumps?: boolean;
}

/** The numerical fluxes of an equation on a mesh: which side û comes from, and τ. */
export class Fluxes {
  /** The least and the greatest μ of any element. */
  readonly range: readonly [number, number];
  readonly resistances: Resistances;
  readonly jumps: MuJumps;
  /** μ per element, or one value for all. */
  readonly means: Float64Array;
  private readonly robin: RobinFaces;

  constructor(
    readonly space: Space,
    readonly equation: Equation,
    readonly material: Material,
    readonly options: FluxOptions = {},
  ) {
    const means = (this.means = material.means);
    this.jumps = new MuJumps(space, material, options.ignoresJumps ? undefined : equation.coefficient);
    this.range = [
      -space.ranks.max(-means.reduce((a, b) => Math.min(a, b))),
      space.ranks.max(means.reduce((a, b) => Math.max(a, b))),
    ];
    this.robin = new RobinFaces(space, equation.conditions, (element) => this.mu(element));
    this.resistances = new Resistances(this);
  }

  mu(element: number): number {
    return this.means[this.means.length > 1 ? element : 0];
  }

  /** The μ that a face across an axis feels, or at most any face if the axis is −1. */
  across(element: number, axis: number): number {
    const { across } = this.material;
    if (!across) return this.mu(element);
    const index = this.means.length > 1 ? element : 0;
    return axis >= 0 ? across[axis][index] : Math.max(...across.map((part) => part[index]));
  }

  /** The largest penalty or α, in units of μ / h. */
  get stiffness(): number {
    return Math.max(this.robin.stiffness, ...Object.values(this.equation.penalty));
  }

  /** Whether the domain's own boundary adds nothing to the matrix. */
  get skipsWalls(): boolean {
    return this.equation.conditions[DOMAIN_SIDE]?.kind === 'neumann';
  }

  isInterface({ inner, outer }: Ends): boolean {
    return outer >= 0 && this.space.phaseOf(inner) !== this.space.phaseOf(outer);
  }

  /** Whether two elements meet as at an interface: in different phases, or where μ jumps. */
  areApart(first: number, second: number): boolean {
    return this.space.phaseOf(first) !== this.space.phaseOf(second) || this.jumps.between(first, second);
  }

  /** Of the places that a point has in the elements around it, those in the material with the greatest μ, from which û comes. */
  conducting(places: readonly Place[]): Place[] {
    const best = places.reduce((a, b) => (this.mu(b.element) > this.mu(a.element) ? b : a));
    return places.filter(({ element }) => !this.areApart(element, best.element));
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
   * θ in û = θ u⁻ + (1 − θ) u⁺. Between materials û comes from the larger μ, and so the flux from the smaller. Within one,
   * SIP weights the two sides by μ, so that its penalty need only outweigh their harmonic mean.
   */
  innerShare({ inner, outer, axis }: Between): number {
    const { scheme } = this.equation;
    const own = this.across(inner, axis);
    const other = this.across(outer, axis);
    if (this.areApart(inner, outer)) return Number(own >= other);
    return scheme === 'sip' ? own / (own + other) : scheme === 'ldg' ? 1 : 0.5;
  }

  interiorPenalty(face: Between): number {
    const { inner, outer, axis, h } = face;
    const { scheme, penalty } = this.equation;
    const within = !this.areApart(inner, outer);
    const own = this.across(inner, axis);
    const other = this.across(outer, axis);
    const mu = within && scheme === 'sip' ? 2 * this.innerShare(face) * other : Math.min(own, other);
    return ((within ? penalty.interior : penalty.interface) * mu) / this.capped(inner, this.capped(outer, h));
  }

  dirichletPenalty({ inner, axis, h }: Between): number {
    return (this.equation.penalty.dirichlet * this.across(inner, axis)) / this.capped(inner, h);
  }

  private capped(element: number, h: number): number {
    return Math.min(h, this.options.widths?.get(element) ?? h);
  }
}

import type { Patch } from '../mesh/cut/rules.js';
import type { Equation } from './equation.js';
import type { Space } from './space.js';

/** The numerical fluxes of an equation on a mesh: which side û comes from, and τ. */
export class Fluxes {
  /** `means` holds μ per element, or one value for all. `widths` caps h on some elements. */
  constructor(
    readonly space: Space,
    readonly equation: Equation,
    readonly means: Float64Array,
    private readonly widths?: ReadonlyMap<number, number>,
  ) {}

  mu(element: number): number {
    return this.means[this.means.length > 1 ? element : 0];
  }

  isInterface({ inner, outer }: Patch): boolean {
    return outer >= 0 && this.space.phaseOf(inner) !== this.space.phaseOf(outer);
  }

  /** θ in û = θ u_lower + (1 − θ) u_upper, within a phase. */
  get lowerShare(): number {
    return this.equation.scheme === 'ldg' ? 1 : 0.5;
  }

  /** θ for the inner element. On an interface û comes from the larger μ, and so the flux from the smaller. */
  innerShare(patch: Patch): number {
    return this.isInterface(patch) ? Number(this.mu(patch.inner) >= this.mu(patch.outer)) : this.lowerShare;
  }

  interiorPenalty(lower: number, upper: number, h: number): number {
    const { interior, interface: across } = this.equation.penalty;
    const weight = this.space.phaseOf(lower) === this.space.phaseOf(upper) ? interior : across;
    return (weight * Math.min(this.mu(lower), this.mu(upper))) / this.capped(lower, this.capped(upper, h));
  }

  dirichletPenalty(element: number, h: number): number {
    return (this.equation.penalty.dirichlet * this.mu(element)) / this.capped(element, h);
  }

  private capped(element: number, h: number): number {
    return Math.min(h, this.widths?.get(element) ?? h);
  }
}

import type { Equation } from './equation.js';

/** The numerical fluxes of an equation on a mesh: which side û comes from, and τ. */
export class Fluxes {
  /** `means` holds μ per element, or one value for all. */
  constructor(
    readonly equation: Equation,
    private readonly means: Float64Array,
  ) {}

  /** θ in û = θ u_lower + (1 − θ) u_upper. */
  lowerShare(): number {
    return this.equation.scheme === 'ldg' ? 1 : 0.5;
  }

  interiorPenalty(lower: number, upper: number, h: number): number {
    return (this.equation.penalty.interior * Math.min(this.mu(lower), this.mu(upper))) / h;
  }

  dirichletPenalty(element: number, h: number): number {
    return (this.equation.penalty.dirichlet * this.mu(element)) / h;
  }

  private mu(element: number): number {
    return this.means[this.means.length > 1 ? element : 0];
  }
}

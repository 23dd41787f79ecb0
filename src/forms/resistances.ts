// Interfaces with a resistance R, across which u jumps by R μ∇u·n.
//
// Where R is large, that is a spring of stiffness 1 / R between the two sides, in place of the lifting and the penalty.
// Where R is small, so stiff a spring would lock the polynomials and stall multigrid. There the usual interface stays, and acts
// on the part of the jump that R does not explain: ⟦u⟧ − R σ, with σ = μ∇u·n from the side that takes the lifting. Lifting and
// penalty are then times γ = 1 / (1 + τ R), and ∫ γ R σ(u) σ(v) is added. That is exact for every R, and symmetric.
import { boxLength } from '../mesh/grid.js';
import type { Facet } from '../mesh/cut/rules.js';
import type { CheckedField } from '../validation/field.js';
import type { Space } from '../space/space.js';
import { fieldsOf, forEachEntry } from './coefficient.js';
import type { Equation } from './equation.js';

/** What `Fluxes` says of an interface in perfect contact. */
interface InterfaceFluxes {
  readonly space: Space;
  readonly equation: Equation;
  mu(element: number): number;
  isInterface(facet: Facet): boolean;
  innerShare(facet: Facet): number;
  interiorPenalty(facet: Facet): number;
}

/** All at the facet's points. */
export interface ResistantFacet {
  readonly resistance: Float64Array;
  /** Absent for a spring. `conormal` is μ n, per axis. */
  readonly tight?: { readonly gamma: Float64Array; readonly conormal: Float64Array[] };
}

/** A contact is tight if R μ (p + 1)² / h is below this. */
const TIGHT = 0.15;
/** It is weak if it resists more than so many lengths of the box, made of the better conductor. */
const WEAK = 1e4;
/** Of a cell: how far from the interface μ is taken, so that it is that of its own phase. */
const INSIDE = 1e-9;

/** The parts of the interfaces that have a resistance. */
export class Resistances {
  readonly all = new Map<Facet, ResistantFacet>();
  /** Those that all but insulate. */
  readonly weak = new Set<Facet>();
  /** On any rank. */
  readonly hasWeak: boolean;

  constructor(private readonly fluxes: InterfaceFluxes) {
    const { space, equation } = fluxes;
    for (const facet of equation.resistance.constant === 0 ? [] : this.interfaces()) {
      const { inner, outer, h, points } = facet;
      const resistance = points.sample(space.grid, equation.resistance);
      if (resistance.every((r) => r === 0)) continue;
      const least = resistance.reduce((a, b) => Math.min(a, b));
      const mu = [fluxes.mu(inner), fluxes.mu(outer)];
      if (least * Math.max(...mu) > WEAK * boxLength(space.grid)) this.weak.add(facet);
      const isTight = least * Math.min(...mu) * space.basis.order ** 2 < TIGHT * h;
      const tau = fluxes.interiorPenalty(facet);
      this.all.set(facet, {
        resistance,
        tight: isTight
          ? { gamma: resistance.map((r) => 1 / (1 + tau * r)), conormal: this.conormal(facet) }
          : undefined,
      });
    }
    this.hasWeak = space.ranks.any(this.weak.size);
  }

  on({ facet }: { facet?: Facet }): ResistantFacet | undefined {
    return facet && this.all.get(facet);
  }

  facets(areTight: boolean): Facet[] {
    return [...this.all].flatMap(([facet, { tight }]) => (areTight === (tight !== undefined) ? facet : []));
  }

  areThoseOf(resistance: CheckedField): boolean {
    const { space } = this.fluxes;
    return this.interfaces().every((facet) =>
      facet.points
        .sample(space.grid, resistance)
        .every((r, q) => r === (this.all.get(facet)?.resistance[q] ?? 0)),
    );
  }

  private interfaces(): Facet[] {
    return this.fluxes.space.rules?.facets.filter((facet) => this.fluxes.isInterface(facet)) ?? [];
  }

  /** On the side that takes the lifting. */
  private conormal(facet: Facet): Float64Array[] {
    const { space, equation } = this.fluxes;
    const isOuter = this.fluxes.innerShare(facet) === 1;
    const phase = space.phaseOf(isOuter ? facet.outer : facet.inner);
    const step = (isOuter ? INSIDE : -INSIDE) * facet.h;
    const samples = fieldsOf(equation).map(({ [phase]: field }) =>
      facet.points.sample(space.grid, {
        constant: field.constant,
        at: (x, y, z) => field.at(x, y, z),
        onFace: (x, y, z, nx, ny, nz) => field.at(x + step * nx, y + step * ny, z + step * nz),
      }),
    );
    const conormal = space.axes.map(() => new Float64Array(samples[0].length));
    forEachEntry(equation, (row, column, index) =>
      facet.points.normals(column).forEach((n, q) => (conormal[row][q] += samples[index][q] * n)),
    );
    return conormal;
  }
}

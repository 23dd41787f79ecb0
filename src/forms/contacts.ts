// Across an interface with a resistance R, the flux is the jump of u over R: a spring of stiffness 1 / R between the sides.
import type { Facet } from '../mesh/cut/rules.js';
import type { Space } from '../space/space.js';
import type { CheckedField } from '../validation/field.js';
import { RIGID } from './robin-faces.js';

/** The parts of the interfaces whose resistance counts. On the others, the phases are in perfect contact. */
export class Contacts {
  /** 1 / R, as a constant or at the facet's points. */
  readonly conductances = new Map<Facet, number | Float64Array>();
  /** The largest h / (R μ) that enters the matrix, with the smaller μ. */
  readonly stiffness: number = 0;

  constructor(
    private readonly space: Space,
    resistance: CheckedField,
    private readonly mu: (element: number) => number,
  ) {
    for (const facet of resistance.constant === 0 ? [] : (space.rules?.facets ?? [])) {
      const { inner, outer, h, points } = facet;
      if (outer < 0 || space.phaseOf(inner) === space.phaseOf(outer)) continue;
      const unit = Math.min(mu(inner), mu(outer)) / h;
      const values = points.sample(space.grid, resistance).map((r) => Math.min(1 / r, RIGID * unit));
      if (values.every((value) => value === RIGID * unit)) continue;
      this.conductances.set(facet, values.every((value) => value === values[0]) ? values[0] : values);
      this.stiffness = Math.max(this.stiffness, values.reduce((a, b) => Math.max(a, b)) / unit);
    }
  }

  get facets(): Facet[] {
    return [...this.conductances.keys()];
  }

  areThoseOf(resistance: CheckedField): boolean {
    const { conductances } = new Contacts(this.space, resistance, this.mu);
    const isSame = ([facet, other]: [Facet, number | Float64Array]): boolean =>
      String(this.conductances.get(facet)) === String(other);
    return conductances.size === this.conductances.size && [...conductances].every(isSame);
  }

  /** 1 / R on a face, unless the contact there is perfect. */
  on({ facet }: { facet?: Facet }): number | Float64Array | undefined {
    return facet && this.conductances.get(facet);
  }
}

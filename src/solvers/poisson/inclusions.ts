// The parts of a mesh that interfaces of high contrast or resistance cut off from every Dirichlet side. CG's matrix deflates them.
import type { LinearOperator } from '../../backends/backend.js';
import { compile } from '../../backends/stencil/operator.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply, plus, sumOfProducts } from '../../blocks/spmm.js';
import { restoringTerms } from '../../forms/assembly.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { assembleGradient } from '../../forms/gradient.js';
import { assembleInteriorPenalty } from '../../forms/penalty.js';
import { DeflatedOperator } from '../../krylov/deflation.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { Facet } from '../../mesh/cut/rules.js';
import type { FluxMatrices } from '../../multigrid/terms.js';
import type { Domain } from '../../space/domain.js';
import { components } from './components.js';

/** Up to this ratio of μ, a plain residual norm does, and nothing needs deflating. */
export const MILD = 200;

export class Inclusions {
  private readonly floating: ComponentConstant[];
  private readonly between: Facet[];
  /** The terms of A that a piecewise constant feels. */
  private onConstants?: LinearOperator;

  constructor(
    private readonly domain: Domain,
    private readonly fluxes: Fluxes,
    onDirichlet: Uint8Array,
  ) {
    const { space, bases, facets } = domain;
    const pairOf = (a: number, b: number): number => Math.min(a, b) * space.elements.count + Math.max(a, b);
    // Elements may touch with too little area for a facet, so it is the firm contacts that are listed.
    const { weak } = fluxes.resistances;
    const firm = new Set(
      weak.size > 0
        ? facets.filter((facet) => !weak.has(facet)).map(({ inner, outer }) => pairOf(inner, outer))
        : [],
    );
    const isFirm = (a: number, b: number): boolean => weak.size === 0 || firm.has(pairOf(a, b));
    const alike = (a: number, b: number): boolean =>
      space.phaseOf(a) === space.phaseOf(b) ||
      (Math.abs(Math.log(fluxes.mu(a) / fluxes.mu(b))) < Math.log(MILD) && isFirm(a, b));
    const { labels, unpinned } = components(bases, onDirichlet, alike);
    this.between = facets.filter(({ inner, outer }) => outer >= 0 && labels[inner] !== labels[outer]);
    const labelOf = ({ runs }: ComponentConstant): number => labels[runs[0].begin];
    const floats = new Set(unpinned.map(labelOf));
    // One that lies wholly within held parts of a larger μ is as good as on a Dirichlet side.
    const isHeld = new Map<number, boolean>();
    const meet = (own: number, other: number): unknown =>
      isHeld.set(
        labels[own],
        isHeld.get(labels[own]) !== false &&
          !floats.has(labels[other]) &&
          fluxes.mu(other) > fluxes.mu(own) &&
          isFirm(own, other),
      );
    for (const { inner, outer } of this.between) {
      meet(inner, outer);
      meet(outer, inner);
    }
    this.floating = unpinned.filter((constant) => !isHeld.get(labelOf(constant)));
  }

  /** Gᵀ M_μ L, where L lifts the jumps of piecewise constants. It is a sum over rows of G, which `rows` may limit. */
  share({ gradient, weightedMass }: FluxMatrices, rows?: Uint8Array): BlockMatrix | undefined {
    const { domain, fluxes, between: facets } = this;
    if (this.floating.length === 0 || facets.length === 0) return undefined;
    const lifting = (axis: number): BlockMatrix =>
      assembleGradient(domain, fluxes, axis, 'lifting', { facets, rows, onConstants: true });
    return domain.store.heap.scope(() =>
      sumOfProducts(
        gradient.map((g, axis) => ({ left: g.transpose(), right: multiply(weightedMass, lifting(axis)) })),
        { copy: true },
      ),
    );
  }

  /** Takes the shares of all rows. Call it before `wrap`. */
  complete(shares: readonly (BlockMatrix | undefined)[]): void {
    const { domain, fluxes, between: facets } = this;
    if (this.floating.length === 0) return;
    this.onConstants ??= domain.store.heap.scope(() => {
      const penalty = assembleInteriorPenalty(domain, fluxes, 1, { facets, onConstants: true });
      return compile(plus([...shares, ...restoringTerms(domain, fluxes), penalty]));
    });
  }

  wrap(matrix: LinearOperator): LinearOperator {
    const { store, space } = this.domain;
    if (this.floating.length === 0) return matrix;
    const like = { heap: store.heap, length: space.unknowns };
    return new DeflatedOperator(matrix, this.onConstants!, this.floating, like);
  }
}

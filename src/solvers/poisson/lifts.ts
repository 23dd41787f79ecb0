import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply } from '../../blocks/spmm.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { onDirichlet } from '../../forms/penalty.js';
import type { Domain } from '../../space/domain.js';

/** Marks the elements into which Dirichlet data and jumps are lifted. */
function liftedElements(domain: Domain, fluxes: Fluxes): Uint8Array {
  const lifted = onDirichlet(fluxes);
  for (const facet of domain.facets)
    if (fluxes.isInterface(facet)) lifted[fluxes.innerShare(facet) === 1 ? facet.outer : facet.inner] = 1;
  return lifted;
}

/** Gₖᵀ M_μ M⁻¹ for each axis, in the columns that Dirichlet data and jumps reach. */
export function liftsOf(
  domain: Domain,
  fluxes: Fluxes,
  gradient: readonly BlockMatrix[],
  weightedMass: BlockMatrix,
): StencilMatrix[] {
  const { bases, store } = domain;
  const lifted = liftedElements(domain, fluxes);
  // As the transpose of M⁻¹ M_μ G, whose other rows are empty.
  return store.heap.scope(() => {
    const inverse = bases.multiples((element) => lifted[element] / bases.volume(element));
    const weight = multiply(inverse, weightedMass);
    return gradient.map((g) => toStencils(multiply(weight, g).transpose()));
  });
}

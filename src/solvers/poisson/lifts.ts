import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply, sumOfProducts } from '../../blocks/spmm.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { forEachFace } from '../../forms/faces.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { assembleGradient } from '../../forms/gradient.js';
import { onDirichlet } from '../../forms/penalty.js';
import { massEntries, type Masses } from '../../multigrid/terms.js';
import type { Domain } from '../../space/domain.js';

/** Marks the elements into which Dirichlet data, jumps and a drop are lifted. */
function liftedElements(domain: Domain, fluxes: Fluxes): Uint8Array {
  const lifted = onDirichlet(fluxes);
  for (const facet of domain.facets)
    if (fluxes.isInterface(facet)) lifted[fluxes.innerShare(facet) === 1 ? facet.outer : facet.inner] = 1;
  const { drop } = fluxes.equation;
  if (drop !== undefined) {
    forEachFace(domain.space, { tags: ['interior'], normal: drop }, (face) => {
      if (face.shift !== 0) lifted[face.inner] = lifted[face.outer] = 1;
    });
  }
  return lifted;
}

/** Σₗ Gₗᵀ M_μₗₖ M⁻¹ for the axis k, in the columns that `lifted` marks. Without `gradient`, it assembles those rows of G. */
export function liftOn(
  domain: Domain,
  fluxes: Fluxes,
  axis: number,
  forms: Masses & { readonly gradient?: readonly BlockMatrix[] },
  lifted = liftedElements(domain, fluxes),
): StencilMatrix {
  const { bases, store, space } = domain;
  // As the transpose of M⁻¹ M_μ G, whose other rows are empty.
  return store.heap.scope(() => {
    const inverse = bases.multiples((element) => lifted[element] / bases.volume(element));
    const products = massEntries(forms, space.axes.length)
      .filter(({ row }) => row === axis)
      .map(({ column, matrix }) => ({
        left: multiply(inverse, matrix),
        right:
          forms.gradient?.[column] ?? assembleGradient(domain, fluxes, column, 'whole', { rows: lifted }),
      }));
    return toStencils(sumOfProducts(products).transpose());
  });
}

/** Those of all axes. */
export function liftsOf(
  domain: Domain,
  fluxes: Fluxes,
  forms: Parameters<typeof liftOn>[3],
): StencilMatrix[] {
  const lifted = liftedElements(domain, fluxes);
  return domain.space.axes.map((axis) => liftOn(domain, fluxes, axis, forms, lifted));
}

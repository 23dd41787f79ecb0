import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply } from '../../blocks/spmm.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { OUTSIDE, sideOf } from '../../mesh/elements.js';
import type { Domain } from '../../space/domain.js';

/** Marks the elements that touch a Dirichlet boundary. */
export function onDirichlet({ space, patches }: Domain, fluxes: Fluxes): Uint8Array {
  const marks = new Uint8Array(space.elements.count);
  const mark = (element: number, side: number): void => {
    if (fluxes.kindOn(element, side) === 'dirichlet') marks[element] = 1;
  };
  space.elements.forEachBoundaryFace((axis, lower, upper) =>
    mark(Math.max(lower, upper), sideOf(axis, upper)),
  );
  for (const { inner, outer, side } of patches) if (outer === OUTSIDE) mark(inner, side);
  return marks;
}

/** Marks the elements into which Dirichlet data and jumps are lifted. */
function liftedElements(domain: Domain, fluxes: Fluxes): Uint8Array {
  const lifted = onDirichlet(domain, fluxes);
  for (const patch of domain.patches)
    if (fluxes.isInterface(patch)) lifted[fluxes.innerShare(patch) === 1 ? patch.outer : patch.inner] = 1;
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

import type { BlockMatrix } from '../blocks/block-matrix.js';
import { identity } from '../dense/small-matrix.js';
import { sumOfProducts, tripleProduct, type MatrixProduct } from '../blocks/spmm.js';
import type { Patch } from '../mesh/cut/rules.js';
import { Box } from '../mesh/grid.js';
import type { Domain } from '../space/domain.js';
import { FaceForm } from './face-integrals.js';
import { forEachFace } from './faces.js';
import type { Fluxes } from './fluxes.js';

/** ∇_h, which is exact in any basis: P D C. */
export function brokenGradient({ store, space, bases }: Domain, axis: number): BlockMatrix {
  const { elements, grid, axes, basis } = space;
  const { block, scale } = store.kronecker(
    axes.map((k) => (k === axis ? basis.derivative : identity(basis.order))),
  );
  const box = new Box();
  const onBoxes = bases.diagonal((builder, element) =>
    builder.add(
      element,
      element,
      block,
      scale / (elements.box(element, box).width[axis] * grid.spacing[axis]),
    ),
  );
  return bases.toBox ? tripleProduct(bases.fromBox!, onBoxes, bases.toBox) : onBoxes;
}

/**
 * One component of the lifting L, plus that of ∇_h if asked: G in the paper's strong-weak form (2.8), which keeps
 * A symmetric under inexact quadrature. Given `patches`, only those faces are lifted.
 */
export function assembleGradient(
  domain: Domain,
  fluxes: Fluxes,
  axis: number,
  part: 'whole' | 'lifting',
  patches?: readonly Patch[],
): BlockMatrix {
  const { store, space, bases } = domain;
  const form = new FaceForm(domain, false, patches ? 16 : 3 * space.elements.count);
  // ∫ (û − u) ω·n from both sides, with û = θ u⁻ + (1 − θ) u⁺. On a Dirichlet face û is data, so θ = 0.
  forEachFace(space, { normal: axis, patches }, (face) => {
    const onBoundary = face.tag === 'boundary';
    if (onBoundary && fluxes.kindOn(face.inner, face.side) !== 'dirichlet') return;
    const theta = onBoundary ? 0 : fluxes.innerShare(face);
    form.addJump(face, theta - 1, -theta, axis);
  });
  return store.heap.scope(() => {
    const products: MatrixProduct[] = [{ left: bases.inverseMass, right: bases.transformed(form, false) }];
    if (part === 'whole') products.push({ left: brokenGradient(domain, axis) });
    return sumOfProducts(products);
  });
}

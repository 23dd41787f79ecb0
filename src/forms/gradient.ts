import type { BlockMatrix } from '../blocks/block-matrix.js';
import { identity } from '../dense/small-matrix.js';
import { sumOfProducts, tripleProduct, type MatrixProduct } from '../blocks/spmm.js';
import type { Patch } from '../mesh/cut/rules.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import type { Domain } from '../space/domain.js';
import { FaceTraces } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import { FormBuilder, viewsOf } from '../space/form-builder.js';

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

/** ∫ (û − u) ω·n is a multiple of u_outer − u_inner on both sides: 1 − θ on the inner, and θ on the outer. */
function addWholeFaces(builder: FormBuilder, { store, space }: Domain, fluxes: Fluxes, normal: number): void {
  const traces = new FaceTraces(space);
  const add = (row: number, test: number, column: number, trial: number, weight: number): void => {
    if (weight === 0) return;
    const { block, scale } = traces.product(store, test, trial);
    builder.add(row, column, block, weight * scale);
  };
  space.elements.forEachInteriorFace((axis, lower, upper, face) => {
    if (axis !== normal) return;
    const below = traces.of(lower, false, axis, face);
    const above = traces.of(upper, true, axis, face);
    const area = face.measure(space.grid, axis);
    const share = fluxes.lowerShare(lower, upper);
    add(lower, below, lower, below, (share - 1) * area);
    add(lower, below, upper, above, (1 - share) * area);
    add(upper, above, lower, below, -share * area);
    add(upper, above, upper, above, share * area);
  });
  space.elements.forEachBoundaryFace((axis, lower, upper, face) => {
    const element = Math.max(lower, upper);
    if (axis !== normal || fluxes.kindOn(element, sideOf(axis, upper)) !== 'dirichlet') return;
    const trace = traces.of(element, lower === OUTSIDE, axis, face);
    add(element, trace, element, trace, (lower === OUTSIDE ? 1 : -1) * face.measure(space.grid, axis));
  });
}

function addPatch(
  builder: FormBuilder,
  { integrals }: Domain,
  fluxes: Fluxes,
  patch: Patch,
  normal: number,
): void {
  const onBoundary = patch.outer === OUTSIDE;
  if (patch.axis >= 0 && patch.axis !== normal) return;
  if (onBoundary && fluxes.kindOn(patch.inner, patch.side) !== 'dirichlet') return;
  const moments = integrals.moments(patch.points, patch.points.weights(undefined, normal), 2);
  const views = viewsOf(patch).slice(0, onBoundary ? 1 : 2);
  const share = onBoundary ? 0 : fluxes.innerShare(patch);
  views.forEach((test, side) => {
    const weight = side === 0 ? 1 - share : share;
    if (weight === 0) return;
    views.forEach((trial, from) =>
      integrals.addBlock(
        moments,
        test,
        trial,
        from === 0 ? -weight : weight,
        builder.denseAt(test.element, trial.element),
      ),
    );
  });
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
  const builder = new FormBuilder(store, space.shape, 2 * space.elements.count);
  if (!patches) addWholeFaces(builder, domain, fluxes, axis);
  for (const patch of patches ?? domain.patches) addPatch(builder, domain, fluxes, patch, axis);
  return store.heap.scope(() => {
    const products: MatrixProduct[] = [{ left: bases.inverseMass, right: bases.transformed(builder, false) }];
    if (part === 'whole') products.push({ left: brokenGradient(domain, axis) });
    return sumOfProducts(products);
  });
}

import type { BlockMatrix } from '../blocks/block-matrix.js';
import { identity } from '../dense/small-matrix.js';
import { summed } from '../blocks/spmm.js';
import { Box } from '../mesh/grid.js';
import type { Domain } from '../space/domain.js';
import { FormBuilder } from '../space/form-builder.js';
import { FaceForm, type FormPart } from './face-integrals.js';
import { forEachFace } from './faces.js';
import type { Fluxes } from './fluxes.js';

/** ∇_h, which is exact in any basis. */
function addBrokenGradient(
  { store, space, bases }: Domain,
  axis: number,
  form: FormBuilder,
  rows?: Uint8Array,
): void {
  const { elements, grid, axes, basis } = space;
  const { block, scale } = store.kronecker(
    axes.map((k) => (k === axis ? basis.derivative : identity(basis.order))),
  );
  const box = new Box();
  for (let element = 0; element < elements.count; element++) {
    if (rows?.[element] === 0) continue;
    if (bases.hasOwn(element)) form.addProjection(element, element, axis);
    else {
      const width = elements.cellWidth(element) || elements.box(element, box).width[axis];
      form.add(element, element, block, scale / (width * grid.spacing[axis]));
    }
  }
}

export function brokenGradient(domain: Domain, axis: number): BlockMatrix {
  return domain.store.heap.scope(() => {
    const form = new FormBuilder(domain.bases, domain.bases, domain.space.elements.count);
    addBrokenGradient(domain, axis, form);
    return form.build();
  });
}

/**
 * One component of the lifting L, plus that of ∇_h if asked: G in the paper's strong-weak form (2.8), which keeps
 * A symmetric under inexact quadrature.
 */
export function assembleGradient(
  domain: Domain,
  fluxes: Fluxes,
  axis: number,
  part: 'whole' | 'lifting',
  { facets, rows, onConstants }: FormPart = {},
): BlockMatrix {
  const { store, space, bases } = domain;
  return store.heap.scope(() => {
    const form = new FaceForm(bases, {
      perVolume: true,
      rows,
      onConstants,
      capacity: facets || rows ? 16 : 4 * space.elements.count,
    });
    // ∫ (û − u) ω·n from both sides, with û = θ u⁻ + (1 − θ) u⁺. On a Dirichlet face û is data, so θ = 0.
    forEachFace(space, { normal: axis, facets, around: rows }, (face) => {
      const onBoundary = face.tag === 'boundary';
      if (onBoundary && fluxes.kindOn(face.inner, face.side) !== 'dirichlet') return;
      // At a resistance u truly jumps, so each side keeps its own û.
      if (fluxes.contacts.on(face) !== undefined) return;
      const theta = onBoundary ? 0 : fluxes.innerShare(face);
      form.addJump(face, theta - 1, -theta, axis);
    });
    if (part === 'whole') addBrokenGradient(domain, axis, form, rows);
    return summed(form);
  });
}

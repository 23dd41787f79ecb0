import type { BlockMatrix } from '../blocks/block-matrix.js';
import { summed } from '../blocks/spmm.js';
import type { Domain } from '../space/domain.js';
import { FaceForm, type FormPart } from './face-integrals.js';
import { forEachFace, type Face } from './faces.js';
import type { Fluxes } from './fluxes.js';

/** scale · ∫ τ ⟦u⟧·⟦v⟧ over the faces within the phases, or over the part's patches. A face belongs to the row of its inner element. */
export function assembleInteriorPenalty(
  domain: Domain,
  fluxes: Fluxes,
  scale: number,
  { patches, rows, onConstants }: FormPart = {},
): BlockMatrix {
  const { store, space, bases } = domain;
  return store.heap.scope(() => {
    const capacity = patches || rows ? 16 : 4 * space.axes.length * space.elements.count;
    const symmetric = !onConstants;
    const form = new FaceForm(bases, { symmetric, onConstants, capacity });
    forEachFace(space, { tags: patches ? ['interior', 'interface'] : ['interior'], patches }, (face) => {
      if (rows?.[face.inner] === 0) return;
      const tau = scale * fluxes.interiorPenalty(face.inner, face.outer, face.h);
      form.addJump(face, tau, -tau);
    });
    return summed(form, { symmetric });
  });
}

/** τ on a Dirichlet face, α on a Robin face, and else 0. An α that varies is given at the face's points. */
export function boundaryWeight(fluxes: Fluxes, face: Face): number | Float64Array {
  const { inner, side, h } = face;
  const kind = fluxes.kindOn(inner, side);
  if (kind !== 'robin') return kind === 'dirichlet' ? fluxes.dirichletPenalty(inner, h) : 0;
  const most = fluxes.mostAlpha(inner, h);
  const field = fluxes.equation.conditions[side]!.alpha![fluxes.space.phaseOf(inner)];
  if (field.constant !== undefined) return Math.min(field.constant, most);
  const alpha = face.sample(field).map((value) => Math.min(value, most));
  // A constant α keeps the block a Kronecker product.
  return alpha.every((value) => value === alpha[0]) ? alpha[0] : alpha;
}

/** ∫ τ u v over Dirichlet faces and ∫ α u v over Robin faces. */
export function assembleBoundaryPenalty(
  { store, space, bases }: Domain,
  fluxes: Fluxes,
  rows?: Uint8Array,
): BlockMatrix {
  return store.heap.scope(() => {
    const form = new FaceForm(bases, { symmetric: true });
    forEachFace(space, { tags: ['boundary'], around: rows }, (face) => {
      const weight = boundaryWeight(fluxes, face);
      if (weight) form.addMass(face, 'inner', weight);
    });
    return form.build();
  });
}

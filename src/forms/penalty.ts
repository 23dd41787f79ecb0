import type { BlockMatrix } from '../blocks/block-matrix.js';
import { summed } from '../blocks/spmm.js';
import type { Patch } from '../mesh/cut/rules.js';
import type { Domain } from '../space/domain.js';
import { FaceForm } from './face-integrals.js';
import { forEachFace } from './faces.js';
import type { Fluxes } from './fluxes.js';

/** scale · ∫ τ ⟦u⟧·⟦v⟧ over the faces within the phases, or over the given patches alone. */
export function assembleInteriorPenalty(
  domain: Domain,
  fluxes: Fluxes,
  scale: number,
  patches?: readonly Patch[],
): BlockMatrix {
  const { space, bases } = domain;
  const form = new FaceForm(domain, true, patches ? 16 : 3 * space.axes.length * space.elements.count);
  forEachFace(space, { tags: patches ? ['interior', 'interface'] : ['interior'], patches }, (face) => {
    const tau = scale * fluxes.interiorPenalty(face.inner, face.outer, face.h);
    form.addJump(face, tau, -tau);
  });
  // The transformation is block by block, so it needs only the upper triangle too.
  return bases.toBox ? bases.transformed(form, true) : summed(form, { symmetric: true });
}

/** ∫ τ u v over Dirichlet faces and ∫ α u v over Robin faces. */
export function assembleBoundaryPenalty(domain: Domain, fluxes: Fluxes): BlockMatrix {
  const { space, bases } = domain;
  const form = new FaceForm(domain, true);
  forEachFace(space, { tags: ['boundary'] }, (face) => {
    const { inner, side, h } = face;
    const kind = fluxes.kindOn(inner, side);
    if (kind === 'dirichlet') form.addMass(face, 'inner', fluxes.dirichletPenalty(inner, h));
    if (kind !== 'robin') return;
    const most = fluxes.mostAlpha(inner, h);
    const alpha = face
      .sample(fluxes.equation.conditions[side]!.alpha![space.phaseOf(inner)])
      .map((a) => Math.min(a, most));
    // A constant α keeps the block a Kronecker product.
    const weight = alpha.every((value) => value === alpha[0]) ? alpha[0] : alpha;
    if (weight) form.addMass(face, 'inner', weight);
  });
  return bases.transformed(form, true);
}

import type { BlockMatrix } from '../blocks/block-matrix.js';
import { summed, sumOfProducts } from '../blocks/spmm.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import type { Domain } from '../space/domain.js';
import { FaceForm, type FormPart } from './face-integrals.js';
import { forEachFace, type Face } from './faces.js';
import type { Fluxes } from './fluxes.js';
import { brokenGradient, resistedFlux } from './gradient.js';
import { isConstant } from './material.js';

/** scale · ∫ τ ⟦u⟧·⟦v⟧ over the faces within the phases, or over the part's facets. A face belongs to the row of its inner element. */
export function assembleInteriorPenalty(
  domain: Domain,
  fluxes: Fluxes,
  scale: number,
  { facets, parts, rows, onConstants }: FormPart = {},
): BlockMatrix {
  const { store, space, bases } = domain;
  return store.heap.scope(() => {
    const capacity = facets || rows ? 16 : 4 * space.axes.length * space.elements.count;
    const symmetric = !onConstants;
    const form = new FaceForm(bases, { symmetric, onConstants, capacity });
    forEachFace(space, { tags: facets ? ['interior', 'interface'] : ['interior'], facets, parts }, (face) => {
      const resistant = fluxes.resistances.on(face);
      if (rows?.[face.inner] === 0 || (resistant && !resistant.tight)) return;
      const tau = scale * fluxes.interiorPenalty(face);
      form.addJump(face, tau, -tau, undefined, resistant?.tight?.gamma);
    });
    return summed(form, { symmetric });
  });
}

/** The terms of `resistances.ts` that belong to the equation, and so are never rescaled as a penalty is. */
export function assembleResistances(
  domain: Domain,
  fluxes: Fluxes,
  rows?: Uint8Array,
): BlockMatrix | undefined {
  const { store, space, bases } = domain;
  const { resistances } = fluxes;
  if (resistances.all.size === 0) return undefined;
  return store.heap.scope(() => {
    const springs = new FaceForm(bases, { symmetric: true });
    forEachFace(space, { facets: resistances.facets(false) }, (face) => {
      if (rows?.[face.inner] !== 0)
        springs.addJump(
          face,
          1,
          -1,
          undefined,
          resistances.on(face)!.resistance.map((r) => 1 / r),
        );
    });
    const ofFluxes = space.axes.flatMap((axis) => {
      const right = resistedFlux(domain, fluxes, axis, { lifted: false, rows });
      return right ? { left: brokenGradient(domain, axis, rows).transpose(), right } : [];
    });
    return sumOfProducts([{ left: summed(springs, { symmetric: true }) }, ...ofFluxes], {
      symmetric: true,
      copy: true,
    });
  });
}

/** τ on a Dirichlet face, α on a Robin face, and else 0. An α that varies is given at the face's points. */
export function boundaryWeight(fluxes: Fluxes, face: Face): number | Float64Array {
  const { inner, side, h } = face;
  const kind = fluxes.kindOn(inner, side);
  if (kind !== 'robin') return kind === 'dirichlet' ? fluxes.dirichletPenalty(face) : 0;
  const most = fluxes.mostAlpha(inner, h);
  const field = fluxes.equation.conditions[side]!.alpha![fluxes.space.phaseOf(inner)];
  if (field.constant !== undefined) return Math.min(field.constant, most);
  const alpha = face.sample(field).map((value) => Math.min(value, most));
  // A constant α keeps the block a Kronecker product.
  return isConstant(alpha) ? alpha[0] : alpha;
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

/** Marks the elements that touch a Dirichlet boundary. */
export function onDirichlet(fluxes: Fluxes): Uint8Array {
  const { elements, rules } = fluxes.space;
  const marks = new Uint8Array(elements.count);
  const mark = (element: number, side: number): void => {
    if (fluxes.kindOn(element, side) === 'dirichlet') marks[element] = 1;
  };
  elements.forEachBoundaryFace(
    (axis, lower, upper, _, side = sideOf(axis, upper)) => mark(Math.max(lower, upper), side),
    fluxes.skipsWalls,
  );
  for (const { inner, outer, side } of rules?.facets ?? []) if (outer === OUTSIDE) mark(inner, side);
  return marks;
}

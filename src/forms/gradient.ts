import type { BlockMatrix } from '../blocks/block-matrix.js';
import { identity } from '../dense/small-matrix.js';
import { plus, summed, sumOfProducts } from '../blocks/spmm.js';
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

export function brokenGradient(domain: Domain, axis: number, rows?: Uint8Array): BlockMatrix {
  return domain.store.heap.scope(() => {
    const form = new FormBuilder(domain.bases, domain.bases, domain.space.elements.count);
    addBrokenGradient(domain, axis, form, rows);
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
  { facets, parts, rows, onConstants }: FormPart = {},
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
    forEachFace(
      space,
      { normal: axis, facets, parts, around: rows, skipsWalls: fluxes.skipsWalls },
      (face) => {
        const onBoundary = face.tag === 'boundary';
        if (onBoundary && fluxes.kindOn(face.inner, face.side) !== 'dirichlet') return;
        const resistant = fluxes.resistances.on(face);
        if (resistant && !resistant.tight) return;
        const theta = onBoundary ? 0 : fluxes.innerShare(face);
        form.addJump(face, theta - 1, -theta, axis, resistant?.tight?.gamma);
      },
    );
    if (part === 'whole') addBrokenGradient(domain, axis, form, rows);
    const ofResistance = onConstants ? undefined : resistedFlux(domain, fluxes, axis, { lifted: true, rows });
    return ofResistance ? plus([summed(form), ofResistance]) : summed(form);
  });
}

/**
 * ∫ γ R (μ∇u·n) v n along an axis, over the tight resistances. If it is `lifted`, it is times −M⁻¹, as G needs it, and else has
 * μ n for the last n. `rows` marks the elements that count.
 */
export function resistedFlux(
  domain: Domain,
  fluxes: Fluxes,
  axis: number,
  { lifted, rows }: { lifted: boolean; rows?: Uint8Array },
): BlockMatrix | undefined {
  const { store, space, bases } = domain;
  const facets = fluxes.resistances.facets(true);
  if (facets.length === 0) return undefined;
  return store.heap.scope(() => {
    const touched = new Uint8Array(space.elements.count);
    const forms = space.axes.map(() => new FaceForm(bases, { perVolume: lifted }));
    forEachFace(space, { facets }, (face) => {
      const end = fluxes.innerShare(face) === 1 ? 'outer' : 'inner';
      if (rows?.[face[end]] === 0) return;
      touched[face[end]] = 1;
      const { resistance, tight } = fluxes.resistances.on(face)!;
      const { gamma, conormal } = tight!;
      const along = lifted ? face.facet!.points.normals(axis) : conormal[axis];
      const weight = along.map((n, q) => (lifted ? -n : n) * gamma[q] * resistance[q]);
      forms.forEach((form, k) =>
        form.addMass(
          face,
          end,
          conormal[k].map((n, q) => n * weight[q]),
        ),
      );
    });
    return sumOfProducts(
      forms.map((form, k) => ({ left: form.build(), right: brokenGradient(domain, k, touched) })),
      { copy: true },
    );
  });
}

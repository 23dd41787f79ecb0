import { dot } from '../dense/small-matrix.js';
import type { Domain } from '../space/domain.js';
import { FaceForm } from './face-integrals.js';
import { forEachFace } from './faces.js';

const POWER_STEPS = 25;

/**
 * SIP is stable only if τ exceeds an element's trace constant λ = max ∮ u² / ∫ u², which on a cut element may be far
 * above a cell's. Returns for each the h at which (p + 1)² / h = λ.
 */
export function traceWidths(domain: Domain): Map<number, number> {
  const { store, space, bases } = domain;
  const widths = new Map<number, number>();
  store.heap.scope(() => {
    const form = new FaceForm(bases, { symmetric: true });
    forEachFace(space, {}, (face) => {
      if (bases.hasOwn(face.inner)) form.addMass(face, 'inner', 1);
      if (bases.hasOwn(face.outer)) form.addMass(face, 'outer', 1);
    });
    form.build().forEachTerm((element, _, block, scale) => {
      let x = new Float64Array(space.size).map((__, mode) => Math.sin(1 + mode * mode)) as Float64Array;
      let norm = Math.sqrt(dot(x, x));
      for (let step = 0; step < POWER_STEPS; step++) {
        x = store.apply(block, space.size, x).map((value) => value / norm);
        norm = Math.sqrt(dot(x, x));
      }
      widths.set(element, (space.basis.order ** 2 * bases.volume(element)) / (Math.abs(scale) * norm));
    });
  });
  return widths;
}

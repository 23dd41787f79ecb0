import { dot } from '../dense/small-matrix.js';
import { OUTSIDE, type FaceVisitor } from '../mesh/elements.js';
import type { Domain } from '../space/domain.js';
import { FaceTraces } from './face-traces.js';
import { FormBuilder, viewsOf } from '../space/form-builder.js';

const POWER_STEPS = 25;

/**
 * SIP is stable only if τ exceeds an element's trace constant λ = max ∮ u² / ∫ u², which on a cut element may be far
 * above a cell's. Returns for each the h at which (p + 1)² / h = λ.
 */
export function traceWidths(domain: Domain): Map<number, number> {
  const { store, space, bases } = domain;
  const builder = new FormBuilder(store, space.shape);
  const traces = new FaceTraces(space);
  const addFace: FaceVisitor = (axis, lower, upper, face) =>
    [lower, upper].forEach((element, isAbove) => {
      if (!bases.own.has(element)) return;
      const trace = traces.of(element, isAbove === 1, axis, face);
      const { block, scale } = traces.product(store, trace, trace);
      builder.add(element, element, block, scale * face.measure(space.grid, axis));
    });
  space.elements.forEachInteriorFace(addFace);
  space.elements.forEachBoundaryFace(addFace);
  for (const patch of domain.patches) {
    const moments = domain.integrals.moments(patch.points, patch.points.weights(), 2);
    for (const view of viewsOf(patch)) {
      if (view.element !== OUTSIDE && bases.own.has(view.element))
        domain.integrals.addBlock(moments, view, view, 1, builder.denseAt(view.element, view.element));
    }
  }
  const widths = new Map<number, number>();
  store.heap.scope(() =>
    bases.transformed(builder, true).forEachTerm((element, _, block, scale) => {
      let x = new Float64Array(space.size).map((__, mode) => Math.sin(1 + mode * mode)) as Float64Array;
      let norm = Math.sqrt(dot(x, x));
      for (let step = 0; step < POWER_STEPS; step++) {
        x = store.apply(block, space.size, x).map((value) => value / norm);
        norm = Math.sqrt(dot(x, x));
      }
      widths.set(element, (space.basis.order ** 2 * bases.volume(element)) / (Math.abs(scale) * norm));
    }),
  );
  return widths;
}

import type { BlockMatrix } from '../blocks/block-matrix.js';
import { summed } from '../blocks/spmm.js';
import type { Patch } from '../mesh/cut/rules.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import type { CheckedField } from '../validation/field.js';
import type { Domain } from '../space/domain.js';
import { FaceTraces, sampleBoundaryFace } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import { FormBuilder, viewsOf } from '../space/form-builder.js';
import { sampleAtPoints } from '../space/point-integrals.js';

/** Adds the upper triangle of ∫ τ ⟦u⟧·⟦v⟧ over the whole faces. */
function addWholeFaces(builder: FormBuilder, { store, space }: Domain, fluxes: Fluxes, scale: number): void {
  const { grid, elements } = space;
  const traces = new FaceTraces(space);
  const add = (row: number, test: number, column: number, trial: number, weight: number): void => {
    if (row > column) return;
    const product = traces.product(store, test, trial);
    builder.add(row, column, product.block, weight * product.scale);
  };
  elements.forEachInteriorFace((axis, lower, upper, face) => {
    const below = traces.of(lower, false, axis, face);
    const above = traces.of(upper, true, axis, face);
    const weight =
      scale *
      fluxes.interiorPenalty(lower, upper, face.width[axis] * grid.spacing[axis]) *
      face.measure(grid, axis);
    add(lower, below, lower, below, weight);
    add(lower, below, upper, above, -weight);
    add(upper, above, lower, below, -weight);
    add(upper, above, upper, above, weight);
  });
}

/** scale · ∫ τ ⟦u⟧·⟦v⟧ over the faces within the phases, or over the given patches alone. */
export function assembleInteriorPenalty(
  domain: Domain,
  fluxes: Fluxes,
  scale: number,
  patches?: readonly Patch[],
): BlockMatrix {
  const { store, space, bases } = domain;
  const builder = new FormBuilder(
    store,
    space.shape,
    patches ? 16 : 3 * space.axes.length * space.elements.count,
  );
  if (!patches) addWholeFaces(builder, domain, fluxes, scale);
  for (const patch of patches ?? domain.patches.filter((other) => !fluxes.isInterface(other))) {
    if (patch.outer === OUTSIDE) continue;
    const tau = scale * fluxes.interiorPenalty(patch.inner, patch.outer, patch.h);
    const moments = domain.integrals.moments(patch.points, patch.points.weights(), 2);
    const views = viewsOf(patch);
    for (const test of views) {
      for (const trial of views.filter(({ element }) => element >= test.element)) {
        domain.integrals.addBlock(
          moments,
          test,
          trial,
          test === trial ? tau : -tau,
          builder.denseAt(test.element, trial.element),
        );
      }
    }
  }
  // The transformation is block by block, so it needs only the upper triangle too.
  return bases.toBox ? bases.transformed(builder, true) : summed(builder, { symmetric: true });
}

/** ∫ τ u v over Dirichlet faces and ∫ α u v over Robin faces. */
export function assembleBoundaryPenalty(domain: Domain, fluxes: Fluxes): BlockMatrix {
  const { store, space } = domain;
  const { grid, elements } = space;
  const { conditions } = fluxes.equation;
  const builder = new FormBuilder(store, space.shape);
  const traces = new FaceTraces(space);
  /** τ or α at the points of a face, or one value for them all. */
  const weightOn = (
    element: number,
    side: number,
    h: number,
    sample: (alpha: CheckedField) => Float64Array,
  ): number | Float64Array => {
    const kind = fluxes.kindOn(element, side);
    if (kind !== 'robin') return kind === 'dirichlet' ? fluxes.dirichletPenalty(element, h) : 0;
    const most = fluxes.mostAlpha(element, h);
    const alpha = sample(conditions[side]!.alpha![space.phaseOf(element)]).map((a) => Math.min(a, most));
    return alpha.every((value) => value === alpha[0]) ? alpha[0] : alpha;
  };
  elements.forEachBoundaryFace((axis, lower, upper, face) => {
    const element = Math.max(lower, upper);
    const weight = weightOn(element, sideOf(axis, upper), face.width[axis] * grid.spacing[axis], (alpha) =>
      sampleBoundaryFace(space, alpha, axis, upper, face),
    );
    if (weight === 0) return;
    const trace = traces.of(element, lower === OUTSIDE, axis, face);
    const area = face.measure(grid, axis);
    if (typeof weight === 'number') {
      const { block, scale } = traces.product(store, trace, trace);
      builder.add(element, element, block, scale * weight * area);
    } else builder.add(element, element, builder.newDense(traces.weightedProduct(trace, axis, weight)), area);
  });
  for (const { inner: element, outer, side, points, h } of domain.patches) {
    if (outer !== OUTSIDE) continue;
    const weight = weightOn(element, side, h, (alpha) => sampleAtPoints(space, alpha, points));
    if (!weight) continue;
    const [samples, scale] = typeof weight === 'number' ? [undefined, weight] : [weight, 1];
    const moments = domain.integrals.moments(points, points.weights(samples), 2);
    domain.integrals.addBlock(moments, { element }, { element }, scale, builder.denseAt(element, element));
  }
  return domain.bases.transformed(builder, true);
}

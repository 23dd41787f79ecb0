import type { BlockMatrix } from '../linalg/block-matrix.js';
import { summed } from '../linalg/spmm.js';
import type { Patch } from '../mesh/cut/rules.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import { conditionOn } from './conditions.js';
import type { Domain } from './domain.js';
import { FaceTraces, sampleBoundaryFace } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import { FormBuilder, viewsOf } from './form-builder.js';
import { sampleAtPoints } from './point-integrals.js';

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
  return bases.toBox ? bases.transformed(builder.build(), true) : summed(builder, { symmetric: true });
}

/** ∫ τ u v over Dirichlet faces and ∫ α u v over Robin faces. */
export function assembleBoundaryPenalty(domain: Domain, fluxes: Fluxes): BlockMatrix {
  const { store, space } = domain;
  const { grid, elements } = space;
  const { conditions } = fluxes.equation;
  const builder = new FormBuilder(store, space.shape);
  const traces = new FaceTraces(space);
  elements.forEachBoundaryFace((axis, lower, upper, face) => {
    const { kind, alpha } = conditionOn(conditions, sideOf(axis, upper));
    if (kind === 'neumann') return;
    const element = Math.max(lower, upper);
    const trace = traces.of(element, lower === OUTSIDE, axis, face);
    const area = face.measure(grid, axis);
    const samples = alpha && sampleBoundaryFace(space, alpha[space.phaseOf(element)], axis, upper, face);
    if (samples?.some((sample) => sample !== samples[0])) {
      builder.add(element, element, builder.newDense(traces.weightedProduct(trace, axis, samples)), area);
    } else {
      const weight = samples?.[0] ?? fluxes.dirichletPenalty(element, face.width[axis] * grid.spacing[axis]);
      const { block, scale } = traces.product(store, trace, trace);
      builder.add(element, element, block, scale * weight * area);
    }
  });
  for (const { inner: element, outer, side, points, h } of domain.patches) {
    if (outer !== OUTSIDE) continue;
    const { kind, alpha } = conditionOn(conditions, side);
    const samples = alpha && sampleAtPoints(space, alpha[space.phaseOf(element)], points);
    if (kind === 'neumann' || samples?.every((sample) => sample === 0)) continue;
    const moments = domain.integrals.moments(points, points.weights(samples), 2);
    domain.integrals.addBlock(
      moments,
      { element },
      { element },
      samples ? 1 : fluxes.dirichletPenalty(element, h),
      builder.denseAt(element, element),
    );
  }
  return domain.bases.transformed(builder.build(), true);
}

import { MatrixBuilder, type BlockMatrix } from '../linalg/block-matrix.js';
import type { BlockStore } from '../linalg/block-store.js';
import { summed } from '../linalg/spmm.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import { conditionOn } from './conditions.js';
import { FaceTraces, sampleBoundaryFace } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import type { Space } from './space.js';

/** scale · ∫ τ ⟦u⟧·⟦v⟧ over the interior faces. */
export function assembleInteriorPenalty(
  store: BlockStore,
  space: Space,
  fluxes: Fluxes,
  scale: number,
): BlockMatrix {
  const { grid, elements } = space;
  const builder = new MatrixBuilder(store, space.shape, 4 * grid.dimension * elements.count);
  const traces = new FaceTraces(space);
  const add = (row: number, test: number, column: number, trial: number, weight: number): void => {
    const product = traces.product(store, test, trial);
    if (row <= column) builder.add(row, column, product.block, weight * product.scale);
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
  return summed(builder, { symmetric: true });
}

/** ∫ τ u v over Dirichlet faces and ∫ α u v over Robin faces. */
export function assembleBoundaryPenalty(store: BlockStore, space: Space, fluxes: Fluxes): BlockMatrix {
  const { grid, elements } = space;
  const builder = new MatrixBuilder(store, space.shape);
  const traces = new FaceTraces(space);
  elements.forEachBoundaryFace((axis, lower, upper, face) => {
    const { kind, alpha } = conditionOn(fluxes.equation.conditions, sideOf(axis, upper));
    if (kind === 'neumann') return;
    const element = Math.max(lower, upper);
    const trace = traces.of(element, lower === OUTSIDE, axis, face);
    const area = face.measure(grid, axis);
    const samples = alpha && sampleBoundaryFace(space, alpha[0], axis, upper, face);
    if (samples?.some((sample) => sample !== samples[0])) {
      builder.add(element, element, builder.newDense(traces.weightedProduct(trace, axis, samples)), area);
    } else {
      const weight = samples?.[0] ?? fluxes.dirichletPenalty(element, face.width[axis] * grid.spacing[axis]);
      const { block, scale } = traces.product(store, trace, trace);
      builder.add(element, element, block, scale * weight * area);
    }
  });
  return builder.build();
}

import { invertBlockDiagonal } from '../linalg/block-inverse.js';
import { consuming, MatrixBuilder, type BlockMatrix } from '../linalg/block-matrix.js';
import type { BlockStore } from '../linalg/block-store.js';
import { identity } from '../linalg/small-matrix.js';
import { multiply } from '../linalg/spmm.js';
import { OUTSIDE, sideOf } from '../mesh/elements.js';
import { Box } from '../mesh/grid.js';
import { conditionOn } from './conditions.js';
import { FaceTraces } from './face-traces.js';
import type { Fluxes } from './fluxes.js';
import type { Space } from './space.js';

/** G = ∇_h + L, or one of its two parts. */
export type GradientPart = 'whole' | 'broken' | 'lifting';

/** ∫ ∇u·ω, element by element. */
function addBrokenGradient(
  builders: MatrixBuilder[],
  store: BlockStore,
  { elements, grid, axes, basis }: Space,
): void {
  const box = new Box();
  for (const axis of axes) {
    const { block, scale } = store.kronecker(
      axes.map((k) => (k === axis ? basis.derivative : identity(basis.order))),
    );
    for (let element = 0; element < elements.count; element++) {
      builders[axis].add(element, element, block, scale * elements.box(element, box).measure(grid, axis));
    }
  }
}

/** ∫ (û − u) ω·n over the faces, the paper's equation (2.9). */
function addLifting(builders: MatrixBuilder[], store: BlockStore, space: Space, fluxes: Fluxes): void {
  const traces = new FaceTraces(space);
  const add = (
    axis: number,
    row: number,
    test: number,
    column: number,
    trial: number,
    weight: number,
  ): void => {
    if (weight === 0) return;
    const { block, scale } = traces.product(store, test, trial);
    builders[axis].add(row, column, block, weight * scale);
  };
  space.elements.forEachInteriorFace((axis, lower, upper, face) => {
    const below = traces.of(lower, false, axis, face);
    const above = traces.of(upper, true, axis, face);
    const area = face.measure(space.grid, axis);
    const share = fluxes.lowerShare();
    add(axis, lower, below, lower, below, (share - 1) * area);
    add(axis, lower, below, upper, above, (1 - share) * area);
    add(axis, upper, above, lower, below, -share * area);
    add(axis, upper, above, upper, above, share * area);
  });
  space.elements.forEachBoundaryFace((axis, lower, upper, face) => {
    if (conditionOn(fluxes.equation.conditions, sideOf(axis, upper)).kind !== 'dirichlet') return;
    const element = Math.max(lower, upper);
    const trace = traces.of(element, lower === OUTSIDE, axis, face);
    add(axis, element, trace, element, trace, (lower === OUTSIDE ? 1 : -1) * face.measure(space.grid, axis));
  });
}

/** The discrete gradient, one matrix per axis. */
export function assembleGradient(
  space: Space,
  fluxes: Fluxes,
  mass: BlockMatrix,
  part: GradientPart,
): BlockMatrix[] {
  const { store } = mass;
  const builders = space.axes.map(() => new MatrixBuilder(store, space.shape, 3 * space.elements.count));
  if (part !== 'lifting') addBrokenGradient(builders, store, space);
  if (part !== 'broken') addLifting(builders, store, space, fluxes);
  return consuming([invertBlockDiagonal(mass)], (inverse) =>
    builders.map((builder) => consuming([builder.build()], (weak) => multiply(inverse, weak))),
  );
}

import { MatrixBuilder, type BlockMatrix } from '../linalg/block-matrix.js';
import { type BlockStore } from '../linalg/block-store.js';
import { identity } from '../linalg/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { CheckedField } from '../validation/field.js';
import type { Space } from './space.js';

/** ∫ w u v, and the mean of w on each element. Without a weight, w = 1. */
export function weightedMass(
  store: BlockStore,
  space: Space,
  weight?: readonly CheckedField[],
): { matrix: BlockMatrix; means: Float64Array } {
  const { elements, grid, basis } = space;
  const builder = new MatrixBuilder(store, space.shape, elements.count);
  const unit = store.kronecker(space.perAxis(identity(basis.order))).block;
  const means = new Float64Array(elements.count).fill(weight?.[0].constant ?? 1);
  const box = new Box();
  for (let element = 0; element < elements.count; element++) {
    builder.add(element, element, unit, means[element] * elements.box(element, box).measure(grid));
  }
  return { matrix: builder.build(), means };
}

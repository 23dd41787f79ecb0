import type { Anchor } from '../backend.js';
import { denseBlock, isDense, type ScaledBlock } from '../../blocks/block-store.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import { dot, maxAbs, outer } from '../../dense/small-matrix.js';
import { forEachInRow, type StencilMatrix } from '../../blocks/stencil-matrix.js';

export function restrictAnchor({ element, vector }: Anchor, interpolation: StencilMatrix): Anchor {
  const { store } = interpolation.stencils;
  let best = { element: 0, vector: new Float64Array(interpolation.shape.columnSize) as Float64Array };
  forEachInRow(interpolation, element, (parent, block, scale) => {
    const restricted = store
      .apply(store.transpose(block).block, best.vector.length, vector)
      .map((value) => scale * value);
    if (dot(restricted, restricted) > dot(best.vector, best.vector))
      best = { element: parent, vector: restricted };
  });
  const size = maxAbs(best.vector) || 1;
  return { element: best.element, vector: best.vector.map((value) => value / size) };
}

/** The size of the largest entries in a row. */
export function rowMagnitude(matrix: StencilMatrix, row: number): number {
  const { rowSize, columnSize } = matrix.shape;
  let largest = 0;
  forEachInRow(matrix, row, (_, block, scale) => {
    const size = isDense(block)
      ? maxAbs(matrix.stencils.store.entries(block, rowSize, columnSize).values)
      : 1;
    largest = Math.max(largest, Math.abs(scale) * size);
  });
  return largest;
}

export function isIsolated(matrix: StencilMatrix, row: number): boolean {
  let isolated = true;
  forEachInRow(matrix, row, (column) => (isolated &&= column === row));
  return isolated;
}

/** w wᵀ, scaled like the anchor's row. */
export function regulariser(
  { element, vector }: Anchor,
  matrix: StencilMatrix,
  arena: DenseArena,
): ScaledBlock & { row: number } {
  const address = arena.allocate(8 * vector.length ** 2);
  matrix.stencils.store.heap.f64.set(outer(vector, vector).values, address / 8);
  return {
    row: element,
    block: denseBlock(address),
    scale: rowMagnitude(matrix, element) / (dot(vector, vector) || 1),
  };
}

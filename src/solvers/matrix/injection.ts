import { invertBlockDiagonal } from '../../blocks/block-inverse.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import type { Shape } from '../../blocks/shape.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { DistinctBlocks } from '../../blocks/distinct-blocks.js';
import { multiply } from '../../blocks/spmm.js';

/** Modes that are dependent to the square root of this are dropped, as a flat patch of elements drops z. */
const DEPENDENCE = 1e-10;

/** One dense block per row, which `fill` writes. It returns the block's column, or −1 for none. */
export function blockPerRow(
  store: BlockStore,
  shape: Shape,
  fill: (row: number, values: Float64Array) => number,
): BlockMatrix {
  const builder = new MatrixBuilder(store, shape, shape.rows);
  const distinct = new DistinctBlocks(builder);
  for (let row = 0; row < shape.rows; row++) {
    const column = fill(row, distinct.values);
    if (column >= 0) builder.add(row, column, distinct.store(), 1);
  }
  return builder.build();
}

/**
 * Turns V, the coarse modes in the fine basis, into the injection I = V C with orthonormal columns, and gives the
 * same modes in the coarse basis, C⁻¹ = Cᵀ VᵀV.
 */
export function orthonormalInjection(modes: BlockMatrix): {
  injection: BlockMatrix;
  coarseModes: BlockMatrix;
} {
  return modes.store.heap.scope(() => {
    const gram = multiply(modes.transpose(), modes);
    const factor = invertBlockDiagonal(gram, { factorOnly: true, tolerance: DEPENDENCE });
    return { injection: multiply(modes, factor), coarseModes: multiply(factor.transpose(), gram) };
  });
}

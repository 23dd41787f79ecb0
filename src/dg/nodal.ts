import { MatrixBuilder, type BlockMatrix } from '../linalg/block-matrix.js';
import type { BlockStore } from '../linalg/block-store.js';
import type { Space } from './space.js';

/** The block-diagonal changes between a space's basis and the public nodal one. */
export function nodalChanges(store: BlockStore, space: Space): Record<'fromNodal' | 'toNodal', BlockMatrix> {
  const change = (key: 'fromNodal' | 'toNodal'): BlockMatrix => {
    const { block, scale } = store.kronecker(space.perAxis(space.basis[key]));
    const builder = new MatrixBuilder(store, space.shape, space.elements.count);
    for (let element = 0; element < space.elements.count; element++)
      builder.add(element, element, block, scale);
    return builder.build();
  };
  return { fromNodal: change('fromNodal'), toNodal: change('toNodal') };
}

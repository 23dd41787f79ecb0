import { MatrixBuilder, type BlockMatrix } from '../linalg/block-matrix.js';
import type { BlockStore, ScaledBlock } from '../linalg/block-store.js';
import { SignatureTable } from '../linalg/signature-table.js';
import { Box } from '../mesh/grid.js';
import type { Space } from './space.js';

/** I, which injects each coarse polynomial into its children unchanged. Without `parent`, only the degree differs. */
export function interpolation(
  store: BlockStore,
  fine: Space,
  coarse: Space,
  parent?: Int32Array,
): BlockMatrix {
  const { count } = fine.elements;
  const builder = new MatrixBuilder(
    store,
    { ...fine.shape, columns: coarse.elements.count, columnSize: coarse.size },
    count,
  );
  const [inner, outer] = [new Box(), new Box()];
  const start = (axis: number): number => (inner.lower[axis] - outer.lower[axis]) / outer.width[axis];
  const width = (axis: number): number => inner.width[axis] / outer.width[axis];
  const places = new SignatureTable();
  const blocks: ScaledBlock[] = [];
  for (let element = 0; element < count; element++) {
    const above = parent ? parent[element] : element;
    fine.elements.box(element, inner);
    coarse.elements.box(above, outer);
    for (let axis = 0; axis < fine.axes.length; axis++) {
      places.pushReal(start(axis));
      places.pushReal(width(axis));
    }
    const { block, scale } = (blocks[places.intern()] ??= store.kronecker(
      fine.axes.map((axis) => coarse.basis.restriction(start(axis), width(axis), fine.basis)),
    ));
    builder.add(element, above, block, scale);
  }
  return builder.build();
}

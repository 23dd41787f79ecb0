import type { BlockMatrix } from '../blocks/block-matrix.js';
import { MatrixBuilder } from '../blocks/matrix-builder.js';
import type { BlockStore, ScaledBlock } from '../blocks/block-store.js';
import { SignatureTable } from '../collections/signature-table.js';
import { multiply, tripleProduct } from '../blocks/spmm.js';
import { Box } from '../mesh/grid.js';
import { ElementBases } from './element-bases.js';
import type { Space } from './space.js';

/** I, which injects each coarse polynomial into its children unchanged. Without `parent`, only the degree differs. */
function interpolation(store: BlockStore, fine: Space, coarse: Space, parent?: Int32Array): BlockMatrix {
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

/** The coarse elements that are not boxes made of boxes. */
function irregularParents(fine: ElementBases, coarse: Space, parent?: Int32Array): Uint8Array {
  const irregular = new Uint8Array(coarse.elements.count);
  const missing = new Float64Array(irregular.length);
  const box = new Box();
  for (let element = 0; element < fine.space.elements.count; element++) {
    const above = parent ? parent[element] : element;
    if (fine.own.has(element)) irregular[above] = 1;
    else missing[above] -= fine.volume(element);
  }
  return irregular.map(
    (known, element) =>
      known || Number(missing[element] / coarse.elements.box(element, box).measure(coarse.grid) > 1e-13 - 1),
  );
}

/**
 * I between the elements' own bases, and the coarse bases. Those are orthonormalised with M_c = Iᵀ M I, so a
 * coarse level needs no quadrature. Without `mayBeCut`, every coarse element is known to be a box.
 */
export function interpolationBetweenBases(
  fine: ElementBases,
  coarse: Space,
  mayBeCut: boolean,
  parent?: Int32Array,
): { matrix: BlockMatrix; bases: ElementBases } {
  const { store } = fine;
  const onBoxes = interpolation(store, fine.space, coarse, parent);
  if (!mayBeCut) return { matrix: onBoxes, bases: new ElementBases(store, coarse) };
  const irregular = irregularParents(fine, coarse, parent);
  const mass = fine.diagonal((builder, element) =>
    builder.add(
      element,
      element,
      fine.identity,
      irregular[parent ? parent[element] : element] * fine.volume(element),
    ),
  );
  return store.heap.scope(() => {
    const matrix = fine.fromBox ? multiply(fine.fromBox, onBoxes) : onBoxes;
    const bases = new ElementBases(store, coarse, tripleProduct(matrix.transpose(), mass, matrix));
    return { matrix: bases.toBox ? multiply(matrix, bases.toBox) : matrix, bases };
  });
}

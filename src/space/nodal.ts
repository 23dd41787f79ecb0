import type { BlockMatrix } from '../blocks/block-matrix.js';
import { smallMatrix } from '../dense/small-matrix.js';
import { multiply, sumOfProducts } from '../blocks/spmm.js';
import { gradedOrder, type ElementBases } from './element-bases.js';

/** The block-diagonal changes between the elements' bases and the public nodal one. */
export interface NodalChanges {
  fromNodal: BlockMatrix;
  toNodal: BlockMatrix;
  /** Holds the dropped modes at zero. Without it, a matrix in the nodal basis would be singular in them. */
  pins: (weight: (element: number) => number) => BlockMatrix;
}

export function nodalChanges(bases: ElementBases): NodalChanges {
  const { store, space, own, toBox, fromBox } = bases;
  const { size, basis } = space;
  const everywhere = ({ block, scale }: ReturnType<typeof store.kronecker>): BlockMatrix =>
    bases.diagonal((builder, element) => builder.add(element, element, block, scale));
  const [fromNodal, toNodal, toLegendre] = [basis.fromNodal, basis.toNodal, basis.rotation].map((matrix) =>
    everywhere(store.kronecker(space.perAxis(matrix))),
  );
  /** Entry (mode, columnOf(mode)) for each dropped mode. */
  const onDropped = (columnOf: (mode: number) => number, weight: (element: number) => number): BlockMatrix =>
    bases.diagonal((builder, element) => {
      const dropped = own.get(element)?.dropped ?? [];
      if (dropped.length === 0) return;
      const { values } = smallMatrix(size, size, (i, j) => Number(j === columnOf(i) && dropped.includes(i)));
      builder.add(element, element, builder.newDense(values), weight(element));
    });
  const pins: NodalChanges['pins'] = (weight) => onDropped((mode) => mode, weight);
  if (!toBox) return { fromNodal, toNodal, pins };
  // A dropped mode stands for the Legendre coefficient that the element cannot see, which makes the change invertible.
  const order = gradedOrder(space);
  const unseen = onDropped(
    (mode) => order[mode],
    () => 1,
  );
  const invertible = sumOfProducts([{ left: fromBox! }, { left: unseen, right: toLegendre }]);
  return {
    fromNodal: multiply(invertible, fromNodal),
    toNodal: multiply(toNodal, toBox),
    pins,
  };
}

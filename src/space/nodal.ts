import type { BlockMatrix } from '../blocks/block-matrix.js';
import { smallMatrix } from '../dense/small-matrix.js';
import { multiply, sumOfProducts } from '../blocks/spmm.js';
import { ElementBases } from './element-bases.js';
import { FormBuilder } from './form-builder.js';

/** The block-diagonal changes between the elements' bases and the public nodal one. */
export interface NodalChanges {
  fromNodal: BlockMatrix;
  toNodal: BlockMatrix;
  /** Holds the dropped modes at zero. Without it, a matrix in the nodal basis would be singular in them. */
  pins: (weight: (element: number) => number) => BlockMatrix;
}

export function nodalChanges(bases: ElementBases): NodalChanges {
  const { store, space } = bases;
  const { size, basis, cutModes } = space;
  const everywhere = ({ block, scale }: ReturnType<typeof store.kronecker>): BlockMatrix =>
    bases.diagonal((builder, element) => builder.add(element, element, block, scale));
  const [fromNodal, toNodal, toLegendre] = [basis.fromNodal, basis.toNodal, basis.rotation].map((matrix) =>
    everywhere(store.kronecker(space.perAxis(matrix))),
  );
  /** Entry (mode, columnOf(mode)) for each dropped mode. */
  const onDropped = (columnOf: (mode: number) => number, weight: (element: number) => number): BlockMatrix =>
    bases.diagonal((builder, element) => {
      const dropped = bases.hasOwn(element) ? bases.dropped(element) : [];
      if (dropped.length === 0) return;
      const { values } = smallMatrix(size, size, (i, j) => Number(j === columnOf(i) && dropped.includes(i)));
      builder.add(element, element, builder.newDense(values), weight(element));
    });
  const pins: NodalChanges['pins'] = (weight) => onDropped((mode) => mode, weight);
  if (bases.own.size === 0) return { fromNodal, toNodal, pins };
  const boxes = new ElementBases(store, space);
  const change = (to: ElementBases, from: ElementBases): BlockMatrix => {
    const form = new FormBuilder(to, from, space.elements.count);
    for (let element = 0; element < space.elements.count; element++) {
      if (bases.hasOwn(element)) form.addProjection(element, element);
      else form.add(element, element, bases.identity, 1);
    }
    return form.build();
  };
  // A dropped mode stands for the Legendre coefficient that the element cannot see, which makes the change invertible.
  const unseen = onDropped(
    (mode) => cutModes[mode],
    () => 1,
  );
  const invertible = sumOfProducts([{ left: change(bases, boxes) }, { left: unseen, right: toLegendre }]);
  return {
    fromNodal: multiply(invertible, fromNodal),
    toNodal: multiply(toNodal, change(boxes, bases)),
    pins,
  };
}

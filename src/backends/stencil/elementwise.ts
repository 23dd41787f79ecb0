import { MatrixBuilder } from '../../blocks/block-matrix.js';
import { squareShape } from '../../blocks/shape.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { Operator } from './operator.js';
import type { SmallMatrix } from '../../dense/small-matrix.js';
import { StencilMatrix, type RowList } from '../../blocks/stencil-matrix.js';

function evenlySpaced(count: number, step: number): RowList {
  const base = new Int32Array(count);
  for (let index = 0; index < count; index++) base[index] = index * step;
  return { stencil: new Int32Array(count), base };
}

/** The same Kronecker block on each of `elements` elements of doubles. Its product may overwrite x. */
export function elementwise(store: BlockStore, factors: readonly SmallMatrix[], elements: number): Operator {
  const size = factors.reduce((product, { rows }) => product * rows, 1);
  const { block, scale } = store.kronecker(factors);
  const stencil = new MatrixBuilder(store, squareShape(1, size));
  stencil.add(0, 0, block, scale);
  const length = Math.ceil(Math.sqrt(elements));
  const [along, across] = [evenlySpaced(length, 1), evenlySpaced(Math.ceil(elements / length), length)];
  return new Operator(new StencilMatrix(squareShape(elements, size), stencil.build(), along, across));
}

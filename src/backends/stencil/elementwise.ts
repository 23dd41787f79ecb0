import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import type { BlockStore } from '../../blocks/block-store.js';
import type { StoredTransfer } from '../backend.js';
import { storedTransfer } from './levels.js';
import { Operator } from './operator.js';
import { transposed, type SmallMatrix } from '../../dense/small-matrix.js';
import { StencilMatrix, type RowList } from '../../blocks/stencil-matrix.js';

function evenlySpaced(count: number, step: number): RowList {
  const base = new Int32Array(count);
  for (let index = 0; index < count; index++) base[index] = index * step;
  return { stencil: new Int32Array(count), base };
}

function repeated(store: BlockStore, factors: readonly SmallMatrix[], elements: number): StencilMatrix {
  const size = (key: 'rows' | 'columns'): number =>
    factors.reduce((product, factor) => product * factor[key], 1);
  const shape = { rows: elements, columns: elements, rowSize: size('rows'), columnSize: size('columns') };
  const { block, scale } = store.kronecker(factors);
  const stencil = new MatrixBuilder(store, { ...shape, rows: 1 });
  stencil.add(0, 0, block, scale);
  const length = Math.ceil(Math.sqrt(elements));
  const [along, across] = [evenlySpaced(length, 1), evenlySpaced(Math.ceil(elements / length), length)];
  return new StencilMatrix(shape, stencil.build(), along, across);
}

/** The same Kronecker block on each of `elements` elements of doubles. Its product may overwrite x. */
export function elementwise(store: BlockStore, factors: readonly SmallMatrix[], elements: number): Operator {
  return new Operator(repeated(store, factors, elements));
}

/** The transfer whose interpolation is that block. */
export function elementwiseTransfer(
  store: BlockStore,
  factors: readonly SmallMatrix[],
  elements: number,
): StoredTransfer {
  return storedTransfer(
    repeated(store, factors, elements),
    repeated(store, factors.map(transposed), elements),
  );
}

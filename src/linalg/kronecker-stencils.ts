import { MatrixBuilder, type BlockMatrix } from './block-matrix.js';
import type { ScaledFactor } from './factor-pool.js';
import { SignatureTable } from './signature-table.js';
import { forEachInRow, toStencils, type StencilMatrix } from './stencil-matrix.js';

/** The rows of one axis, sorted into classes that are alike in every product. */
interface Axis {
  classOf: Int32Array;
  /** A row of each class. */
  models: number[];
  matrices: StencilMatrix[];
}

function classify(factors: readonly BlockMatrix[]): Axis {
  const matrices = factors.map((matrix) => toStencils(matrix));
  const table = new SignatureTable();
  const models: number[] = [];
  const classOf = Int32Array.from({ length: factors[0].shape.rows }, (_, row) => {
    for (const matrix of matrices) table.push(matrix.stencilOf(row));
    const found = table.intern();
    models[found] ??= row;
    return found;
  });
  return { classOf, models, matrices };
}

/** `combine(k, i)` summed over the axes k, for every cell of a grid; the first axis runs fastest. */
function tabulate(
  counts: number[],
  combine: (axis: number, index: number) => number,
): (row: number) => number {
  const [x, y, z] = [0, 1, 2].map((axis) =>
    Int32Array.from({ length: counts[axis] ?? 1 }, (_, i) => (axis < counts.length ? combine(axis, i) : 0)),
  );
  // Rows are mostly asked for in order, so the line of the last one is kept.
  let lineStart = 0;
  let lineValue = y[0] + z[0];
  return (row) => {
    if (row < lineStart || row >= lineStart + x.length) {
      const line = Math.floor(row / x.length);
      lineStart = line * x.length;
      lineValue = y[line % y.length] + z[Math.floor(line / y.length)];
    }
    return lineValue + x[row - lineStart];
  };
}

function strides(counts: number[]): number[] {
  return counts.reduce((list, count, axis) => [...list, list[axis] * count], [1]);
}

/**
 * Σ over `products` of the Kronecker product of one 1D matrix per axis, on a grid in lexicographic order.
 * The work is per class of rows, not per row. A sum of several products must be square.
 */
export function kroneckerStencils(products: readonly (readonly BlockMatrix[])[]): StencilMatrix {
  const { store } = products[0][0];
  const shapes = products[0].map(({ shape }) => shape);
  const axes = shapes.map((_, axis) => classify(products.map((factors) => factors[axis])));
  const classStride = strides(axes.map(({ models }) => models.length));
  const columnStride = strides(shapes.map(({ columns }) => columns));
  const total = (key: keyof BlockMatrix['shape']): number =>
    shapes.reduce((size, shape) => size * shape[key], 1);
  const shape = {
    rows: total('rows'),
    columns: total('columns'),
    rowSize: total('rowSize'),
    columnSize: total('columnSize'),
  };
  const builder = new MatrixBuilder(store, { ...shape, rows: classStride[axes.length] });

  function expand(stencil: number, product: number, offset: number, factors: ScaledFactor[]): void {
    const axis = factors.length;
    if (axis === axes.length) {
      const { block, scale } = store.fromFactors(factors);
      return builder.add(stencil, offset, block, scale);
    }
    const { models, matrices } = axes[axis];
    const row = models[Math.floor(stencil / classStride[axis]) % models.length];
    forEachInRow(matrices[product], row, (column, block, scale) => {
      const shift = (column - matrices[product].baseOf(row)) * columnStride[axis];
      expand(stencil, product, offset + shift, [...factors, { factor: store.factors(block)[0], scale }]);
    });
  }
  for (let stencil = 0; stencil < builder.shape.rows; stencil++)
    products.forEach((_, product) => expand(stencil, product, 0, []));

  const counts = shapes.map(({ rows }) => rows);
  return {
    shape,
    stencils: builder.build(),
    stencilOf: tabulate(counts, (axis, i) => axes[axis].classOf[i] * classStride[axis]),
    baseOf: tabulate(counts, (axis, i) => axes[axis].matrices[0].baseOf(i) * columnStride[axis]),
  };
}

import type { BlockMatrix } from './block-matrix.js';
import { MatrixBuilder } from './matrix-builder.js';
import type { ScaledFactor } from './factor-pool.js';
import { SignatureTable } from '../collections/signature-table.js';
import { StencilMatrix, toStencils } from './stencil-matrix.js';

/** The rows of one axis, sorted into classes that are alike in every product. */
interface Axis {
  classOf: Int32Array;
  /** A row of each class. */
  models: number[];
  matrices: StencilMatrix[];
}

function classify(matrices: StencilMatrix[]): Axis {
  const table = new SignatureTable();
  const models: number[] = [];
  const classOf = new Int32Array(matrices[0].shape.rows);
  for (let row = 0; row < classOf.length; row++) {
    for (let product = 0; product < matrices.length; product++)
      table.push(matrices[product].along.stencil[row]);
    models[(classOf[row] = table.intern())] ??= row;
  }
  return { classOf, models, matrices };
}

/** yStride · y[j] + zStride · z[k] for every line (j, k) of a grid; j runs fastest. */
function perLine(y: Int32Array, yStride: number, z: Int32Array = Int32Array.of(0), zStride = 0): Int32Array {
  const sums = new Int32Array(y.length * z.length);
  for (let k = 0, line = 0; k < z.length; k++)
    for (let j = 0; j < y.length; j++) sums[line++] = yStride * y[j] + zStride * z[k];
  return sums;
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
  const known = new Map<BlockMatrix, StencilMatrix>();
  const stencilsOf = (matrix: BlockMatrix): StencilMatrix =>
    known.get(matrix) ?? known.set(matrix, toStencils(matrix)).get(matrix)!;
  const axes = shapes.map((_, axis) => classify(products.map((factors) => stencilsOf(factors[axis]))));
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

  const factors: ScaledFactor[] = [];
  function expand(stencil: number, product: number, axis: number, offset: number): void {
    const { models, matrices } = axes[axis];
    const {
      stencils: { rowStart, terms },
      along,
    } = matrices[product];
    const own = along.stencil[models[Math.floor(stencil / classStride[axis]) % models.length]];
    for (let at = rowStart[own]; at < rowStart[own + 1]; at++) {
      factors[axis] = { factor: store.factors(terms.block[at])[0], scale: terms.scale[at] };
      const column = offset + terms.column[at] * columnStride[axis];
      if (axis < axes.length - 1) expand(stencil, product, axis + 1, column);
      else {
        const { block, scale } = store.fromFactors(factors);
        builder.add(stencil, column, block, scale);
      }
    }
  }
  for (let stencil = 0; stencil < builder.shape.rows; stencil++)
    for (let product = 0; product < products.length; product++) expand(stencil, product, 0, 0);

  const classes = axes.map(({ classOf }) => classOf);
  const bases = axes.map(({ matrices }) => matrices[0].along.base);
  return new StencilMatrix(
    shape,
    builder.build(),
    { stencil: classes[0], base: bases[0] },
    {
      stencil: perLine(classes[1], classStride[1], classes[2], classStride[2]),
      base: perLine(bases[1], columnStride[1], bases[2], columnStride[2]),
    },
  );
}

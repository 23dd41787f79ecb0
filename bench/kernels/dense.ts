import { invertBlockDiagonal } from '../../src/blocks/block-inverse.js';
import type { BlockMatrix } from '../../src/blocks/block-matrix.js';
import { MatrixBuilder } from '../../src/blocks/matrix-builder.js';
import { squareShape } from '../../src/blocks/shape.js';
import { BlockStore } from '../../src/blocks/block-store.js';
import { Operator } from '../../src/backends/stencil/operator.js';
import { multiply } from '../../src/blocks/spmm.js';
import { toStencils } from '../../src/blocks/stencil-matrix.js';
import { DOUBLE, SINGLE, Vector } from '../../src/runtime/vector.js';
import type { Settings } from '../settings.js';
import { streamBytes, type Kernel } from './kernel.js';
import { invertBlocks, multiplyBlocks, sweepBlocks } from './plain-dense.js';

const NEIGHBOURS = [-5, -1, 1, 5];
const DIAGONAL_ENTRIES = 2 ** 18;

function definiteBlock(n: number, diagonal: number): Float64Array {
  return new Float64Array(n * n).map((_, at) => (at % (n + 1) === 0 ? diagonal : 0.01));
}

function blockDiagonal(n: number): { count: number; matrix: BlockMatrix; values: Float64Array } {
  const count = DIAGONAL_ENTRIES / n ** 2;
  const builder = new MatrixBuilder(new BlockStore(), squareShape(count, n));
  const values = new Float64Array(DIAGONAL_ENTRIES);
  for (let row = 0; row < count; row++) {
    const block = definiteBlock(n, n + row);
    values.set(block, row * n * n);
    builder.add(row, row, builder.newDense(block), 1);
  }
  return { count, matrix: builder.build(), values };
}

export function productKernel(n: number): Kernel {
  const { count, matrix, values } = blockDiagonal(n);
  return {
    unit: 'block',
    count,
    bytes: 2 * values.byteLength,
    flops: 2 * count * n ** 3,
    precision: DOUBLE,
    run: () => multiply(matrix, matrix).release(),
    plain: () => void multiplyBlocks(n, values, values),
  };
}

export function inverseKernel(n: number): Kernel {
  const { count, matrix, values } = blockDiagonal(n);
  return {
    unit: 'block',
    count,
    bytes: 2 * values.byteLength,
    // By Cholesky's method.
    flops: count * n ** 3,
    precision: DOUBLE,
    run: () => invertBlockDiagonal(matrix).release(),
    plain: () => void invertBlocks(n, values),
  };
}

/** A sweep over blocks that are each stored apart, so that all of them come from main memory. */
export function sweepKernel(n: number, settings: Settings): Kernel {
  const perRow = NEIGHBOURS.length + 1;
  const rows = Math.ceil(streamBytes(settings) / (perRow * SINGLE * n * n));
  const store = new BlockStore();
  const builder = new MatrixBuilder(store, squareShape(rows, n));
  const block = definiteBlock(n, n);
  let count = 0;
  for (let row = 0; row < rows; row++)
    for (const offset of [...NEIGHBOURS, 0].sort((a, b) => a - b)) {
      if (row + offset < 0 || row + offset >= rows) continue;
      builder.add(row, row + offset, builder.newDense(block), offset === 0 ? 1 : -0.1);
      count++;
    }
  const operator = new Operator(toStencils(builder.build()), {
    precision: SINGLE,
    symmetric: true,
    inverses: new Map(),
  });
  const [x, b] = [0, 1].map(() => new Vector(store.heap, rows * n, SINGLE));
  b.values.fill(1);
  const plainBlocks = new Float32Array(rows * perRow * n * n).fill(0.1 / n);
  const [plainX, plainB] = [0, 1].map((value) => new Float32Array(rows * n).fill(value));
  return {
    unit: 'block',
    count,
    bytes: count * SINGLE * n * n,
    flops: 2 * count * n * n,
    precision: SINGLE,
    run: () => operator.smooth(x, b, { weight: 1, backward: false, fromZero: false }),
    plain: () => sweepBlocks(n, NEIGHBOURS, plainBlocks, plainX, plainB),
  };
}

import { HEAP_LIMIT, refuseSize, type Heap } from '../../runtime/heap.js';
import type { Address } from '../../runtime/kernels.js';
import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import type { Block, ScaledBlock } from '../../blocks/block-store.js';
import { envelopeOrder, type Graph } from '../../collections/ordering.js';
import type { SmallMatrix } from '../../dense/small-matrix.js';
import { forEachInRow, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { Vector } from '../../runtime/vector.js';

function graphOf(matrix: StencilMatrix): Graph {
  const start = new Int32Array(matrix.shape.rows + 1);
  const neighbours: number[] = [];
  for (let row = 0; row < matrix.shape.rows; row++) {
    forEachInRow(matrix, row, (column) => neighbours.push(column));
    start[row + 1] = neighbours.length;
  }
  return { start, neighbours: Int32Array.from(neighbours) };
}

/** Cholesky factorisation within the envelope of a reordered matrix. */
export class DirectSolver {
  private readonly heap: Heap;
  private readonly size: number;
  /** Where each element stands in the order of elimination. */
  private readonly position: Int32Array;
  private readonly starts: Address;
  private readonly values: Address;
  private readonly work: Vector;

  /** Factors scale · (matrix + the regularisers on the diagonal blocks of their rows). */
  constructor(
    matrix: StencilMatrix,
    regularisers: readonly (ScaledBlock & { row: number })[],
    scale: number,
  ) {
    const { rows, rowSize: size } = matrix.shape;
    const { store } = matrix.stencils;
    const order = envelopeOrder(graphOf(matrix));
    const position = (this.position = new Int32Array(rows));
    order.forEach((row, index) => (position[row] = index));
    const starts = new Float64Array(rows * size + 1);
    order.forEach((row, index) => {
      let first = index;
      forEachInRow(matrix, row, (column) => (first = Math.min(first, position[column])));
      for (let i = index * size; i < (index + 1) * size; i++)
        starts[i + 1] = starts[i] + i + 1 - first * size;
    });
    const bytes = 8 * starts[rows * size];
    if (bytes > HEAP_LIMIT)
      refuseSize('options.hierarchy', bytes, 'its last level is too large to solve directly', 0);
    this.heap = store.heap;
    this.size = size;
    this.starts = this.heap.store(Int32Array.from(starts));
    this.values = this.heap.allocate(bytes, true);
    this.work = new Vector(this.heap, rows * size);

    const expanded = new Map<Block, SmallMatrix>();
    const add = (row: number, column: number, block: Block, weight: number): void => {
      if (position[column] > position[row]) return;
      if (!expanded.has(block)) expanded.set(block, store.entries(block, size, size));
      const { values } = expanded.get(block)!;
      for (let i = 0; i < size; i++) {
        const index = position[row] * size + i;
        const at = this.values / 8 + starts[index + 1] - 1 - index + position[column] * size;
        for (let j = 0; j < (row === column ? i + 1 : size); j++)
          this.heap.f64[at + j] += scale * weight * values[i + j * size];
      }
    };
    for (let row = 0; row < rows; row++) forEachInRow(matrix, row, (...term) => add(row, ...term));
    for (const term of regularisers) add(term.row, term.row, term.block, term.scale);
    if (this.heap.kernels.factorEnvelope(rows * size, this.starts, this.values) > 0)
      throw new IndefiniteMatrix();
  }

  solve(b: Vector, x: Vector): void {
    const { size, position } = this;
    const [given, work, result] = [b.values, this.work.doubles, x.values];
    position.forEach((index, row) => work.set(given.subarray(row * size, (row + 1) * size), index * size));
    this.heap.kernels.solveEnvelope(work.length, this.starts, this.values, this.work.address);
    position.forEach((index, row) => result.set(work.subarray(index * size, (index + 1) * size), row * size));
  }

  free(): void {
    this.heap.free(this.starts);
    this.heap.free(this.values);
    this.work.free();
  }
}

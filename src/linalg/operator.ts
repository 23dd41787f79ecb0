import type { Heap } from '../wasm/heap.js';
import type { Address } from '../wasm/kernels.js';
import type { BlockMatrix, Shape } from './block-matrix.js';
import { isDense, type Block } from './block-store.js';
import { DenseArena } from './dense-arena.js';
import type { StencilMatrix } from './stencil-matrix.js';
import { HAS_DENSE, STENCIL_BYTES, writeStencils, type StencilOptions } from './stencil-writer.js';
import { balancedEnds, sweepPhases, type Phase } from './sweep-schedule.js';
import { TermEncoder, type TensorLayout } from './term-encoder.js';
import { DOUBLE, type Precision, type Vector } from './vector.js';

const BACKWARD = 1;
const FROM_ZERO = 2;

export interface OperatorOptions extends StencilOptions {
  precision?: Precision;
  /** The Gauss–Seidel sweeps of one call of `smooth`. Needs `inverses`. */
  sweeps?: number;
}

export interface Pass {
  weight: number;
  backward: boolean;
  /** Take x for zero, whatever it holds. */
  fromZero: boolean;
}

function layoutOf({ store, terms }: BlockMatrix): TensorLayout {
  const block = terms.block.subarray(0, terms.length).find((candidate) => !isDense(candidate));
  if (block === undefined) return { rowOrder: 0, columnOrder: 0, order: 0, dimension: 0 };
  const [{ rows, columns }, , z] = store.factors(block);
  return {
    rowOrder: rows,
    columnOrder: columns,
    order: Math.max(rows, columns),
    dimension: z.rows > 1 ? 3 : 2,
  };
}

/** Σ cost(block) over each stencil's terms. */
function perStencil({ shape, rowStart, terms }: BlockMatrix, cost: (block: Block) => number): Float64Array {
  const sums = new Float64Array(shape.rows);
  for (let stencil = 0, at = 0; stencil < shape.rows; stencil++)
    for (; at < rowStart[stencil + 1]; at++) sums[stencil] += cost(terms.block[at]);
  return sums;
}

/** A matrix in the form that the kernels apply. */
export class Operator {
  readonly shape: Shape;
  /** The share of rows without a dense block off the diagonal or on it. */
  readonly tensorShare: number;
  private readonly heap: Heap;
  private readonly arena: DenseArena;
  private readonly borrowed: DenseArena[];
  private readonly address: Address;
  /** Where each thread's rows end. */
  private readonly ends: number[];
  private readonly phases: Phase[] = [];

  constructor(matrix: StencilMatrix, options: OperatorOptions = {}) {
    const { precision = DOUBLE, sweeps = 1 } = options;
    const { stencils, shape } = matrix;
    this.shape = shape;
    this.heap = stencils.store.heap;
    this.arena = new DenseArena(this.heap);
    this.borrowed = precision === DOUBLE ? stencils.retainArenas() : [];
    const layout = layoutOf(stencils);
    // The processor prefetches well only if a sweep reads each arena in one direction.
    const streams = { diagonal: new DenseArena(this.heap), others: new DenseArena(this.heap) };
    this.borrowed.push(streams.diagonal, streams.others);
    const records = writeStencils(
      stencils,
      new TermEncoder(stencils.store, this.arena, precision, layout),
      streams,
      options,
    );
    const rows = this.arena.allocate(8 * shape.rows);
    this.address = this.arena.allocate(32);
    const { i32 } = this.heap;
    let denseRows = 0;
    for (let row = 0, at = rows >>> 2; row < shape.rows; row++, at += 2) {
      const record = records + STENCIL_BYTES * matrix.stencilOf(row);
      i32[at] = record;
      i32[at + 1] = matrix.baseOf(row);
      denseRows += i32[(record >>> 2) + HAS_DENSE];
    }
    const { rowOrder, columnOrder, order, dimension } = layout;
    i32.set(
      [rows, shape.rowSize, shape.columnSize, rowOrder, columnOrder, order, dimension, precision],
      this.address / 4,
    );
    this.tensorShare = 1 - denseRows / shape.rows;

    const entries = shape.rowSize * shape.columnSize;
    const shares = this.heap.sharesFor(
      Math.max(shape.rows * shape.rowSize, shape.columns * shape.columnSize) + (denseRows * entries) / 4,
    );
    const work = (block: Block): number =>
      16 + (isDense(block) ? entries : 3 * Math.max(shape.rowSize, shape.columnSize));
    this.ends = shares > 1 ? balancedEnds(matrix, perStencil(stencils, work), shares) : [shape.rows];

    if (options.inverses) this.phases = sweepPhases(matrix, this.arena, this.ends, sweeps);
  }

  /** target = source + sign · A x. The source may be the target; x may not. */
  multiply(x: Vector, target: Vector, source?: Vector, sign = 1): void {
    this.heap.run('multiply', this.ends, [
      this.address,
      sign,
      x.address,
      source?.address ?? 0,
      target.address,
    ]);
  }

  /** target = A x for the first rows alone, with both vectors starting `bytes` later. */
  multiplyShifted(rows: number, bytes: number, x: Vector, target: Vector): void {
    this.heap.kernels.multiply(0, rows, this.address, 1, x.address + bytes, 0, target.address + bytes);
  }

  /** Block Gauss–Seidel sweeps on A x = b. */
  smooth(x: Vector, b: Vector, { weight, backward, fromZero }: Pass): void {
    // Out of their own order, rows read lower neighbours that are not yet written.
    if (fromZero && this.ends.length > 1) x.clear();
    const flags = (backward ? BACKWARD : 0) | (fromZero ? FROM_ZERO : 0);
    for (const { address, shares } of backward ? this.phases.toReversed() : this.phases) {
      this.heap.run('relaxRuns', this.heap.split(shares, shares), [
        address,
        this.address,
        weight,
        flags,
        x.address,
        b.address,
      ]);
    }
  }

  /** One block Jacobi sweep, from x into `target`. */
  jacobi(x: Vector, b: Vector, weight: number, target: Vector): void {
    this.heap.run('relax', this.ends, [this.address, weight, 0, x.address, b.address, target.address]);
  }

  free(): void {
    for (const arena of [this.arena, ...this.borrowed]) arena.release();
  }
}

/** Compiles `matrix` and releases it. */
export function compile(matrix: StencilMatrix, options?: OperatorOptions): Operator {
  const operator = new Operator(matrix, options);
  matrix.stencils.release();
  return operator;
}

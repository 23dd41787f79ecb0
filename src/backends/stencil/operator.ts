import type { Pass, Smoothable } from '../backend.js';
import type { Heap } from '../../runtime/heap.js';
import type { Address } from '../../runtime/kernels.js';
import { balancedEnds } from './balance.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { Shape } from '../../blocks/shape.js';
import { isDense } from '../../blocks/block-store.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import { writeLines } from './row-table.js';
import { sum } from '../../dense/small-matrix.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { writeStencils, type StencilOptions } from './stencil-writer.js';
import { SweepSchedule } from '../sweep-schedule.js';
import { TermEncoder, type TensorLayout } from './term-encoder.js';
import { DOUBLE, type Precision, type Vector } from '../../runtime/vector.js';
import { Operator as OperatorRecord, Stencil } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';

export interface OperatorOptions extends StencilOptions {
  precision?: Precision;
  /** The Gauss–Seidel sweeps of one call of `smooth`. Needs `inverses`. */
  sweeps?: number;
  /** As in `CompileSettings`. */
  stages?: ArrayLike<number>;
}

function layoutOf({ store, view }: BlockMatrix): TensorLayout {
  const block = view.terms.block.find((candidate) => !isDense(candidate));
  if (block === undefined) return { rowOrder: 0, columnOrder: 0, order: 0, dimension: 0 };
  const [{ rows, columns }, , z] = store.factors(block);
  return {
    rowOrder: rows,
    columnOrder: columns,
    order: Math.max(rows, columns),
    dimension: z.rows > 1 ? 3 : 2,
  };
}

/** A matrix in the form that the kernels apply. */
export class Operator implements Smoothable {
  readonly shape: Shape;
  readonly form: string;
  private readonly heap: Heap;
  private readonly arena: DenseArena;
  private readonly borrowed: DenseArena[];
  private readonly address: Address;
  /** Where each task's rows end. */
  private readonly ends: number[];
  private readonly sweeps: number;
  private readonly schedule?: SweepSchedule;

  constructor(matrix: StencilMatrix, options: OperatorOptions = {}) {
    const { precision = DOUBLE, sweeps = 1 } = options;
    const { stencils, shape } = matrix;
    this.shape = shape;
    this.sweeps = sweeps;
    this.heap = stencils.store.heap;
    this.arena = new DenseArena(this.heap);
    this.borrowed = precision === DOUBLE ? stencils.retainArenas() : [];
    const layout = layoutOf(stencils);
    const encoder = new TermEncoder(stencils.store, this.arena, precision, layout);
    const { records, hasTransposed } = writeStencils(stencils, encoder, options);
    this.address = writeRecord(this.heap, this.arena.allocate(OperatorRecord.BYTES), OperatorRecord, {
      lines: writeLines(matrix, records, this.heap, this.arena),
      lineLength: matrix.along.stencil.length,
      rowSize: shape.rowSize,
      columnSize: shape.columnSize,
      ...layout,
      bytesPerValue: precision,
      hasTransposed,
    });
    const { i32 } = this.heap;
    const hasDense = new Uint8Array(stencils.shape.rows);
    for (let stencil = 0; stencil < hasDense.length; stencil++)
      hasDense[stencil] = i32[(records + Stencil.BYTES * stencil + Stencil.hasDense) >>> 2];
    const denseRows = sum(matrix.lineSums(hasDense));
    this.form = `${Math.floor(100 * (1 - denseRows / shape.rows))} % tensor`;

    const tasks = this.heap.tasksFor(
      Math.max(shape.rows * shape.rowSize, shape.columns * shape.columnSize) +
        (denseRows * shape.rowSize * shape.columnSize) / 4,
    );
    this.ends = tasks > 1 ? balancedEnds(matrix, tasks) : [shape.rows];
    if (options.inverses)
      this.schedule = new SweepSchedule(this.arena, this.ends, () => matrix, options.stages);
  }

  multiply(x: Vector, target: Vector, source?: Vector, sign = 1): void {
    this.heap.run('multiply', this.ends, [
      this.address,
      sign,
      x.address,
      source?.address ?? 0,
      target.address,
    ]);
  }

  smooth(x: Vector, b: Vector, pass: Pass): void {
    this.schedule!.run('relaxChunks', this.address, x, b, pass, this.sweeps);
  }

  jacobi(x: Vector, b: Vector, weight: number, target: Vector): void {
    this.heap.run('relax', this.ends, [this.address, weight, 0, x.address, b.address, target.address]);
  }

  free(): void {
    for (const arena of [this.arena, ...this.borrowed]) arena.release();
  }
}

/** The product with a matrix. It outlives the matrix's scope. */
export function compile(matrix: BlockMatrix): Operator {
  return matrix.store.heap.scope(() => new Operator(toStencils(matrix)));
}

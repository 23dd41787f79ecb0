import { MatrixBuilder } from '../blocks/matrix-builder.js';
import type { BlockStore } from '../blocks/block-store.js';
import { squareShape } from '../blocks/shape.js';
import { toStencils, type StencilMatrix } from '../blocks/stencil-matrix.js';
import type { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
import type { Vector } from '../runtime/vector.js';
import { clearsFirst, type CompiledOperator, type Pass, type ReadVisitor } from './backend.js';
import { SweepSchedule } from './sweep-schedule.js';

export interface CellRows {
  readonly count: number;
  /** The cost of a product, in unknowns of a row in tensor form. */
  readonly work: number;
  readonly forEachRead: (visit: ReadVisitor) => void;
  /** Of one pass; 0 if it only multiplies. */
  readonly sweeps: number;
  readonly stages?: ArrayLike<number>;
}

/** `neighbours` has, per side of a cell, the cell beyond it or −1. */
export function forEachNeighbour(
  neighbours: Int32Array,
  dimension: number,
  visit: ReadVisitor,
  rows?: Uint8Array,
): void {
  for (let end = 2 * dimension, row = 0; end <= neighbours.length; row++, end += 2 * dimension)
    for (let side = end - 2 * dimension; rows?.[row] !== 0 && side < end; side++)
      if (neighbours[side] >= 0) visit(row, neighbours[side]);
}

/** Which cells each cell's row reads. */
function patternOf(store: BlockStore, { count, forEachRead }: CellRows): StencilMatrix {
  const builder = new MatrixBuilder(store, squareShape(count, 1), 6 * count);
  const { block } = store.fromFactors([]);
  forEachRead((row, column) => builder.add(row, column, block, 1));
  return toStencils(builder.build());
}

/** Runs the kernels of a back end in which every row costs the same. It owns the arena that holds their record. */
export class CellOperator implements CompiledOperator {
  /** Where each task's cells end. */
  private readonly ends: number[];
  private readonly sweeps: number;
  private readonly schedule?: SweepSchedule;

  constructor(
    private readonly kernels: 'Pointwise' | 'Linear' | 'Cellwise',
    store: BlockStore,
    private readonly arena: DenseArena,
    private readonly record: Address,
    rows: CellRows,
  ) {
    this.ends = store.heap.split(rows.count, store.heap.tasksFor(rows.work));
    this.sweeps = rows.sweeps;
    if (rows.sweeps > 0)
      this.schedule = new SweepSchedule(arena, this.ends, () => patternOf(store, rows), rows.stages);
  }

  multiply(x: Vector, target: Vector, source?: Vector, sign = 1): void {
    const args = [this.record, sign, x.address, source?.address ?? 0, target.address];
    x.heap.run(`multiply${this.kernels}`, this.ends, args);
  }

  smooth(x: Vector, b: Vector, pass: Pass): void {
    if (clearsFirst(pass)) x.clear();
    this.schedule!.run(
      `relax${this.kernels}Chunks`,
      this.record,
      x,
      b,
      { ...pass, fromZero: false },
      this.sweeps,
    );
  }

  free(): void {
    this.arena.release();
  }
}

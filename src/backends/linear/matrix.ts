// The back end for degree 1 on a grid. Its blocks come straight from moments, with no sparse products.
import { IndefiniteMatrix, PIVOT_TOLERANCE } from '../../blocks/block-inverse.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import { squareShape } from '../../blocks/shape.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import {
  column,
  identity,
  kroneckerProduct,
  times,
  transposed,
  type SmallMatrix,
} from '../../dense/small-matrix.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { LinearBlocks } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import { DOUBLE, type Precision } from '../../runtime/vector.js';
import { Workspace } from '../../runtime/workspace.js';
import type { ReadVisitor, StoredMatrix } from '../backend.js';
import { CellOperator, forEachNeighbour } from '../cell-operator.js';
import { gridNeighbours } from '../grid-cells.js';
import { storedMatrix } from '../stencil/levels.js';
import type { MomentLevel } from './moments.js';

/** r along one axis: from values on a face to a cell's unknowns. */
function traceBlock({ grid }: MomentLevel, axis: number): SmallMatrix {
  return grid.widths
    .map((_, k) => (k === axis ? column(grid.basis.atUpper) : identity(2)))
    .reduce(kroneckerProduct);
}

interface Blocks {
  readonly arena: DenseArena;
  readonly record: Address;
  readonly neighbours: Int32Array;
  readonly couplings: Address;
  readonly diagonals: Address;
}

function writeBlocks(level: MomentLevel, precision: Precision, scale: number): Blocks {
  const { dimension, count, grid } = level;
  const { heap } = level.store;
  const arena = new DenseArena(heap);
  const neighbours = gridNeighbours(grid);
  const bytes = precision * 4 ** dimension * count;
  const [couplings, diagonals, inverses] = [dimension / 2, 1, 1].map((blocks) =>
    arena.allocate(blocks * bytes),
  );
  const { derivative, atLower, atUpper } = grid.basis;
  const traces = grid.widths.flatMap((_, axis) => [...traceBlock(level, axis).values]);
  const record = writeRecord(heap, arena.allocate(LinearBlocks.BYTES), LinearBlocks, {
    dimension,
    bytesPerValue: precision,
    neighbours: arena.store(neighbours),
    dirichlet: grid.dirichlet.reduce((bits, holds, side) => bits | (Number(holds) << side), 0),
    basis: arena.store(Float64Array.of(...derivative.values, ...atLower, ...atUpper)),
    traces: arena.store(precision === DOUBLE ? Float64Array.from(traces) : Float32Array.from(traces)),
    couplings,
    diagonals,
    inverses,
  });
  heap.f64[(record + LinearBlocks.scale) / 8] = scale;
  const negative = Workspace.during(heap, (work) =>
    heap.run('assembleLinear', heap.split(count, heap.tasksFor(count * 4 ** dimension)), [
      level.record(work),
      record,
      PIVOT_TOLERANCE,
    ]),
  );
  if (negative > 0) throw new IndefiniteMatrix();
  return { arena, record, neighbours, couplings, diagonals };
}

/** The same matrix in dense blocks, for a direct solver. */
function asStencils(level: MomentLevel): StencilMatrix {
  const { store, dimension, count } = level;
  const n = 2 ** dimension;
  const { arena, neighbours, couplings, diagonals } = writeBlocks(level, DOUBLE, 1);
  const entries = (array: Address, index: number, columns: number): SmallMatrix => {
    const values = store.heap.doubles(array + 8 * n * columns * index, n * columns).slice();
    return { rows: n, columns, values };
  };
  const traces = level.grid.widths.map((_, axis) => transposed(traceBlock(level, axis)));
  const builder = new MatrixBuilder(store, squareShape(count, n));
  for (let cell = 0, at = 0; cell < count; cell++) {
    builder.add(cell, cell, builder.newDense(entries(diagonals, cell, n).values), 1);
    for (let axis = 0; axis < dimension; axis++, at++) {
      const lower = neighbours[2 * at];
      if (lower < 0) continue;
      const block = builder.newDense(times(entries(couplings, at, n / 2), traces[axis]).values);
      builder.add(cell, lower, block, 1);
      builder.add(lower, cell, store.transpose(block).block, 1);
    }
  }
  arena.release();
  return toStencils(builder.build());
}

export function linearMatrix(level: MomentLevel): StoredMatrix & { holds: MomentLevel } {
  const { store, dimension, count, grid } = level;
  const forEachRead = (visit: ReadVisitor, rows?: Uint8Array): void =>
    forEachNeighbour(gridNeighbours(grid), dimension, visit, rows);
  const compile = (
    precision: Precision,
    scale: number,
    sweeps = 0,
    stages?: ArrayLike<number>,
  ): CellOperator => {
    const { arena, record } = writeBlocks(level, precision, scale);
    const work = count * 4 ** dimension;
    return new CellOperator('Linear', store, arena, record, { count, work, forEachRead, sweeps, stages });
  };
  const inMiddle = (array: Address): number => store.heap.f64[array / 8 + 3 ** dimension * (count >> 1)];
  return {
    holds: level,
    elements: count,
    blockSize: 2 ** dimension,
    unknowns: count * 2 ** dimension,
    distinctRows: count,
    forEachRead,
    magnitude: () =>
      (16 * inMiddle(level.mu)) / Math.min(...grid.widths.map((widths) => widths[0])) ** 2 +
      inMiddle(level.remainder),
    exact: () => compile(DOUBLE, 1),
    smoothable: ({ precision, scale, sweeps, stages }) =>
      Object.assign(compile(precision, scale, sweeps, stages), { form: 'from moments' }),
    factorised: (settings) => store.heap.scope(() => storedMatrix(asStencils(level)).factorised!(settings)),
  };
}

import type { BlockStore } from '../../blocks/block-store.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { Cells } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import { DOUBLE, Vector, type Precision } from '../../runtime/vector.js';
import type { CompileSettings, ReadVisitor } from '../backend.js';
import { CellOperator, forEachNeighbour } from '../cell-operator.js';
import type { PointValues, PointwiseCells } from './cells.js';
import { forEachHangingRead, writeContacts } from './contacts.js';
import type { LineKinds } from './line-kinds.js';

/** The address and unit of values that last. Singles are divided by the greatest, which keeps any units within their range. */
function inPrecision(
  arena: DenseArena,
  precision: Precision,
  { values, greatest, arena: owner }: PointValues,
): [Address, number] {
  if (precision === DOUBLE) return [owner ? arena.store(values.doubles.slice()) : values.address, 1];
  const unit = greatest.reduce((a, b) => Math.max(a, b)) || 1;
  const address = arena.allocate(precision * (values.length + 3));
  new Vector(arena.heap, values.length, precision, address).narrow(1 / unit, values);
  return [address, unit];
}

export function forEachPointwiseRead(cells: PointwiseCells, visit: ReadVisitor, rows?: Uint8Array): void {
  forEachNeighbour(cells.neighbours, cells.dimension, visit, rows);
  forEachHangingRead(cells, visit);
}

/** The rows that are not assembled ones, in the form that the kernels apply. It leaves the other rows alone. */
export function pointwiseOperator(
  store: BlockStore,
  cells: PointwiseCells,
  kinds: LineKinds,
  { precision = DOUBLE, scale = 1, sweeps = 0, stages }: Partial<CompileSettings> = {},
): CellOperator {
  const { heap } = store;
  const arena = new DenseArena(heap);
  const { mu, sigma, volumes, basis } = cells;
  const [muAt, muUnit] = inPrecision(arena, precision, mu);
  const [sigmaAt, sigmaUnit] = sigma ? inPrecision(arena, precision, sigma) : [0, 0];
  const fit = sweeps > 0 ? kinds.fit : undefined;
  const record = writeRecord(heap, arena.allocate(Cells.BYTES), Cells, {
    order: basis.atLower.length,
    dimension: cells.dimension,
    bytesPerValue: precision,
    ...writeContacts(arena, cells),
    penalties: arena.store(cells.penalties),
    stiffness: arena.store(cells.stiffness),
    kinds: arena.store(kinds.kindOf),
    volumes: arena.store(volumes),
    muScales: fit ? arena.store(fit.muScale) : 0,
    sigmaScales: fit ? arena.store(fit.sigmaScale) : 0,
    tables: arena.store(kinds.tables(precision)),
    mu: muAt,
    sigma: sigmaAt,
  });
  heap.f64[(record + Cells.scale) / 8] = scale;
  heap.f64[(record + Cells.muUnit) / 8] = muUnit;
  heap.f64[(record + Cells.sigmaUnit) / 8] = sigmaUnit;
  const rows = {
    count: volumes.length,
    work: 4 * mu.values.length,
    forEachRead: forEachPointwiseRead.bind(undefined, cells),
    sweeps,
    stages,
  };
  return new CellOperator('Pointwise', store, arena, record, rows);
}

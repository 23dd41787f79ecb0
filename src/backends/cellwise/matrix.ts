// The back end for cells that are each of one material. It stores a few numbers per cell, at any degree.
import type { BlockStore } from '../../blocks/block-store.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { CellLine, CellwiseCells, Lifts } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import { DOUBLE } from '../../runtime/vector.js';
import type { CompileSettings, ReadVisitor, StoredMatrix } from '../backend.js';
import { CellOperator, forEachNeighbour } from '../cell-operator.js';
import type { LineEnds } from '../line-tables.js';
import type { UniformCells } from './cells.js';
import { SmootherTables, WRAPS } from './smoother-tables.js';

export interface CellwiseLevel {
  readonly cells: UniformCells;
  /** Legendre's. */
  readonly basis: LineEnds;
  /** Of the penalties between cells. */
  readonly penaltyScale: number;
}

/** The CellLine records of assembly/cellwise-cells.ts. */
function writeLines(
  arena: DenseArena,
  { cells, basis, penaltyScale }: CellwiseLevel,
  { precision, scale, sweeps }: Omit<CompileSettings, 'anchors'>,
): Address {
  const { heap } = arena;
  const { dimension, stiffness, neighbours, lifts, penalties } = cells;
  const bytes = CellLine.BYTES + 3 * precision;
  const lines = arena.adopt(heap.reserve(bytes * stiffness.length));
  const tables = new SmootherTables(arena, basis, precision);
  const trace = basis.atLower.length ** 2;
  const penaltyAt = (side: number): number => penalties[side] * (neighbours[side] < 0 ? 1 : penaltyScale);
  let [words, view] = [heap.i32, new DataView(heap.i32.buffer)];
  for (let line = 0, axis = 0, at = lines; line < stiffness.length; line++, at += bytes) {
    const lower = neighbours[2 * line];
    const upper = neighbours[2 * line + 1];
    const own = lifts[2 * line] * Lifts.Lower + lifts[2 * line + 1] * Lifts.Upper;
    // The lines that lift the jumps at its two sides, if any do.
    const below = lifts[2 * line] ? line : lower < 0 ? -1 : dimension * lower + axis;
    const above = lifts[2 * line + 1] ? line : upper < 0 ? -1 : dimension * upper + axis;
    const c = stiffness[line];
    const lowerSpring = penaltyAt(2 * line) + (below < 0 ? 0 : trace * stiffness[below]);
    const upperSpring = penaltyAt(2 * line + 1) + (above < 0 ? 0 : trace * stiffness[above]);
    let kind = own;
    if (below >= 0) kind += lifts[2 * below] * lifts[2 * below + 1] * Lifts.BothAtLower;
    if (above >= 0) kind += lifts[2 * above] * lifts[2 * above + 1] * Lifts.BothAtUpper;
    if (sweeps > 0) {
      kind +=
        dimension * lower + axis === line
          ? tables.of(axis, WRAPS, penaltyAt(2 * line) / c, penaltyAt(2 * line) / c)
          : tables.of(
              axis,
              own,
              (below === line ? penaltyAt(2 * line) : lowerSpring) / c,
              (above === line ? penaltyAt(2 * line + 1) : upperSpring) / c,
            );
      if (words !== heap.i32) [words, view] = [heap.i32, new DataView(heap.i32.buffer)];
    }
    words[(at + CellLine.lower) >>> 2] = lower;
    words[(at + CellLine.upper) >>> 2] = upper;
    words[(at + CellLine.kind) >>> 2] = kind;
    for (let index = 0, to = at + CellLine.BYTES; index < 3; index++, to += precision) {
      const value = scale * (index === 0 ? c : index === 1 ? lowerSpring : upperSpring);
      if (precision === DOUBLE) view.setFloat64(to, value, true);
      else view.setFloat32(to, value, true);
    }
    if (++axis === dimension) axis = 0;
  }
  return lines;
}

/** A cell that lifts both its jumps along an axis couples its two neighbours there. */
function forEachCoupled(
  { neighbours, lifts, dimension }: UniformCells,
  visit: ReadVisitor,
  rows?: Uint8Array,
): void {
  forEachNeighbour(neighbours, dimension, visit, rows);
  for (let side = 0; side < lifts.length; side += 2) {
    if (!(lifts[side] & lifts[side + 1]) || (neighbours[side] | neighbours[side + 1]) < 0) continue;
    visit(neighbours[side], neighbours[side + 1]);
    visit(neighbours[side + 1], neighbours[side]);
  }
}

export function cellwiseMatrix(store: BlockStore, level: CellwiseLevel): StoredMatrix {
  const { heap } = store;
  const { dimension, stiffness, reactions } = level.cells;
  const forEachRead = (visit: ReadVisitor, rows?: Uint8Array): void =>
    forEachCoupled(level.cells, visit, rows);
  const [order, count] = [level.basis.atLower.length, stiffness.length / dimension];
  const unknowns = count * order ** dimension;
  const compile = (settings: Omit<CompileSettings, 'anchors'>): CellOperator => {
    const { precision, scale, sweeps, stages } = settings;
    const arena = new DenseArena(heap);
    const scaled = reactions?.map((reaction) => scale * reaction);
    const record = writeRecord(heap, arena.allocate(CellwiseCells.BYTES), CellwiseCells, {
      order,
      dimension,
      bytesPerValue: precision,
      lines: writeLines(arena, level, settings),
      reactions: scaled ? arena.store(precision === DOUBLE ? scaled : Float32Array.from(scaled)) : 0,
    });
    const rows = { count, work: 3 * unknowns, forEachRead, sweeps, stages };
    return new CellOperator('Cellwise', store, arena, record, rows);
  };
  return {
    elements: count,
    blockSize: order ** dimension,
    unknowns,
    distinctRows: count,
    forEachRead,
    magnitude: () => order ** 3 * stiffness[dimension * (count >> 1)] + (reactions?.[count >> 1] ?? 0),
    exact: () => compile({ precision: DOUBLE, scale: 1, sweeps: 0 }),
    smoothable: (settings) => Object.assign(compile(settings), { form: 'one material per cell' }),
  };
}

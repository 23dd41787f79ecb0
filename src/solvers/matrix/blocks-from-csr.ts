// Drives the kernel of assembly/foreign/read-rows.ts, which checks the entries as it reads them.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { denseBlock, denseStride, type BlockStore } from '../../blocks/block-store.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import { fromLooseTerms, storedLength } from '../../blocks/matrix-builder.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { Fault, KNOWN_BLOCKS, List, LooseTerm, RowReader } from '../../runtime/layouts.generated.js';
import { readAddress, readInteger, writeRecord } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';
import type { Blocking } from './blocking.js';
import { checkEntries, refuseAsymmetry } from './sparse-input.js';

/** Asymmetry up to this, relative to a row's largest entry, is rounding in the caller's assembly. */
const ASYMMETRY = 1e-9;
/** Entries are copied in batches of about so many, which stay in the cache. So the whole matrix is never held twice. */
const BATCH_ENTRIES = 2 ** 14;

/** The entries in columns that have no slot. */
export interface Lifted {
  readonly slots: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export interface LoadedBlocks {
  readonly matrix: BlockMatrix;
  /** What rounding in the caller's assembly left below the diagonal, besides the mirror of what is above it. */
  readonly asymmetry: BlockMatrix;
  readonly lifted: Lifted;
  /** Whether most blocks equal others. */
  readonly repeats: boolean;
}

/** For a matrix that must be symmetric. */
export interface Symmetry {
  readonly scale: number;
  /** The relative error of the entries. */
  readonly entryError: number;
}

function newReader(work: Workspace, csr: CsrMatrix, rows: Blocking, columns: Blocking): Address {
  const { size, unknownAt, used } = columns;
  const shift = 32 - Math.clz32(size - 1);
  const targets = new Int32Array(csr.columns).fill(-1);
  for (let element = 0, slot = 0; element < used.length; element++)
    for (let j = 0; j < size; j++, slot++)
      if (unknownAt[slot] >= 0) targets[unknownAt[slot]] = (element << shift) | j;
  const lengths = (side: Blocking): Address =>
    work.copy(side.used.map((count) => storedLength(count, side.size)));
  return work.record(RowReader, {
    columnCount: csr.columns,
    targets: work.copy(targets),
    shift,
    rowSize: rows.size,
    columnSize: size,
    heights: lengths(rows),
    widths: lengths(columns),
    pending: work.list(8 * denseStride(rows.size * size)),
    pendingColumns: work.allocate(4 * used.length),
    places: work.allocate(4 * used.length, true),
    terms: work.list(),
    excess: work.list(),
    lifted: work.list(),
    target: work.record(List, {}),
    known: work.allocate(4 * KNOWN_BLOCKS, true),
  });
}

/** Returns a function that copies a batch of rows from the element `begin` on, and says where it ends. */
function stager(
  work: Workspace,
  reader: Address,
  { rowPointers, columnIndices, values }: CsrMatrix,
  { size, unknownAt, used }: Blocking,
): (begin: number) => number {
  const { heap } = work;
  let longest = 0;
  for (let slot = 0; slot < unknownAt.length;) {
    let entries = 0;
    for (const end = slot + size; slot < end; slot++)
      if (unknownAt[slot] >= 0) entries += rowPointers[unknownAt[slot] + 1] - rowPointers[unknownAt[slot]];
    longest = Math.max(longest, entries);
  }
  const room = BATCH_ENTRIES + longest;
  const [rows, columns, reals] = [8 * (BATCH_ENTRIES + size), 4 * room, 8 * room].map((bytes) =>
    work.allocate(bytes),
  );
  return (begin) => {
    const { i32, f64 } = heap;
    // Rows that follow each other in the caller's arrays are copied together.
    let [element, count, from, to] = [begin, 0, 0, 0];
    const flush = (): void => {
      const at = count - (to - from);
      i32.set(columnIndices.subarray(from, to), columns / 4 + at);
      f64.set(values.subarray(from, to), reals / 8 + at);
    };
    for (
      let word = rows / 4;
      element < used.length && Math.max(count, (element - begin) * size) < BATCH_ENTRIES;
      element++
    ) {
      for (let slot = element * size; slot < (element + 1) * size; slot++) {
        const row = unknownAt[slot];
        i32[word++] = count;
        if (row >= 0) {
          if (rowPointers[row] !== to) {
            flush();
            from = rowPointers[row];
          }
          to = rowPointers[row + 1];
          count += to - rowPointers[row];
        }
        i32[word++] = count;
      }
    }
    flush();
    writeRecord(heap, reader, RowReader, { rows: rows - 8 * begin * size, columns, values: reals });
    return element;
  };
}

function liftedFrom({ heap: { i32, f64 } }: Workspace, terms: Address, count: number): Lifted {
  const words = (field: number): Int32Array =>
    new Int32Array(count).map((_, term) => i32[(terms + LooseTerm.BYTES * term + field) / 4]);
  const values = new Float64Array(count).map(
    (_, term) => f64[(terms + LooseTerm.BYTES * term + LooseTerm.scale) / 8],
  );
  return { slots: words(LooseTerm.row), columns: words(LooseTerm.column), values };
}

/** Equal blocks are stored once, and so is each pair of blocks of a symmetric matrix. */
export function toBlocks(
  store: BlockStore,
  argument: string,
  csr: CsrMatrix,
  rows: Blocking,
  columns: Blocking,
  symmetry?: Symmetry,
): LoadedBlocks {
  const { heap } = store;
  const count = rows.used.length;
  const shape = { rows: count, columns: columns.used.length, rowSize: rows.size, columnSize: columns.size };
  return heap.scope(() =>
    Workspace.during(heap, (work) => {
      const arena = new DenseArena(heap);
      work.adopt([arena]);
      const reader = newReader(work, csr, rows, columns);
      writeRecord(heap, reader, RowReader, {
        unit: rows.size * columns.size === 1 ? denseBlock(arena.store(Float64Array.of(1))) : 0,
        mirrors: symmetry ? work.allocate(4 * count, true) : 0,
        magnitudes: work.allocate(8 * count),
      });
      heap.f64[(reader + RowReader.scale) / 8] = symmetry?.scale ?? 1;
      heap.f64[(reader + RowReader.tolerance) / 8] = Math.max(ASYMMETRY, 4 * (symmetry?.entryError ?? 0));
      const field = (name: keyof typeof RowReader): number => readAddress(heap, reader + RowReader[name]);
      const stage = stager(work, reader, csr, rows);
      let staged = 0;
      const read = (begin: number, end: number): number => {
        for (; ; begin = staged) {
          if (begin === staged) staged = stage(begin);
          const reached = heap.kernels.readBlockRows(begin, Math.min(end, staged), reader);
          if (reached < staged || reached === end) return reached;
        }
      };
      work.run(count, read, () => {
        if (field('fault') === Fault.BadEntry) checkEntries(argument, csr);
        if (field('fault') === Fault.Asymmetry)
          refuseAsymmetry(
            argument,
            csr,
            rows.unknownAt[field('faultRow')],
            rows.unknownAt[field('faultColumn')],
          );
        const [last, wanted] = [List.capacity, List.wanted].map((at) =>
          readInteger(heap, field('target') + at),
        );
        const capacity = Math.max(DenseArena.chunkAfter(last, 16), 8 * wanted);
        const start = arena.adopt(heap.reserve(capacity));
        writeRecord(heap, field('target'), List, { start, used: 0, capacity, wanted: 0 });
      });
      const termsIn = (list: keyof typeof RowReader): [Address, number] => [
        readAddress(heap, field(list) + List.start),
        readAddress(heap, field(list) + List.used) / LooseTerm.BYTES,
      ];
      const [matrix, asymmetry] = (['terms', 'excess'] as const).map((list) =>
        fromLooseTerms(store, shape, ...termsIn(list), [arena.retain()]),
      );
      return {
        matrix: symmetry ? matrix.mirrored() : matrix,
        asymmetry,
        lifted: liftedFrom(work, ...termsIn('lifted')),
        repeats: 2 * field('misses') < field('lookups'),
      };
    }),
  );
}

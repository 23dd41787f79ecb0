// Rows of scalar matrices as plain data, for another rank's heap.
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { ENTRY_BYTES, List, Sparse, SparseEntry } from '../../runtime/layouts.generated.js';
import { readAddress, writeRecord } from '../../runtime/records.js';
import { mapped } from '../route.js';

/** Row i has the entries from `ends[i - 1]` to `ends[i]`. Columns go by name. */
export interface PackedEntries {
  readonly ends: Int32Array;
  readonly names: Float64Array;
  readonly values: Float64Array;
}

const entriesOf = ({ heap, record }: Pick<SparseRows, 'heap' | 'record'>): number =>
  readAddress(heap, record + Sparse.entries);

const WORDS = ENTRY_BYTES / 4;
const COLUMN = SparseEntry.column / 4;

/** A matrix's entries, as whole numbers and as bytes, since their values are not aligned. It is valid until the next allocation. */
export class Entries {
  readonly words: Int32Array;
  private readonly bytes: DataView;

  constructor({ heap, record }: Pick<SparseRows, 'heap' | 'record'>) {
    const first = readAddress(heap, entriesOf({ heap, record }) + List.start);
    [this.words, this.bytes] = [heap.i32.subarray(first / 4), new DataView(heap.i32.buffer, first)];
  }

  column(index: number): number {
    return this.words[WORDS * index + COLUMN];
  }

  value(index: number): number {
    return this.bytes.getFloat64(ENTRY_BYTES * index + SparseEntry.value, true);
  }

  set(index: number, column: number, value: number): void {
    this.words[WORDS * index + COLUMN] = column;
    this.bytes.setFloat64(ENTRY_BYTES * index + SparseEntry.value, value, true);
  }

  renumber(begin: number, end: number, columnOf: Int32Array): void {
    const { words } = this;
    for (let at = WORDS * begin + COLUMN; at < WORDS * end; at += WORDS) words[at] = columnOf[words[at]];
  }
}

export function viewOf(matrix: SparseRows): { starts: Int32Array; entries: Entries } {
  return { starts: matrix.heap.words(matrix.starts, matrix.rows + 1), entries: new Entries(matrix) };
}

export function packEntries(matrix: SparseRows, rows: Int32Array, nameOf: ArrayLike<number>): PackedEntries {
  const { starts, entries } = viewOf(matrix);
  let count = 0;
  const ends = rows.map((row) => (count += starts[row + 1] - starts[row]));
  const [names, values] = [new Float64Array(count), new Float64Array(count)];
  rows.forEach((row, index) => {
    for (let at = starts[row], to = index && ends[index - 1]; at < starts[row + 1]; at++, to++) {
      names[to] = nameOf[entries.column(at)];
      values[to] = entries.value(at);
    }
  });
  return { ends, names, values };
}

interface Arrival {
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** Its range in those. */
  readonly begin: number;
  readonly end: number;
}

/** Entries that have arrived for some rows, with their columns numbered. */
export class Arrivals {
  readonly rows = new Map<number, Arrival[]>();
  count = 0;

  add(
    { ends, names, values }: PackedEntries,
    rowOf: (index: number) => number,
    columnOf: (name: number) => number,
  ): void {
    const columns = mapped(names, new Int32Array(names.length), columnOf);
    this.count += columns.length;
    ends.forEach((end, index) => {
      const [row, begin] = [rowOf(index), index && ends[index - 1]];
      const part = { columns, values, begin, end };
      if (!this.rows.get(row)?.push(part)) this.rows.set(row, [part]);
    });
  }
}

/** Adds the arrivals to the row that runs from `first` to `end`, and returns its new end. No place is yet in that row. */
function addArrivals(
  target: Entries,
  first: number,
  end: number,
  parts: readonly Arrival[],
  places: Int32Array,
): number {
  for (let at = first; at < end; at++) places[target.column(at)] = at;
  for (const part of parts) {
    const { columns, values } = part;
    for (let at = part.begin; at < part.end; at++) {
      const column = columns[at];
      if (places[column] < first) target.set((places[column] = end++), column, values[at]);
      else target.set(places[column], column, target.value(places[column]) + values[at]);
    }
  }
  return end;
}

/**
 * A matrix whose row i is row `from[i]` of `own`, unless that is negative, plus its arrivals.
 * `columnOf` renumbers the columns of `own`.
 */
export function rewritten(
  own: SparseRows,
  from: Int32Array,
  columns: number,
  arrivals = new Arrivals(),
  columnOf?: Int32Array,
): SparseRows {
  const { heap } = own;
  const places = new Int32Array(arrivals.count && columns).fill(-1);
  const hasArrivals = new Uint8Array(from.length);
  for (const row of arrivals.rows.keys()) hasArrivals[row] = 1;
  let count = 0;
  return SparseRows.written(
    heap,
    from.length,
    columns,
    own.entryCount + arrivals.count + 1,
    (begin, end, record) => {
      const [{ starts, entries }, target] = [viewOf(own), new Entries({ heap, record })];
      const ends = heap.words(readAddress(heap, record + Sparse.starts) + 4, from.length);
      for (let row = begin; row < end; row++) {
        let first = count;
        if (from[row] >= 0) {
          // Rows that follow each other are copied together.
          const [start, shift] = [starts[from[row]], count - starts[from[row]]];
          for (; row + 1 < end && !hasArrivals[row] && from[row + 1] === from[row] + 1; row++)
            first = ends[row] = starts[from[row] + 1] + shift;
          const stop = starts[from[row] + 1];
          target.words.set(entries.words.subarray(WORDS * start, WORDS * stop), WORDS * count);
          if (columnOf) target.renumber(count, stop + shift, columnOf);
          count = stop + shift;
        }
        if (hasArrivals[row]) count = addArrivals(target, first, count, arrivals.rows.get(row)!, places);
        ends[row] = count;
      }
      writeRecord(heap, entriesOf({ heap, record }), List, { used: ENTRY_BYTES * count });
      return end;
    },
  );
}

// Rows of scalar matrices as plain data, for another rank's heap.
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { ENTRY_BYTES, List, Sparse, SparseEntry } from '../../runtime/layouts.generated.js';
import { readAddress, writeRecord } from '../../runtime/records.js';

/** Row i has the entries from `ends[i - 1]` to `ends[i]`. Columns go by name. */
export interface PackedEntries {
  readonly ends: Int32Array;
  readonly names: Float64Array;
  readonly values: Float64Array;
}

const entriesOf = ({ heap, record }: Pick<SparseRows, 'heap' | 'record'>): number =>
  readAddress(heap, record + Sparse.entries);

/** Views, valid until the next allocation. */
export function viewOf(matrix: SparseRows): { starts: Int32Array; entries: DataView } {
  const { heap, starts, rows } = matrix;
  const first = readAddress(heap, entriesOf(matrix) + List.start);
  return { starts: heap.words(starts, rows + 1), entries: new DataView(heap.i32.buffer, first) };
}

export const columnAt = (entries: DataView, index: number): number =>
  entries.getInt32(ENTRY_BYTES * index + SparseEntry.column, true);

const valueAt = (entries: DataView, index: number): number =>
  entries.getFloat64(ENTRY_BYTES * index + SparseEntry.value, true);

export function packEntries(matrix: SparseRows, rows: Int32Array, nameOf: ArrayLike<number>): PackedEntries {
  const { starts, entries } = viewOf(matrix);
  let count = 0;
  const ends = rows.map((row) => (count += starts[row + 1] - starts[row]));
  const [names, values] = [new Float64Array(count), new Float64Array(count)];
  rows.forEach((row, index) => {
    for (let at = starts[row], to = index && ends[index - 1]; at < starts[row + 1]; at++, to++) {
      names[to] = nameOf[columnAt(entries, at)];
      values[to] = valueAt(entries, at);
    }
  });
  return { ends, names, values };
}

/** Entries that have arrived for some rows, with their columns numbered. */
export class Arrivals {
  readonly rows = new Map<number, { columns: Int32Array; values: Float64Array }[]>();
  count = 0;

  add(
    { ends, names, values }: PackedEntries,
    rowOf: (index: number) => number,
    columnOf: (name: number) => number,
  ): void {
    const columns = new Int32Array(names.map(columnOf));
    this.count += columns.length;
    ends.forEach((end, index) => {
      const [row, begin] = [rowOf(index), index && ends[index - 1]];
      const part = { columns: columns.subarray(begin, end), values: values.subarray(begin, end) };
      if (!this.rows.get(row)?.push(part)) this.rows.set(row, [part]);
    });
  }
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
  const places = new Int32Array(columns).fill(-1);
  let count = 0;
  return SparseRows.written(
    heap,
    from.length,
    columns,
    own.entryCount + arrivals.count + 1,
    (begin, end, record) => {
      const { starts, entries } = viewOf(own);
      const list = entriesOf({ heap, record });
      const target = new DataView(heap.i32.buffer, readAddress(heap, list + List.start));
      const ends = heap.words(readAddress(heap, record + Sparse.starts) + 4, from.length);
      const write = (index: number, column: number, value: number): void => {
        target.setInt32(ENTRY_BYTES * index + SparseEntry.column, column, true);
        target.setFloat64(ENTRY_BYTES * index + SparseEntry.value, value, true);
      };
      for (let row = begin; row < end; row++) {
        const [first, old] = [count, from[row]];
        for (let at = old < 0 ? 0 : starts[old], last = old < 0 ? 0 : starts[old + 1]; at < last; at++)
          write(
            count++,
            columnOf ? columnOf[columnAt(entries, at)] : columnAt(entries, at),
            valueAt(entries, at),
          );
        const parts = arrivals.rows.get(row);
        for (let at = first; parts && at < count; at++) places[columnAt(target, at)] = at;
        for (const part of parts ?? []) {
          part.columns.forEach((column, at) => {
            if (places[column] < first) write((places[column] = count++), column, part.values[at]);
            else write(places[column], column, valueAt(target, places[column]) + part.values[at]);
          });
        }
        ends[row] = count;
      }
      writeRecord(heap, list, List, { used: ENTRY_BYTES * count });
      return end;
    },
  );
}

// Rows of scalar matrices as plain data, for another rank's heap.
import { withRoom } from '../../collections/growing.js';
import { SparseRows } from '../../backends/scalar/sparse-rows.js';
import { ENTRY_BYTES, List, Sparse, SparseEntry } from '../../runtime/layouts.generated.js';
import { readAddress, writeRecord } from '../../runtime/records.js';
import { lookUp, mapped, NOBODY, runEnd } from '../indices.js';
import type { Named } from '../layout.js';

/** Row i has the entries from `ends[i - 1]` to `ends[i]`. */
export interface PackedEntries {
  readonly ends: Int32Array;
  readonly values: Float64Array;
  /** Indices into `names`, which has each column once. */
  readonly columns: Int32Array;
  readonly names: Float64Array;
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

export interface View {
  readonly starts: Int32Array;
  readonly entries: Entries;
}

export function viewOf(matrix: SparseRows): View {
  return { starts: matrix.heap.words(matrix.starts, matrix.rows + 1), entries: new Entries(matrix) };
}

/** Replaces the columns, of which there may be `count`, with their places in the list that it returns. */
function distinct(columns: Int32Array, count: number): number[] {
  const [found, places] = [[] as number[], new Int32Array(count)];
  for (let at = 0; at < columns.length; at++)
    columns[at] = (places[columns[at]] ||= found.push(columns[at])) - 1;
  return found;
}

export function packEntries(matrix: SparseRows, rows: Int32Array, named: Named): PackedEntries {
  const { starts, entries } = viewOf(matrix);
  let count = 0;
  const ends = rows.map((row) => (count += starts[row + 1] - starts[row]));
  const [columns, values] = [new Int32Array(count), new Float64Array(count)];
  rows.forEach((row, index) => {
    for (let at = starts[row], to = index && ends[index - 1]; at < starts[row + 1]; at++, to++) {
      columns[to] = entries.column(at);
      values[to] = entries.value(at);
    }
  });
  const used = distinct(columns, matrix.columns);
  const names = mapped(used, new Float64Array(used.length), (column) => named.nameOf(column));
  return { ends, values, columns, names };
}

/** Parts of rows that have arrived. Part i is of `rows[i]`, and has the entries from `starts[i]` to `starts[i + 1]`. */
export class Arrivals {
  parts = 0;
  rows: Int32Array = new Int32Array(0);
  starts: Int32Array = new Int32Array(1);
  columns: Int32Array = new Int32Array(0);
  values: Float64Array = new Float64Array(0);

  get entryCount(): number {
    return this.starts[this.parts];
  }

  add(packed: PackedEntries, rows: Int32Array, columnOf: (name: number) => number): void {
    const { parts, entryCount } = this;
    const table = mapped(packed.names, new Int32Array(packed.names.length), columnOf);
    const joined = <T extends Int32Array | Float64Array>(own: T, more: T, at: number): T => {
      const all = withRoom(own, at + more.length);
      all.set(more, at);
      return all;
    };
    this.rows = joined(this.rows, rows, parts);
    this.starts = joined(
      this.starts,
      packed.ends.map((end) => entryCount + end),
      parts + 1,
    );
    this.columns = joined(this.columns, packed.columns, entryCount);
    lookUp(this.columns.subarray(entryCount, entryCount + packed.columns.length), table);
    this.values = joined(this.values, packed.values, entryCount);
    this.parts += rows.length;
  }

  /** The parts, by their rows. */
  order(): Float64Array {
    const { parts, rows } = this;
    const keys = new Float64Array(parts).map((_, part) => rows[part] * parts + part);
    return keys.sort().map((key) => key % parts);
  }
}

/** Writes a matrix row by row. */
class Rewriter {
  /** The rows and the entries so far. */
  private rows = 0;
  count = 0;

  /** As in `rewritten`. `places` has, per column of the target, the index of its latest entry. */
  constructor(
    private readonly source: View,
    private readonly from: Int32Array,
    private readonly columnOf: Int32Array | undefined,
    private readonly target: View,
    private readonly places: Int32Array,
  ) {}

  /** The rows before `end`. Those that follow each other in the source are copied together. */
  copyUpTo(end: number): void {
    const { source, target, from, columnOf } = this;
    for (let row = this.rows; row < end; row = this.rows) {
      if (from[row] === NOBODY) {
        this.rows = runEnd(from, row, 0, end);
        target.starts.fill(this.count, row + 1, this.rows + 1);
        continue;
      }
      this.rows = runEnd(from, row, 1, end);
      const [first, last] = [from[row], from[this.rows - 1]];
      const [start, stop] = [source.starts[first], source.starts[last + 1]];
      shifted(source.starts, first + 1, last + 2, target.starts, row + 1, this.count - start);
      target.entries.words.set(
        source.entries.words.subarray(WORDS * start, WORDS * stop),
        WORDS * this.count,
      );
      if (columnOf) target.entries.renumber(this.count, this.count + stop - start, columnOf);
      this.count += stop - start;
    }
  }

  /** To the last row. */
  add({ starts, columns, values }: Arrivals, part: number): void {
    const { places, rows } = this;
    const { entries } = this.target;
    const first = this.target.starts[rows - 1];
    let end = this.count;
    for (let at = first; at < end; at++) places[entries.column(at)] = at;
    for (let at = starts[part]; at < starts[part + 1]; at++) {
      const column = columns[at];
      if (places[column] < first) entries.set((places[column] = end++), column, values[at]);
      else entries.set(places[column], column, entries.value(places[column]) + values[at]);
    }
    this.count = this.target.starts[rows] = end;
  }
}

function shifted(
  given: Int32Array,
  first: number,
  end: number,
  target: Int32Array,
  at: number,
  by: number,
): void {
  for (let index = first; index < end; index++) target[at++] = given[index] + by;
}

/**
 * A matrix whose row i is row `from[i]` of `own`, unless that is NOBODY, plus its arrivals.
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
  const rows = from.length;
  const places = new Int32Array(arrivals.entryCount && columns).fill(-1);
  // There is room for all entries, so one call writes all rows.
  return SparseRows.written(
    heap,
    rows,
    columns,
    own.entryCount + arrivals.entryCount + 1,
    (_begin, _end, record) => {
      const starts = heap.words(readAddress(heap, record + Sparse.starts), rows + 1);
      const writer = new Rewriter(
        viewOf(own),
        from,
        columnOf,
        { starts, entries: new Entries({ heap, record }) },
        places,
      );
      arrivals.order().forEach((part) => {
        writer.copyUpTo(arrivals.rows[part] + 1);
        writer.add(arrivals, part);
      });
      writer.copyUpTo(rows);
      writeRecord(heap, entriesOf({ heap, record }), List, { used: ENTRY_BYTES * writer.count });
      return rows;
    },
  );
}

import { DenseArena } from '../../runtime/dense-arena.js';
import type { Heap } from '../../runtime/heap.js';
import type { Address } from '../../runtime/kernels.js';
import { SparseEntry, ENTRY_BYTES, List, Sparse } from '../../runtime/layouts.generated.js';
import { readAddress, writeRecord } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';

/** Called for each entry of a matrix. */
export type EntryVisitor = (row: number, column: number, value: number) => void;

/** A kernel that writes rows [begin, end) to the Sparse record `result`, and returns how far it got. */
type RowWriter = (begin: number, end: number, result: Address) => number;

/** A matrix of assembly/scalar/sparse.ts. It is a temporary of the scope in which it is made. */
export class SparseRows {
  readonly record: Address;
  readonly starts: Address;
  private readonly arena: DenseArena;
  private readonly list: Address;
  private isReleased = false;

  /** Until `allocateEntries`, `starts` has room to count them. */
  private constructor(
    readonly heap: Heap,
    readonly rows: number,
    readonly columns: number,
  ) {
    const arena = (this.arena = new DenseArena(heap));
    this.starts = arena.allocate(4 * (rows + 2));
    this.list = arena.allocate(List.BYTES);
    this.record = writeRecord(heap, arena.allocate(Sparse.BYTES), Sparse, {
      starts: this.starts,
      entries: this.list,
    });
    heap.scopes.adopt(this);
  }

  /** `forEach` is called twice, and may give the entries in any order. It must not allocate. */
  static of(heap: Heap, rows: number, columns: number, forEach: (visit: EntryVisitor) => void): SparseRows {
    const matrix = new SparseRows(heap, rows, columns);
    const counts = heap.i32.subarray(matrix.starts / 4 + 2);
    forEach((row) => counts[row]++);
    const first = matrix.allocateEntries();
    const [next, view] = [heap.i32.subarray(matrix.starts / 4 + 1), new DataView(heap.i32.buffer, first)];
    forEach((row, column, value) => {
      const at = ENTRY_BYTES * next[row]++;
      view.setFloat64(at + SparseEntry.value, value, true);
      view.setInt32(at + SparseEntry.column, column, true);
    });
    return matrix;
  }

  /** From a kernel. `expected` is a guess at the number of entries. */
  static written(heap: Heap, rows: number, columns: number, expected: number, write: RowWriter): SparseRows {
    const matrix = new SparseRows(heap, rows, columns);
    Workspace.during(heap, (work) => {
      const entries = work.list(ENTRY_BYTES * Math.ceil(expected));
      const result = work.record(Sparse, { starts: matrix.starts, entries });
      work.run(rows, (begin, end) => write(begin, end, result));
      writeRecord(heap, matrix.list, List, { start: matrix.arena.adopt(work.detach(entries)) });
    });
    return matrix;
  }

  get entryCount(): number {
    return this.heap.i32[this.starts / 4 + this.rows];
  }

  longestRow(): number {
    const starts = this.heap.i32.subarray(this.starts / 4);
    let longest = 0;
    for (let row = 0; row < this.rows; row++) longest = Math.max(longest, starts[row + 1] - starts[row]);
    return longest;
  }

  /** With `ends`, only of each row's entries before that index. */
  transposed(ends: Address = this.starts + 4): SparseRows {
    const { heap, record, rows } = this;
    const result = new SparseRows(heap, this.columns, rows);
    Workspace.during(heap, (work) => {
      work.run(rows, (begin, end) => heap.kernels.countColumns(begin, end, record, ends, result.starts));
      result.allocateEntries();
      work.run(rows, (begin, end) => heap.kernels.writeTransposed(begin, end, record, ends, result.record));
    });
    return result;
  }

  /** With `end`, in all rows before that too. */
  forEachInRow(first: number, visit: EntryVisitor, end = first + 1): void {
    const { i32 } = this.heap;
    const view = new DataView(i32.buffer, readAddress(this.heap, this.list + List.start));
    for (let row = first; row < end; row++) {
      for (let index = i32[this.starts / 4 + row]; index < i32[this.starts / 4 + row + 1]; index++) {
        const at = ENTRY_BYTES * index;
        visit(
          row,
          view.getInt32(at + SparseEntry.column, true),
          view.getFloat64(at + SparseEntry.value, true),
        );
      }
    }
  }

  release(): void {
    if (!this.isReleased) this.arena.release();
    this.isReleased = true;
  }

  /** Sums up the counts, which stand two places after their rows' starts. */
  private allocateEntries(): Address {
    const { heap, starts, rows } = this;
    heap.kernels.accumulate(starts, rows + 2);
    const start = this.arena.adopt(heap.reserve(ENTRY_BYTES * heap.i32[starts / 4 + rows + 1]));
    writeRecord(heap, this.list, List, { start });
    return start;
  }
}

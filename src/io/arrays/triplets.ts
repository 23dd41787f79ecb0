import type { CsrMatrix } from '../../index.js';

/** A longer copy. Arrays grow with what a file holds, not with what it claims, but stop at the claim. */
export function grown<List extends Int32Array | Float64Array>(list: List, expected: number = Infinity): List {
  const ample = Math.max(2 * list.length, 1024);
  const longer = new (list.constructor as new (length: number) => List)(
    list.length < expected ? Math.min(ample, expected) : ample,
  );
  longer.set(list);
  return longer;
}

/** Collects entries, counted from 0, in any order. */
export class Triplets {
  private rowOf = new Int32Array(0);
  private columnOf = new Int32Array(0);
  private values = new Float64Array(0);
  private count = 0;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
    private readonly expected: number,
  ) {}

  add(row: number, column: number, value: number): void {
    if (this.count === this.values.length) {
      this.rowOf = grown(this.rowOf, this.expected);
      this.columnOf = grown(this.columnOf, this.expected);
      this.values = grown(this.values, this.expected);
    }
    this.rowOf[this.count] = row;
    this.columnOf[this.count] = column;
    this.values[this.count++] = value;
  }

  /** With sorted columns, and duplicates added up. */
  toCsr(): CsrMatrix {
    const { rows, columns, rowOf, count } = this;
    const rowPointers = new Int32Array(rows + 1);
    for (let at = 0; at < count; at++) rowPointers[rowOf[at] + 1]++;
    for (let row = 0; row < rows; row++) rowPointers[row + 1] += rowPointers[row];
    const next = rowPointers.slice();
    const columnIndices = new Int32Array(count);
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++) {
      const to = next[rowOf[at]]++;
      columnIndices[to] = this.columnOf[at];
      values[to] = this.values[at];
    }
    return mergeDuplicates({ rows, columns, rowPointers, columnIndices, values });
  }
}

function sortRow({ columnIndices, values }: CsrMatrix, start: number, end: number): void {
  let sortedTo = start + 1;
  while (sortedTo < end && columnIndices[sortedTo - 1] <= columnIndices[sortedTo]) sortedTo++;
  if (sortedTo >= end) return;
  const order = Array.from({ length: end - start }, (_, k) => start + k).sort(
    (a, b) => columnIndices[a] - columnIndices[b],
  );
  values.set(
    order.map((at) => values[at]),
    start,
  );
  columnIndices.set(
    order.map((at) => columnIndices[at]),
    start,
  );
}

/** Sorts each row and adds up duplicates, in place. */
export function mergeDuplicates(matrix: CsrMatrix): CsrMatrix {
  const { rows, rowPointers, columnIndices, values } = matrix;
  let kept = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    const end = rowPointers[row + 1];
    sortRow(matrix, at, end);
    for (let previous = -1; at < end; at++) {
      if (columnIndices[at] === previous) values[kept - 1] += values[at];
      else {
        previous = columnIndices[kept] = columnIndices[at];
        values[kept++] = values[at];
      }
    }
    rowPointers[row + 1] = kept;
  }
  return { ...matrix, columnIndices: columnIndices.subarray(0, kept), values: values.subarray(0, kept) };
}

// The terms of a matrix, where the set-up kernels read them.
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import { Pattern } from '../runtime/layouts.generated.js';
import { readAddress, writeRecord } from '../runtime/records.js';

/** Terms scale · block, each in a block column. */
export interface Terms {
  readonly length: number;
  readonly column: Int32Array;
  readonly block: Int32Array;
  readonly scale: Float64Array;
}

/** Row i is the sum of the terms [rowStart[i], rowStart[i + 1]). */
export interface Rows {
  readonly rowStart: Int32Array;
  readonly terms: Terms;
}

/** One allocation with a Pattern record and its arrays, for a kernel to fill. `rowStart` has two entries to spare. */
export function allocatePattern(heap: Heap, rows: number, terms: number): Address {
  const pattern = heap.reserve(Pattern.BYTES + 16 * terms + 4 * (rows + 2));
  const scale = pattern + Pattern.BYTES;
  const column = scale + 8 * terms;
  const rowStart = column + 8 * terms;
  heap.i32[rowStart / 4] = 0;
  return writeRecord(heap, pattern, Pattern, { scale, column, block: column + 4 * terms, rowStart });
}

/** The same, for terms that were counted at `counts[row + 2]`. Entry row + 1 of its `rowStart` is then that row's cursor. */
export function patternFromCounts(heap: Heap, rows: number, counts: Address): Address {
  const pattern = allocatePattern(heap, rows, heap.kernels.accumulate(counts, rows + 2));
  heap.i32.copyWithin(readAddress(heap, pattern + Pattern.rowStart) / 4, counts / 4, counts / 4 + rows + 2);
  return pattern;
}

/** Views, valid until the next allocation. */
export function viewPattern(heap: Heap, pattern: Address, rows: number): Rows {
  const words = (field: number, count: number): Int32Array => {
    const start = readAddress(heap, pattern + field) / 4;
    return heap.i32.subarray(start, start + count);
  };
  const rowStart = words(Pattern.rowStart, rows + 1);
  const length = rowStart[rows];
  const scale = heap.doubles(readAddress(heap, pattern + Pattern.scale), length);
  return {
    rowStart,
    terms: { length, column: words(Pattern.column, length), block: words(Pattern.block, length), scale },
  };
}

// Carries the terms of matrices to the set-up kernels and back. Between kernels they stay in JavaScript's own
// arrays, which remain valid when the heap grows.
import type { Address } from '../runtime/kernels.js';
import { Pattern } from '../runtime/layouts.generated.js';
import { readAddress, readInteger } from '../runtime/records.js';
import type { Workspace } from '../runtime/workspace.js';
import type { DenseArena } from '../runtime/dense-arena.js';
import type { Shape } from './shape.js';
import type { BlockStore } from './block-store.js';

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

/** A matrix as an operand: with rows in JavaScript, or, if it is only an intermediate, as a Pattern record. */
export type Operand = (Rows | { readonly pattern: Address }) & {
  readonly store: BlockStore;
  readonly shape: Shape;
  readonly arenas: readonly DenseArena[];
};

export function writePattern(work: Workspace, matrix: Operand): Address {
  if ('pattern' in matrix) return matrix.pattern;
  const { rowStart, terms } = matrix;
  return work.record(Pattern, {
    rowStart: work.copy(rowStart),
    column: work.copy(terms.column),
    block: work.copy(terms.block),
    scale: work.copy(terms.scale),
  });
}

/** Room for a kernel's result. */
export function emptyPattern(work: Workspace, terms: number, rowStart: Address): Address {
  return work.record(Pattern, {
    rowStart,
    column: work.allocate(4 * terms),
    block: work.allocate(4 * terms),
    scale: work.allocate(8 * terms),
  });
}

export function readPattern({ heap }: Workspace, pattern: Address, rows: number): Rows {
  const words = (field: number, count: number): Int32Array => {
    const start = readAddress(heap, pattern + field) / 4;
    return heap.i32.slice(start, start + count);
  };
  const rowStart = words(Pattern.rowStart, rows + 1);
  const length = rowStart[rows];
  const scale = heap.doubles(readAddress(heap, pattern + Pattern.scale), length).slice();
  return {
    rowStart,
    terms: { length, column: words(Pattern.column, length), block: words(Pattern.block, length), scale },
  };
}

/** The transpose; with `andSelf`, its part off the diagonal plus the matrix itself. */
export function reflectPattern(
  work: Workspace,
  store: BlockStore,
  pattern: Address,
  { rows, columns }: Record<'rows' | 'columns', number>,
  andSelf: boolean,
): Address {
  const { heap, kroneckerList } = store;
  const { kernels } = heap;
  const word = (field: number, index: number): number =>
    readInteger(heap, readAddress(heap, pattern + field) + 4 * index);
  const rowStart = work.allocate(4 * (columns + 2), true);
  work.run(
    rows,
    (begin, end) => kernels.countReflected(begin, end, pattern, Number(andSelf), kroneckerList, rowStart),
    (row) => {
      for (let at = word(Pattern.rowStart, row); at < word(Pattern.rowStart, row + 1); at++)
        if (!andSelf || word(Pattern.column, at) !== row) store.transpose(word(Pattern.block, at));
    },
  );
  const result = emptyPattern(work, kernels.accumulate(rowStart, columns + 2), rowStart);
  work.run(rows, (begin, end) =>
    kernels.writeReflected(begin, end, pattern, Number(andSelf), kroneckerList, result),
  );
  return result;
}

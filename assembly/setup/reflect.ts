// The transpose of a matrix; or, with `andSelf`, its part off the diagonal plus the matrix itself.
// Row i of the result is counted at rowStart[i + 2]. After the sums, i + 1 is its cursor, and ends as the next row's start.
import { isDense, kroneckerAt, Pattern } from './blocks';
import { List, setWord, wordAt } from './list';

@inline export function advance(rowStart: usize, index: i32): i32 {
  const value = wordAt(rowStart, index);
  setWord(rowStart, index, value + 1);
  return value;
}

/** Counts the terms that rows [begin, end) give. Returns the first row with a block whose transpose is not known. */
export function countReflected(begin: i32, end: i32, matrix: Pattern, andSelf: bool, blocks: List, rowStart: usize): i32 {
  for (let row = begin; row < end; row++) {
    const start = matrix.startOf(row), stop = matrix.startOf(row + 1);
    for (let at = start; at < stop; at++) {
      const block = matrix.blockAt(at);
      if (isDense(block) || (andSelf && matrix.columnAt(at) == row)) continue;
      if (kroneckerAt(blocks, block).transposedScale == 0) return row;
    }
    if (andSelf) setWord(rowStart, row + 2, wordAt(rowStart, row + 2) + stop - start);
    for (let at = start; at < stop; at++) if (!andSelf || matrix.columnAt(at) != row) advance(rowStart, matrix.columnAt(at) + 2);
  }
  return end;
}

/** Replaces each word by the sum of those up to it, and returns the total. */
export function accumulate(words: usize, count: i32): i32 {
  let total = 0;
  for (let index = 0; index < count; index++) setWord(words, index, total += wordAt(words, index));
  return total;
}

export function writeReflected(begin: i32, end: i32, matrix: Pattern, andSelf: bool, blocks: List, result: Pattern): i32 {
  for (let row = begin; row < end; row++) {
    for (let at = matrix.startOf(row), stop = matrix.startOf(row + 1); at < stop; at++) {
      const column = matrix.columnAt(at), block = matrix.blockAt(at), scale = matrix.scaleAt(at);
      if (andSelf) {
        result.setTerm(advance(result.rowStart, row + 1), column, block, scale);
        if (column == row) continue;
      }
      const to = advance(result.rowStart, column + 1);
      if (isDense(block)) result.setTerm(to, row, block ^ 1, scale);
      else result.setTerm(to, row, kroneckerAt(blocks, block).transposed, scale * kroneckerAt(blocks, block).transposedScale);
    }
  }
  return end;
}

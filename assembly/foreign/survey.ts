// What the set-up needs to know of the blocks of another code's symmetric matrix.
import { columnsOf, denseAddress, isTransposed, Pattern, rowsOf } from '../setup/blocks';
import { setWord, wordAt } from '../setup/list';
import { realAt, setReal, spanDot } from '../spans';

/** The root of a member's set. `parents` holds each member's parent plus one, or 0. */
export function rootOf(parents: usize, member: i32): i32 {
  for (let parent: i32; (parent = wordAt(parents, member));) {
    const next = wordAt(parents, parent - 1);
    if (next) setWord(parents, member, next);
    member = (next ? next : parent) - 1;
  }
  return member;
}

/** Numbers the sets by their first members. `labels` holds that number plus one, and is 0 before. Those without a `weight` are in none. */
export function labelSets(begin: i32, end: i32, parents: usize, weights: usize, labels: usize, count: usize): i32 {
  for (let member = begin; member < end; member++) {
    if (weights && realAt(weights, member) == 0) continue;
    const root = rootOf(parents, member);
    if (!wordAt(labels, root)) {
      store<i32>(count, load<i32>(count) + 1);
      setWord(labels, root, load<i32>(count));
    }
    setWord(labels, member, wordAt(labels, root));
  }
  return end;
}

/** Adds to the diagonal, and joins the sets of elements that are coupled. */
export function surveyRows(begin: i32, end: i32, matrix: Pattern, size: i32, diagonal: usize, parents: usize): i32 {
  for (let row = begin; row < end; row++) {
    for (let term = matrix.startOf(row); term < matrix.startOf(row + 1) && matrix.columnAt(term) <= row; term++) {
      const column = matrix.columnAt(term), block = matrix.blockAt(term);
      const first = rootOf(parents, column), second = rootOf(parents, row);
      if (first != second) setWord(parents, max(first, second), min(first, second) + 1);
      for (let i = 0, height = column == row ? rowsOf(block, size) : 0; i < height; i++)
        setReal(diagonal, row * size + i, realAt(diagonal, row * size + i) + matrix.scaleAt(term) * realAt(denseAddress(block), i * (height + 1)));
    }
  }
  return end;
}

/** The Frobenius norm of each of the terms [begin, end). */
export function normTerms(begin: i32, end: i32, matrix: Pattern, size: i32, norms: usize): i32 {
  for (let term = begin; term < end; term++) {
    const block = matrix.blockAt(term), values = denseAddress(block);
    setReal(norms, term, abs(matrix.scaleAt(term)) * sqrt(spanDot(values, values, rowsOf(block, size) * columnsOf(block, size))));
  }
  return end;
}

/** The bytes from one entry of a block to the next in its row. */
@inline export function stepAlongRow(block: i32, size: i32): usize {
  return isTransposed(block) ? 8 : <usize>rowsOf(block, size) << 3;
}

@inline export function startOfRow(block: i32, size: i32, row: i32): usize {
  return denseAddress(block) + <usize>row * stepAlongRow(block ^ 1, size);
}

// The next level, Pᵀ A P, as conductances and leaks.
import { setWord, wordAt } from '../setup/list';
import { realAt } from '../spans';
import { addEntry, SparseEntry, ENTRY_BYTES, next, Sparse } from './sparse';

/** Adds `scale` times a row of `right` to the row that ends at `end`, and returns its new end. */
@inline function addRow(right: Sparse, row: i32, scale: f64, places: usize, end: SparseEntry): SparseEntry {
  for (let entry = right.begin(row), last = right.begin(row + 1); entry != last; entry = next(entry))
    end = addEntry(entry.column, scale * entry.value, places, end);
  return end;
}

/**
 * With `leaks`, left is a network A and the result is −A · right. Without, it is left · right less its diagonal. So the two
 * in turn give the conductances of Pᵀ A P. `places` is zero for every column of `right`.
 */
export function multiplySparse(begin: i32, end: i32, left: Sparse, leaks: usize, right: Sparse, result: Sparse, places: usize): i32 {
  for (let row = begin; row < end; row++) {
    const first = left.begin(row), last = left.begin(row + 1);
    let room = 1 + (leaks ? wordAt(right.starts, row + 1) - wordAt(right.starts, row) : 0), diagonal = leaks ? realAt(leaks, row) : 0;
    for (let entry = first; entry != last; entry = next(entry)) {
      room += wordAt(right.starts, entry.column + 1) - wordAt(right.starts, entry.column);
      diagonal += entry.value;
    }
    if (!result.entries.hasRoom(<usize>room * ENTRY_BYTES)) return row;
    const own = result.begin(row);
    let rowEnd = leaks ? addRow(right, row, -diagonal, places, own) : own, kept = own;
    for (let entry = first; entry != last; entry = next(entry)) rowEnd = addRow(right, entry.column, entry.value, places, rowEnd);
    for (let entry = own; entry != rowEnd; entry = next(entry)) {
      setWord(places, entry.column, 0);
      if (!leaks && entry.column == row) continue;
      kept.value = entry.value;
      kept.column = entry.column;
      kept = next(kept);
    }
    result.endRow(row, kept);
  }
  return end;
}

/** Adds to the leaks of the next level, Pᵀ A P 1 = Pᵀ (s − A d), where d = 1 − P 1. */
export function restrictLeaks(begin: i32, end: i32, matrix: Sparse, leaks: usize, deficits: usize, p: Sparse, result: usize): i32 {
  for (let row = begin; row < end; row++) {
    const deficit = realAt(deficits, row);
    let leak = realAt(leaks, row) * (1 - deficit);
    for (let entry = matrix.begin(row), last = matrix.begin(row + 1); entry != last; entry = next(entry))
      leak += entry.value * (realAt(deficits, entry.column) - deficit);
    for (let entry = p.begin(row), last = p.begin(row + 1); leak != 0 && entry != last; entry = next(entry))
      store<f64>(result + 8 * <usize>entry.column, realAt(result, entry.column) + entry.value * leak);
  }
  return end;
}

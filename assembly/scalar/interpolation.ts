// The "extended + i" interpolation of De Sterck, Falgout, Nolting and Yang (2008). A fine point takes the mean of the coarse points on
// which it or its fine neighbours depend, weighted by the conductance of the paths to them.
import { setWord, wordAt } from '../setup/list';
import { realAt } from '../spans';
import { SparseEntry, ENTRY_BYTES, next, Sparse, swap } from './sparse';
import { Splitting } from './splitting';

/** A weight below this share of the greater ones is not worth the entries that it would add to the next level. */
const NEGLIGIBLE = 0.05;

/** A point that depends on so many coarse ones needs none from further away. */
const ENOUGH: usize = 3;

/** Adds the coarse points on which `point` depends to the row that ends at `end`, and returns its new end. */
@inline function collect(split: Splitting, point: i32, places: usize, end: SparseEntry): SparseEntry {
  const matrix = split.matrix;
  for (let entry = matrix.begin(point), last = matrix.at(wordAt(split.strongEnds, point)); entry != last; entry = next(entry)) {
    if (wordAt(split.roles, entry.column) < 0 || wordAt(places, entry.column)) continue;
    setWord(places, entry.column, changetype<i32>(end));
    end.column = entry.column;
    end.value = 0;
    end = next(end);
  }
  return end;
}

/**
 * Shares a conductance to a fine neighbour among that neighbour's conductances to the row's coarse points, and back to the row.
 * It lists those from `found` on, with their places for columns.
 */
@inline function passOn(matrix: Sparse, link: SparseEntry, places: usize, found: SparseEntry): void {
  let end = found, total = 0.0;
  for (let entry = matrix.begin(link.column), last = matrix.begin(link.column + 1); entry != last; entry = next(entry)) {
    const place = wordAt(places, entry.column);
    end.column = place;
    end.value = entry.value;
    end = changetype<SparseEntry>(changetype<usize>(end) + ENTRY_BYTES * <usize>(i32(place != 0) & i32(entry.value > 0)));
  }
  for (let entry = found; entry != end; entry = next(entry)) total += entry.value;
  const share = link.value / total;
  for (let entry = found; entry != end; entry = next(entry)) changetype<SparseEntry>(entry.column).value += share * entry.value;
}

/**
 * Writes rows of P, with at most `most` entries each, and d = 1 − P 1 to `deficits`. Where nothing leaks, d is exactly 0.
 * `places` is zero for every point, and holds meanwhile the address of its entry in the row.
 */
export function interpolate(begin: i32, end: i32, split: Splitting, result: Sparse, deficits: usize, places: usize, most: i32): i32 {
  const matrix = split.matrix, roles = split.roles;
  for (let row = begin; row < end; row++) {
    const first = matrix.begin(row), strongEnd = matrix.at(wordAt(split.strongEnds, row));
    let room = 2;
    for (let entry = first; entry != strongEnd; entry = next(entry))
      room += 1 + 2 * (wordAt(matrix.starts, entry.column + 1) - wordAt(matrix.starts, entry.column));
    if (!result.entries.hasRoom(<usize>room * ENTRY_BYTES)) return row;
    const own = result.begin(row);
    if (wordAt(roles, row) >= 0) {
      own.column = wordAt(roles, row);
      own.value = 1;
      result.endRow(row, next(own));
      continue;
    }

    let last = collect(split, row, places, own);
    const hasFew = changetype<usize>(last) - changetype<usize>(own) < ENOUGH * ENTRY_BYTES;
    for (let entry = first; hasFew && entry != strongEnd; entry = next(entry))
      if (wordAt(roles, entry.column) < 0) last = collect(split, entry.column, places, last);
    // What comes back to the row goes to a spare entry.
    setWord(places, row, changetype<i32>(last));
    last.value = 0;
    for (let entry = first, rowEnd = matrix.begin(row + 1); entry != rowEnd; entry = next(entry)) {
      const place = wordAt(places, entry.column);
      if (place) changetype<SparseEntry>(place).value += max(entry.value, 0);
      else if (changetype<usize>(entry) < changetype<usize>(strongEnd)) passOn(matrix, entry, places, next(last));
    }
    setWord(places, row, 0);
    let total = 0.0;
    for (let entry = own; entry != last; entry = next(entry)) {
      total += entry.value;
      setWord(places, entry.column, 0);
    }

    // The greatest weights stay, and take on those of the rest.
    let kept = own, sum = 0.0;
    for (let count = 0; count < most && kept != last; count++, kept = next(kept)) {
      let greatest = kept;
      for (let entry = next(kept); entry != last; entry = next(entry)) if (entry.value > greatest.value) greatest = entry;
      if (greatest.value <= NEGLIGIBLE * sum) break;
      swap(kept, greatest);
      sum += kept.value;
    }
    const leak = max(realAt(split.leaks, row), 0), deficit = total > 0 ? leak / (leak + total) : 1;
    store<f64>(deficits + 8 * <usize>row, deficit);
    for (let entry = own; entry != kept; entry = next(entry)) {
      entry.value *= (1 - deficit) / sum;
      entry.column = wordAt(roles, entry.column);
    }
    result.endRow(row, kept);
  }
  return end;
}

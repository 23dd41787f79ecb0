// Scalar sparse matrices, as algebraic multigrid builds them. src/backends/scalar/ fills the records.
//
// A level is a network: (A x)ᵢ = sᵢ xᵢ + Σⱼ wᵢⱼ (xᵢ − xⱼ), with conductances w and leaks s = A 1. No diagonal is stored, so
// rounding cannot make a good conductor leak, however poor its surroundings are.
import { List, setWord, wordAt } from '../setup/list';

@unmanaged export class SparseEntry {
  value: f64;
  column: i32;
}

@inline export const ENTRY_BYTES: usize = 12;

@unmanaged export class Sparse {
  /** Per row and one more: the index of its first entry. */
  starts: usize;
  entries: List;

  @inline at(index: i32): SparseEntry {
    return changetype<SparseEntry>(this.entries.start + <usize>index * ENTRY_BYTES);
  }

  @inline begin(row: i32): SparseEntry {
    return this.at(wordAt(this.starts, row));
  }

  @inline endRow(row: i32, end: SparseEntry): void {
    this.entries.used = changetype<usize>(end) - this.entries.start;
    setWord(this.starts, row + 1, <i32>(this.entries.used / ENTRY_BYTES));
  }
}

@inline export function next(entry: SparseEntry): SparseEntry {
  return changetype<SparseEntry>(changetype<usize>(entry) + ENTRY_BYTES);
}

/** Adds to the row that ends at `end`, and returns its new end. `places` has its entries' addresses, by column, and else 0. */
@inline export function addEntry(column: i32, value: f64, places: usize, end: SparseEntry): SparseEntry {
  // Whether a column is new cannot be predicted, so there is no branch on it.
  const place = wordAt(places, column), target = changetype<SparseEntry>(select(place, changetype<i32>(end), place));
  end.column = column;
  end.value = 0;
  target.value += value;
  setWord(places, column, changetype<i32>(target));
  return changetype<SparseEntry>(changetype<usize>(end) + select<usize>(0, ENTRY_BYTES, place));
}

@inline export function swap(a: SparseEntry, b: SparseEntry): void {
  const value = a.value, column = a.column;
  a.value = b.value;
  a.column = b.column;
  b.value = value;
  b.column = column;
}

/** Counts each column's entries, two places further on in `starts`. `ends` has the end of what counts of each row. */
export function countColumns(begin: i32, end: i32, matrix: Sparse, ends: usize, starts: usize): i32 {
  for (let row = begin; row < end; row++) {
    for (let entry = matrix.begin(row), last = matrix.at(wordAt(ends, row)); entry != last; entry = next(entry))
      setWord(starts, entry.column + 2, wordAt(starts, entry.column + 2) + 1);
  }
  return end;
}

/** Once those counts are summed up. It moves each start back to its place. */
export function writeTransposed(begin: i32, end: i32, matrix: Sparse, ends: usize, result: Sparse): i32 {
  for (let row = begin; row < end; row++) {
    for (let entry = matrix.begin(row), last = matrix.at(wordAt(ends, row)); entry != last; entry = next(entry)) {
      const index = wordAt(result.starts, entry.column + 1), target = result.at(index);
      setWord(result.starts, entry.column + 1, index + 1);
      target.value = entry.value;
      target.column = row;
    }
  }
  return end;
}

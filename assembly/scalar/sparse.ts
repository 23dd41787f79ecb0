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

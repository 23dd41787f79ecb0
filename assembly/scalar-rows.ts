// Products and Gauss–Seidel sweeps with the matrices of scalar/, in either precision.
import { BACKWARD, MULTIPLY } from './operator';
import { next, Sparse } from './scalar/sparse';
import { setWord, wordAt } from './setup/list';
import { realAt } from './spans';

@unmanaged export class ScalarRows {
  bytesPerValue: i32;
  /** Per row and one more: the address of its first entry, which is a column's offset in bytes and then a value. */
  starts: usize;
  /** Per row of a network: its leak, and the inverse of its diagonal. A transfer has none. */
  centres: usize;
}

@inline function put(address: usize, value: f64, bytes: usize): void {
  if (bytes == 4) store<f32>(address, <f32>value);
  else store<f64>(address, value);
}

/** Copies rows, times `scale`. The first start is given. */
export function compileScalarRows(begin: i32, end: i32, matrix: Sparse, leaks: usize, scale: f64, rows: ScalarRows): i32 {
  const bytes = <usize>rows.bytesPerValue;
  for (let row = begin; row < end; row++) {
    let at = <usize>wordAt(rows.starts, row), total = 0.0;
    for (let entry = matrix.begin(row), last = matrix.begin(row + 1); entry != last; entry = next(entry), at += 4 + bytes) {
      store<usize>(at, <usize>entry.column * bytes);
      put(at + 4, scale * entry.value, bytes);
      total += entry.value;
    }
    setWord(rows.starts, row + 1, <i32>at);
    if (!leaks) continue;
    const leak = realAt(leaks, row), centre = rows.centres + 2 * bytes * row;
    put(centre, scale * leak, bytes);
    // A point that nothing holds is all that is left of a floating part, and keeps the value 0.
    put(centre + bytes, leak + total > 0 ? 1 / (scale * (leak + total)) : 0, bytes);
  }
  return end;
}

function scalarRows<T>(begin: i32, end: i32, rows: ScalarRows, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const size = sizeof<T>(), step = size + 4, weight = <T>factor, starts = rows.starts, centres = rows.centres;
  const direction = task != MULTIPLY && task & BACKWARD ? -1 : 1, advance = <usize>direction * step;
  for (let row = direction < 0 ? end - 1 : begin; row >= begin && row < end; row += direction) {
    const at = size * row, first = <usize>wordAt(starts, row), own = centres ? load<T>(x + at) : 0;
    let left = <usize>wordAt(starts, row + 1) - first, even: T = 0, odd: T = 0;
    // Entries are read in the direction of the rows, or the processor would not fetch them ahead.
    let entry = direction < 0 ? first + left - step : first;
    for (; left > step; left -= 2 * step, entry += 2 * advance) {
      even += load<T>(entry, 4) * (load<T>(x + load<usize>(entry)) - own);
      odd += load<T>(entry + advance, 4) * (load<T>(x + load<usize>(entry + advance)) - own);
    }
    if (left) even += load<T>(entry, 4) * (load<T>(x + load<usize>(entry)) - own);
    const product = centres ? load<T>(centres + 2 * at) * own - (even + odd) : even + odd, given = b ? load<T>(b + at) : 0;
    store<T>(target + at, task == MULTIPLY ? given + weight * product : own + weight * load<T>(centres + 2 * at + size) * (given - product));
  }
}

/** One sweep over the rows [begin, end) if `task` holds its flags, or else target = b + factor · A x. */
export function runScalar(begin: i32, end: i32, rows: ScalarRows, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  if (rows.bytesPerValue == 4) scalarRows<f32>(begin, end, rows, factor, task, x, b, target);
  else scalarRows<f64>(begin, end, rows, factor, task, x, b, target);
}

function transposedRows<T>(begin: i32, end: i32, rows: ScalarRows, factor: f64, x: usize, target: usize): void {
  for (let row = begin, starts = rows.starts; row < end; row++) {
    const value = <T>factor * load<T>(x + sizeof<T>() * row);
    for (let entry = <usize>wordAt(starts, row), last = <usize>wordAt(starts, row + 1); entry < last; entry += sizeof<T>() + 4) {
      const at = target + load<usize>(entry);
      store<T>(at, load<T>(at) + value * load<T>(entry, 4));
    }
  }
}

/** target += factor · Pᵀ x, for the rows [begin, end) of a transfer P. */
export function addTransposed(begin: i32, end: i32, rows: ScalarRows, factor: f64, x: usize, target: usize): void {
  if (rows.bytesPerValue == 4) transposedRows<f32>(begin, end, rows, factor, x, target);
  else transposedRows<f64>(begin, end, rows, factor, x, target);
}

// The direct bottom solver. Row i of the lower triangle is stored from its first non-zero to the diagonal,
// at values[starts[i] … starts[i + 1]).
import { entry, spanAdd, spanDot } from './spans';

@inline function startOf(starts: usize, row: i32): i32 {
  return load<i32>(starts + (<usize>row << 2));
}

@inline function firstColumn(starts: usize, row: i32): i32 {
  return row + 1 - (startOf(starts, row + 1) - startOf(starts, row));
}

/** Where column 0 of a row would be. */
@inline function rowBase(values: usize, starts: usize, row: i32): usize {
  return entry(values, startOf(starts, row + 1) - 1 - row);
}

/** Overwrites A with L, storing 1/Lᵢᵢ, or 0 for a vanishing pivot. Returns the number of negative pivots. */
export function factorEnvelope(n: i32, starts: usize, values: usize): i32 {
  let negative = 0;
  for (let i = 0; i < n; i++) {
    const row = rowBase(values, starts, i), first = firstColumn(starts, i);
    for (let j = first; j < i; j++) {
      const other = rowBase(values, starts, j), shared = max(first, firstColumn(starts, j));
      const sum = load<f64>(entry(row, j)) - spanDot(entry(row, shared), entry(other, shared), j - shared);
      store<f64>(entry(row, j), sum * load<f64>(entry(other, j)));
    }
    const diagonal = load<f64>(entry(row, i));
    const pivot = diagonal - spanDot(entry(row, first), entry(row, first), i - first);
    if (pivot < -1e-6 * abs(diagonal)) negative++;
    store<f64>(entry(row, i), pivot > 4e-15 * abs(diagonal) ? 1 / sqrt(pivot) : 0);
  }
  return negative;
}

/** Overwrites b with (L Lᵀ)⁻¹ b. */
export function solveEnvelope(n: i32, starts: usize, values: usize, b: usize): void {
  for (let i = 0; i < n; i++) {
    const row = rowBase(values, starts, i), first = firstColumn(starts, i);
    const sum = load<f64>(entry(b, i)) - spanDot(entry(row, first), entry(b, first), i - first);
    store<f64>(entry(b, i), sum * load<f64>(entry(row, i)));
  }
  for (let i = n - 1; i >= 0; i--) {
    const row = rowBase(values, starts, i), first = firstColumn(starts, i);
    const solution = load<f64>(entry(b, i)) * load<f64>(entry(row, i));
    store<f64>(entry(b, i), solution);
    spanAdd(-solution, entry(row, first), entry(b, first), i - first);
  }
}

// Dense inverses of symmetric positive semi-definite blocks, through the inverse Cholesky factor.
import { gemm } from './gemm';
import { slot } from './scratch';
import { SumKind, SumTable } from './setup/sum-table';
import { entry, spanAdd, spanDot, zeroBytes } from './spans';

/**
 * Writes the upper triangular C with Cᵀ A C = I, column-major, from the upper triangle of A.
 *
 * A pivot below `tolerance` times its own rounding scale carries no digits, and its column of C is zero.
 * The strict upper triangle of A becomes that of the Cholesky factor, C⁻¹. Returns the number of clearly negative pivots.
 */
export function inverseFactor(a: usize, n: i32, c: usize, tolerance: f64): i32 {
  const diagonal = slot(1);
  let negative = 0;
  zeroBytes(c, <usize>(n * n) << 3);
  for (let i = 0; i < n; i++) {
    const row = entry(a, i * n), column = entry(c, i * n);
    store<f64>(entry(diagonal, i), abs(load<f64>(entry(row, i))));
    store<f64>(entry(column, i), 1);
    for (let j = 0; j < i; j++) {
      const earlier = entry(c, j * n);
      const l = (load<f64>(entry(row, j)) - spanDot(row, entry(a, j * n), j)) * load<f64>(entry(earlier, j));
      store<f64>(entry(row, j), l);
      spanAdd(-l, earlier, column, j + 1);
    }
    let rounding: f64 = 0;
    for (let j = 0; j <= i; j++) {
      const weight = load<f64>(entry(column, j));
      rounding += weight * weight * load<f64>(entry(diagonal, j));
    }
    const pivot = load<f64>(entry(row, i)) - spanDot(row, row, i);
    
    if (pivot < -1e-8 * rounding) negative++;
    const normaliser = pivot > tolerance * rounding ? 1 / sqrt(pivot) : 0;
    for (let j = 0; j <= i; j++) store<f64>(entry(column, j), normaliser * load<f64>(entry(column, j)));
  }
  return negative;
}

/**
 * Replaces the dense ones among the sums [begin, end) by their (pseudo-)inverses, or with `factorOnly` by C.
 * `work` holds one block for each thread. Returns the number of clearly negative pivots.
 */
export function invertBlocks(
  begin: i32, end: i32, table: SumTable, stride: usize, n: i32, tolerance: f64, factorOnly: bool,
  work: usize, thread: usize,
): f64 {
  const columnBytes = <usize>n << 3, bytes = columnBytes * <usize>n;
  const factor = work + thread * stride;
  let negative = 0;
  for (let index = begin; index < end; index++) {
    if (table.sumAt(index).kind != SumKind.Dense) continue;
    const block = table.sumAt(index).result;
    negative += inverseFactor(block, n, factor, tolerance);
    zeroBytes(block, bytes);
    if (factorOnly) spanAdd(1, factor, block, n * n);
    else gemm(n, n, n, 1, factor, 8, columnBytes, factor, columnBytes, 8, block);
  }
  return negative;
}

// Dense inverses of symmetric positive semi-definite blocks, through the inverse Cholesky factor.
import { evaluateSum, SumJob, workBlock } from './block-products';
import { gemm } from './gemm';
import { slot } from './scratch';
import { denseAddress, rowsOf } from './setup/blocks';
import { SumKind } from './setup/sum-table';
import { entry, narrowSpan, spanAdd, spanDot, zeroBytes } from './spans';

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

/** The columns of C Cᵀ are computed so many at a time, down to the diagonal. */
const PANEL = 8;

/** Adds C Cᵀ to zeros, for an upper triangular C. */
function multiplyByTranspose(c: usize, n: i32, result: usize): void {
  const column = <usize>n << 3;
  for (let first = 0; first < n; first += PANEL) {
    const last = min(n, first + PANEL), panel = entry(c, first * n);
    gemm(last, last - first, n - first, 1, panel, 8, column, entry(panel, first), column, 8, entry(result, first * n), column);
    for (let j = first; j < last; j++) for (let i = 0; i < first; i++) store<f64>(entry(result, j + i * n), load<f64>(entry(result, i + j * n)));
  }
}

/**
 * Writes the (pseudo-)inverses of the dense ones among the sums [begin, end), or with `factorOnly` their C. Singles are
 * multiples of a unit, which goes to `units`, per sum. Returns the number of clearly negative pivots.
 */
export function invertBlocks(begin: i32, end: i32, job: SumJob, tolerance: f64, factorOnly: bool, units: usize, thread: usize): f64 {
  const block = workBlock(job, thread, 2), factor = workBlock(job, thread, 0);
  let negative = 0;
  for (let index = begin; index < end; index++) {
    const sum = job.table.sumAt(index);
    if (sum.kind != SumKind.Dense) continue;
    const n = rowsOf(sum.result, job.rows), result = units ? block : denseAddress(sum.result);
    evaluateSum(job, sum, block, thread);
    negative += inverseFactor(block, n, factor, tolerance);
    zeroBytes(result, <usize>((n * n + 1) & ~1) << 3);
    if (factorOnly) spanAdd(1, factor, result, n * n);
    else multiplyByTranspose(factor, n, result);
    if (units) store<f64>(entry(units, index), narrowSpan(result, n * n, denseAddress(sum.result)));
  }
  return negative;
}

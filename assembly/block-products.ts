// The numeric phase of SpMM: each result block is a sum of products of dense and Kronecker blocks.
import { N4, N8 } from './constants';
import { gemm } from './gemm';
import { contractFirst, contractLater } from './mode-product';
import { columnsOf, denseAddress, isDense, isTransposed, KroneckerBlock, kroneckerAt, NO_BLOCK, rowsOf } from './setup/blocks';
import { List } from './setup/list';
import { Product, Sum, SumKind, SumTable } from './setup/sum-table';
import { addSmallProducts } from './small-products';
import { entry, spanAdd, zeroBytes } from './spans';

/** The sums of one SpMM, and the size of its blocks unless they are trimmed. */
@unmanaged export class SumJob {
  table: SumTable;
  blocks: List;
  rows: i32;
  columns: i32;
  /** The inner dimension of the products. */
  depth: i32;
  /** Whether the products are those of small-products.ts. */
  isExpanded: i32;
  /** WORK_BLOCKS blocks of `workBytes` for each thread. */
  work: usize;
  workBytes: usize;
}

@inline export const WORK_BLOCKS: usize = 3;

@inline export function workBlock(job: SumJob, thread: usize, index: usize): usize {
  return job.work + (WORK_BLOCKS * thread + index) * job.workBytes;
}

/** Adds rows × columns entries to the corner of a result whose columns are `height` long. */
function addEntries(scale: f64, values: usize, transposed: bool, rows: i32, columns: i32, result: usize, height: i32): void {
  if (!transposed && rows == height) return spanAdd(scale, values, result, rows * columns);
  for (let j = 0; j < columns; j++, result = entry(result, height)) {
    if (!transposed) spanAdd(scale, entry(values, j * rows), result, rows);
    else for (let i = 0; i < rows; i++) store<f64>(entry(result, i), load<f64>(entry(result, i)) + scale * load<f64>(entry(values, j + i * columns)));
  }
}

@inline function addDense(scale: f64, block: i32, rows: i32, columns: i32, result: usize, height: i32): void {
  addEntries(scale, denseAddress(block), isTransposed(block), rowsOf(block, rows), columnsOf(block, columns), result, height);
}

function addKronecker(scale: f64, block: KroneckerBlock, result: usize, height: i32, width: i32): void {
  if (block.isIdentity) {
    for (let i = 0; i < min(height, width); i++) store<f64>(entry(result, i * (height + 1)), load<f64>(entry(result, i * (height + 1))) + scale);
    return;
  }
  const x = block.x, y = block.y, z = block.z;
  const rows = x.rows * y.rows * z.rows;
  for (let zj = 0; zj < z.columns; zj++) for (let zi = 0; zi < z.rows; zi++) {
    const outer = scale * load<f64>(entry(z.values, zi + zj * z.rows));
    if (outer == 0) continue;
    for (let yj = 0; yj < y.columns; yj++) for (let yi = 0; yi < y.rows; yi++) {
      const weight = outer * load<f64>(entry(y.values, yi + yj * y.rows));
      if (weight == 0) continue;
      const corner = entry(result, x.rows * (yi + y.rows * zi) + rows * x.columns * (yj + y.columns * zj));
      for (let xj = 0; xj < x.columns; xj++) {
        spanAdd(weight, entry(x.values, xj * x.rows), entry(corner, xj * rows), x.rows);
      }
    }
  }
}

/** Applies the factors to the row indices of a dense block (K·D), or to its column indices (D·K). */
function addMixed(
  scale: f64, kronecker: KroneckerBlock, dense: i32, onRows: bool,
  rows: i32, columns: i32, result: usize, height: i32, work: usize, spare: usize,
): void {
  if (onRows) columns = columnsOf(dense, columns);
  else rows = rowsOf(dense, rows);
  let source = denseAddress(dense);
  let size = rows * columns;
  if (isTransposed(dense) || rowsOf(dense, rows) < rows || columnsOf(dense, columns) < columns) {
    zeroBytes(spare, <usize>size << 3);
    addDense(1, dense, rows, columns, spare, rows);
    source = spare;
  }
  let inner = onRows ? 1 : rows;
  for (let axis = 0; axis < 3; axis++) {
    const factor = axis == 0 ? kronecker.x : axis == 1 ? kronecker.y : kronecker.z;
    const from = onRows ? factor.columns : factor.rows;
    const to = onRows ? factor.rows : factor.columns;
    if (!factor.isIdentity) {
      const outer = size / (inner * from);
      const columnStride = <usize>factor.rows << 3;
      const toStride: usize = onRows ? 8 : columnStride;
      const fromStride: usize = onRows ? columnStride : 8;
      const target = source == work ? spare : work;
      size = inner * to * outer;
      if (inner == 1) contractFirst(factor.values, to, from, toStride, fromStride, source, outer, target);
      else contractLater(factor.values, to, from, toStride, fromStride, source, inner, outer, target);
      source = target;
    }
    inner *= to;
  }
  if (onRows) spanAdd(scale, source, result, size);
  else addEntries(scale, source, false, rows, size / rows, result, height);
}

function addProduct(job: SumJob, product: Product, result: usize, height: i32, width: i32, thread: usize): void {
  const left = product.left, right = product.right, scale = product.scale, blocks = job.blocks;
  const work = workBlock(job, thread, 0), spare = workBlock(job, thread, 1);
  if (right == NO_BLOCK) {
    if (isDense(left)) addDense(scale, left, job.rows, job.columns, result, height);
    else addKronecker(scale, kroneckerAt(blocks, left), result, height, width);
  } else if (!isDense(left)) addMixed(scale, kroneckerAt(blocks, left), right, true, job.depth, job.columns, result, height, work, spare);
  else if (!isDense(right)) addMixed(scale, kroneckerAt(blocks, right), left, false, job.rows, job.depth, result, height, work, spare);
  else {
    const rows = rowsOf(left, job.rows), leftDepth = columnsOf(left, job.depth);
    const columns = columnsOf(right, job.columns), rightDepth = rowsOf(right, job.depth);
    gemm(
      rows, columns, min(leftDepth, rightDepth), scale,
      denseAddress(left), isTransposed(left) ? <usize>leftDepth << 3 : 8, isTransposed(left) ? 8 : <usize>rows << 3,
      denseAddress(right), isTransposed(right) ? <usize>columns << 3 : 8, isTransposed(right) ? 8 : <usize>rightDepth << 3,
      result, <usize>height << 3,
    );
  }
}

/** Writes the entries of a dense sum to `result`. */
export function evaluateSum(job: SumJob, sum: Sum, result: usize, thread: usize): void {
  const rows = rowsOf(sum.result, job.rows), columns = columnsOf(sum.result, job.columns);
  zeroBytes(result, <usize>((rows * columns + 1) & ~1) << 3);
  if (job.isExpanded && rows == 4) addSmallProducts<N4>(job.table, sum, job.blocks, result);
  else if (job.isExpanded) addSmallProducts<N8>(job.table, sum, job.blocks, result);
  else for (let term = 0; term < sum.count; term++) addProduct(job, job.table.productOf(sum, term), result, rows, columns, thread);
}

/** Evaluates the dense ones among the sums [begin, end). */
export function sumBlockProducts(begin: i32, end: i32, job: SumJob, thread: usize): void {
  for (let index = begin; index < end; index++) {
    const sum = job.table.sumAt(index);
    if (sum.kind == SumKind.Dense) evaluateSum(job, sum, denseAddress(sum.result), thread);
  }
}

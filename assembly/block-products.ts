// The numeric phase of SpMM: each result block is a sum of products of dense and Kronecker blocks.
import { N4, N8 } from './constants';
import { gemm } from './gemm';
import { contractFirst, contractLater } from './mode-product';
import { denseAddress, isDense, isTransposed, KroneckerBlock, kroneckerAt, NO_BLOCK } from './setup/blocks';
import { List } from './setup/list';
import { Product, SumKind, SumTable } from './setup/sum-table';
import { addSmallProducts } from './small-products';
import { entry, spanAdd, zeroBytes } from './spans';

function addDense(scale: f64, block: i32, rows: i32, columns: i32, result: usize): void {
  const values = denseAddress(block);
  if (!isTransposed(block)) return spanAdd(scale, values, result, rows * columns);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, result += 8) {
      store<f64>(result, load<f64>(result) + scale * load<f64>(entry(values, j + i * columns)));
    }
  }
}

function addKronecker(scale: f64, block: KroneckerBlock, result: usize): void {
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
  rows: i32, columns: i32, result: usize, work: usize, spare: usize,
): void {
  let source = denseAddress(dense);
  let size = rows * columns;
  if (isTransposed(dense)) {
    zeroBytes(spare, <usize>size << 3);
    addDense(1, dense, rows, columns, spare);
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
  spanAdd(scale, source, result, size);
}

function addProduct(product: Product, blocks: List, rows: i32, columns: i32, depth: i32, result: usize, work: usize, spare: usize): void {
  const left = product.left, right = product.right, scale = product.scale;
  if (right == NO_BLOCK) {
    if (isDense(left)) addDense(scale, left, rows, columns, result);
    else addKronecker(scale, kroneckerAt(blocks, left), result);
  } else if (!isDense(left)) addMixed(scale, kroneckerAt(blocks, left), right, true, depth, columns, result, work, spare);
  else if (!isDense(right)) addMixed(scale, kroneckerAt(blocks, right), left, false, rows, depth, result, work, spare);
  else {
    gemm(
      rows, columns, depth, scale,
      denseAddress(left), isTransposed(left) ? <usize>depth << 3 : 8, isTransposed(left) ? 8 : <usize>rows << 3,
      denseAddress(right), isTransposed(right) ? <usize>columns << 3 : 8, isTransposed(right) ? 8 : <usize>depth << 3,
      result,
    );
  }
}

/**
 * Evaluates the dense ones among the sums [begin, end), whose products have the inner dimension `depth`. If `expanded`,
 * they are those of small-products.ts. `work` holds two blocks of `workBytes` for each thread.
 */
export function sumBlockProducts(
  begin: i32, end: i32, table: SumTable, blocks: List, rows: i32, columns: i32, depth: i32, expanded: bool,
  work: usize, workBytes: usize, thread: usize,
): void {
  work += 2 * workBytes * thread;
  for (let index = begin; index < end; index++) {
    const sum = table.sumAt(index);
    if (sum.kind != SumKind.Dense) continue;
    zeroBytes(sum.result, <usize>((rows * columns + 1) & ~1) << 3);
    if (expanded && rows == 4) addSmallProducts<N4>(table, sum, blocks);
    else if (expanded) addSmallProducts<N8>(table, sum, blocks);
    else for (let term = 0; term < sum.count; term++) {
      addProduct(table.productOf(sum, term), blocks, rows, columns, depth, sum.result, work, work + workBytes);
    }
  }
}

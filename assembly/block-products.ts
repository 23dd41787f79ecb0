// The numeric phase of SpMM: each result block is a sum of products of dense and Kronecker blocks.
// src/blocks/product-queue.ts writes the records.
import { contractFirst, contractLater } from './mode-product';
import { gemm } from './gemm';
import { entry, spanAdd, zeroBytes } from './spans';

/** A 1D matrix, column-major. */
@unmanaged class Factor {
  values: usize;
  rows: i32;
  columns: i32;
  isIdentity: i32;
}

/** The low bits of an operand. The rest is the address of a dense block, or of three factors. */
const TRANSPOSED: usize = 1;
const KRONECKER: usize = 2;

@unmanaged class Product {
  scale: f64;
  left: usize;
  /** Absent where `left` is only added. */
  right: usize;
}

@unmanaged class Sum {
  result: usize;
  products: usize;
  count: i32;
  /** The inner dimension. */
  depth: i32;
}

@inline function factorOf(operand: usize, axis: i32): Factor {
  return changetype<Factor>((operand & ~3) + <usize>axis * offsetof<Factor>());
}

function addDense(scale: f64, operand: usize, rows: i32, columns: i32, result: usize): void {
  const values = operand & ~3;
  if (!(operand & TRANSPOSED)) return spanAdd(scale, values, result, rows * columns);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, result += 8) {
      store<f64>(result, load<f64>(result) + scale * load<f64>(entry(values, j + i * columns)));
    }
  }
}

function addKronecker(scale: f64, operand: usize, result: usize): void {
  const x = factorOf(operand, 0), y = factorOf(operand, 1), z = factorOf(operand, 2);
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
  scale: f64, kronecker: usize, dense: usize, onRows: bool,
  rows: i32, columns: i32, result: usize, work: usize, spare: usize,
): void {
  let source = dense & ~3;
  let size = rows * columns;
  if (dense & TRANSPOSED) {
    zeroBytes(spare, <usize>size << 3);
    addDense(1, dense, rows, columns, spare);
    source = spare;
  }
  let inner = onRows ? 1 : rows;
  for (let axis = 0; axis < 3; axis++) {
    const factor = factorOf(kronecker, axis);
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

function addProduct(product: Product, rows: i32, columns: i32, depth: i32, result: usize, work: usize, spare: usize): void {
  const left = product.left, right = product.right, scale = product.scale;
  if (!right) {
    if (left & KRONECKER) addKronecker(scale, left, result);
    else addDense(scale, left, rows, columns, result);
  } else if (left & KRONECKER) addMixed(scale, left, right, true, depth, columns, result, work, spare);
  else if (right & KRONECKER) addMixed(scale, right, left, false, rows, depth, result, work, spare);
  else {
    gemm(
      rows, columns, depth, scale,
      left & ~3, left & TRANSPOSED ? <usize>depth << 3 : 8, left & TRANSPOSED ? 8 : <usize>rows << 3,
      right & ~3, right & TRANSPOSED ? <usize>columns << 3 : 8, right & TRANSPOSED ? 8 : <usize>depth << 3,
      result,
    );
  }
}

/** Evaluates the sums [begin, end). `work` holds two blocks of `workBytes` for each thread. */
export function sumBlockProducts(
  begin: usize, end: usize, sums: usize, rows: i32, columns: i32, work: usize, workBytes: usize, thread: usize,
): void {
  work += 2 * workBytes * thread;
  for (let index = begin; index < end; index++) {
    const sum = changetype<Sum>(sums + index * offsetof<Sum>());
    for (let term = 0; term < sum.count; term++) {
      const product = changetype<Product>(sum.products + <usize>term * offsetof<Product>());
      addProduct(product, rows, columns, sum.depth, sum.result, work, work + workBytes);
    }
  }
}

// Sums of products of N × N blocks, for N = 4 and 8: degree 1 in 2D and 3D. Kronecker blocks have been expanded.
import { unrolled } from './constants';
import { slot, SLOT_BYTES } from './scratch';
import { denseAddress, isDeferred, isDense, isTransposed, kroneckerAt, NO_BLOCK } from './setup/blocks';
import { List } from './setup/list';
import { Product, Sum, SumTable } from './setup/sum-table';
import { multiplyAdd } from './simd';
import { zeroBytes } from './spans';

/** The address of a block's entries, column-major. Those of a transposed or deferred block are written to `spare`. */
function entriesOf<N>(blocks: List, block: i32, spare: usize): usize {
  if (!isDense(block)) return kroneckerAt(blocks, block).expanded;
  const source = denseAddress(block), column = offsetof<N>() << 3;
  if (isDeferred(block)) {
    zeroBytes(spare, offsetof<N>() * column);
    addProduct<N>(changetype<Product>(source), blocks, spare, slot(2));
    return spare;
  }
  if (!isTransposed(block)) return source;
  for (let from = source, to = spare; to < spare + column; from += 2 * column, to += 16) {
    for (let pair = 0; pair < unrolled(<i32>offsetof<N>() >> 1); pair++) {
      const first = v128.load(from + 16 * pair), second = v128.load(from + column + 16 * pair);
      v128.store(to + 2 * pair * column, v128.shuffle<f64>(first, second, 0, 2));
      v128.store(to + (2 * pair + 1) * column, v128.shuffle<f64>(first, second, 1, 3));
    }
  }
  return spare;
}

@inline function addTo(address: usize, scale: v128, value: v128): void {
  v128.store(address, multiplyAdd<f64>(scale, value, v128.load(address)));
}

@inline function addColumn(address: usize, scale: v128, upper: v128, lower: v128): void {
  addTo(address, scale, upper);
  addTo(address + 16, scale, lower);
}

/** C += scale · left · right, in tiles of 4 × 4. `spare` is the first of two scratch slots. */
function addProduct<N>(product: Product, blocks: List, c: usize, spare: usize): void {
  const column = offsetof<N>() << 3, scale = f64x2.splat(product.scale);
  const a = entriesOf<N>(blocks, product.left, spare);
  let b = entriesOf<N>(blocks, product.right, spare + SLOT_BYTES);
  for (const end = c + offsetof<N>() * column; c < end; c += 4 * column, b += 4 * column) {
    for (let row: usize = 0; row < column; row += 32) {
      let upper0 = f64x2.splat(0), upper1 = upper0, upper2 = upper0, upper3 = upper0;
      let lower0 = upper0, lower1 = upper0, lower2 = upper0, lower3 = upper0;
      for (let from = a + row, at = b; at < b + column; from += column, at += 8) {
        const upper = v128.load(from), lower = v128.load(from, 16);
        let factor = v128.load64_splat(at);
        upper0 = multiplyAdd<f64>(upper, factor, upper0);
        lower0 = multiplyAdd<f64>(lower, factor, lower0);
        factor = v128.load64_splat(at, column);
        upper1 = multiplyAdd<f64>(upper, factor, upper1);
        lower1 = multiplyAdd<f64>(lower, factor, lower1);
        factor = v128.load64_splat(at, 2 * column);
        upper2 = multiplyAdd<f64>(upper, factor, upper2);
        lower2 = multiplyAdd<f64>(lower, factor, lower2);
        factor = v128.load64_splat(at, 3 * column);
        upper3 = multiplyAdd<f64>(upper, factor, upper3);
        lower3 = multiplyAdd<f64>(lower, factor, lower3);
      }
      addColumn(c + row, scale, upper0, lower0);
      addColumn(c + row + column, scale, upper1, lower1);
      addColumn(c + row + 2 * column, scale, upper2, lower2);
      addColumn(c + row + 3 * column, scale, upper3, lower3);
    }
  }
}

@inline function addLeft<N>(product: Product, blocks: List, c: usize): void {
  const a = entriesOf<N>(blocks, product.left, slot(0)), scale = f64x2.splat(product.scale);
  for (let at: usize = 0; at < (offsetof<N>() * offsetof<N>()) << 3; at += 64) {
    for (let part = 0; part < unrolled(4); part++) addTo(c + at + 16 * part, scale, v128.load(a + at, 16 * part));
  }
}

export function addSmallProducts<N>(table: SumTable, sum: Sum, blocks: List, result: usize): void {
  for (let index = 0; index < sum.count; index++) {
    const product = table.productOf(sum, index);
    if (product.right == NO_BLOCK) addLeft<N>(product, blocks, result);
    else addProduct<N>(product, blocks, result, slot(0));
  }
}

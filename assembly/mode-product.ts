// Applies a 1D factor to one index of a tensor of doubles: `from` entries become `to`. Entry (i, j) of the
// factor is at i · toStride + j · fromStride. Results may run 8 bytes past the target.
import { slot } from './scratch';
import { multiplyAdd, storeLeading } from './simd';

/** The index is the fastest one. */
export function contractFirst(factor: usize, to: i32, from: i32, toStride: usize, fromStride: usize, source: usize, outer: i32, target: usize): void {
  // Pairs of rows, so that the inner loop reads the factor in sequence.
  let packed = slot(0);
  for (let i = 0; i < to; i += 2) {
    for (let j = 0; j < from; j++, packed += 16) {
      const at = factor + <usize>i * toStride + <usize>j * fromStride;
      store<f64>(packed, load<f64>(at));
      store<f64>(packed, i + 1 < to ? load<f64>(at + toStride) : 0, 8);
    }
  }
  for (let line = 0; line < outer; line++, target += <usize>to << 3) {
    const end = source + (<usize>from << 3);
    for (let pair = slot(0), result = target; pair < packed; result += 16) {
      let sum = f64x2.splat(0);
      let x = source;
      do {
        sum = multiplyAdd<f64>(v128.load(pair), v128.load64_splat(x), sum);
        pair += 16;
      } while ((x += 8) < end);
      v128.store(result, sum);
    }
    source = end;
  }
}

/** The index has `inner` faster entries. */
export function contractLater(factor: usize, to: i32, from: i32, toStride: usize, fromStride: usize, source: usize, inner: i32, outer: i32, target: usize): void {
  const run = <usize>inner << 3, slice = run * <usize>from;
  for (let index = 0; index < outer; index++, source += slice) {
    for (let i = 0; i < to; i++, target += run) {
      for (let at: usize = 0; at < run; at += 32) {
        let first = f64x2.splat(0), second = first;
        let x = source + at, weight = factor + <usize>i * toStride;
        const end = x + slice;
        do {
          const entry = v128.load64_splat(weight);
          first = multiplyAdd<f64>(entry, v128.load(x), first);
          second = multiplyAdd<f64>(entry, v128.load(x, 16), second);
          weight += fromStride;
        } while ((x += run) < end);
        v128.store(target + at, first);
        if (at + 16 < run) storeLeading(target + at + 16, second, run - at - 16);
      }
    }
  }
}

// Operations on short runs of doubles with no padding, such as the rows of a factor.
import { laneSum, multiplyAdd, storeLeading } from './simd';

@inline export function spanDot(a: usize, b: usize, length: i32): f64 {
  const bytes = <usize>length << 3;
  let even = f64x2.splat(0), odd = even;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    even = multiplyAdd<f64>(v128.load(a + at), v128.load(b + at), even);
    odd = multiplyAdd<f64>(v128.load(a + at, 16), v128.load(b + at, 16), odd);
  }
  let sum = f64x2.extract_lane(laneSum<f64>(f64x2.add(even, odd)), 0);
  for (; at < bytes; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}

/** y += scale · x */
@inline export function spanAdd(scale: f64, x: usize, y: usize, length: i32): void {
  const bytes = <usize>length << 3;
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(y + at, multiplyAdd<f64>(factor, v128.load(x + at), v128.load(y + at)));
  if (at < bytes) store<f64>(y + at, load<f64>(y + at) + scale * load<f64>(x + at));
}

@inline export function entry(span: usize, index: i32): usize {
  return span + (<usize>index << 3);
}

@inline export function realAt(span: usize, index: i32): f64 {
  return load<f64>(entry(span, index));
}

@inline export function setReal(span: usize, index: i32, value: f64): void {
  store<f64>(entry(span, index), value);
}

/** For a multiple of 4 bytes. On shared memory, `memory.fill` writes one byte at a time. */
export function zeroBytes(start: usize, bytes: usize): void {
  const zero = f32x4.splat(0);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(start + at, zero);
  if (at < bytes) storeLeading(start + at, zero, bytes - at);
}

/** For a span that is padded with a zero to an even length. */
export function largestEntry(source: usize, length: i32): f64 {
  let sizes = f64x2.splat(0);
  for (const end = entry(source, length); source < end; source += 16) {
    const next = f64x2.abs(v128.load(source));
    sizes = v128.bitselect(next, sizes, f64x2.gt(next, sizes));
  }
  return max(f64x2.extract_lane(sizes, 0), f64x2.extract_lane(sizes, 1));
}

/** Copies such a span into singles, in whole vectors. They are divided by the largest entry, which keeps any units within their range. Returns it. */
export function narrowSpan(source: usize, length: i32, target: usize): f64 {
  const unit = largestEntry(source, length), factor = f64x2.splat(unit > 0 ? 1 / unit : 0);
  for (const end = entry(source, length); source < end; source += 16, target += 8) {
    v128.store64_lane(target, f32x4.demote_f64x2_zero(f64x2.mul(factor, v128.load(source))), 0);
  }
  if (target & 8) store<u64>(target, 0);
  return unit;
}

// Vector operations on the index range [begin, end). Vectors are padded with zeros to whole groups of 4,
// and ranges count those groups. Z is the precision of the multigrid cycle.
import { laneSum, multiplyAdd } from './simd';
import { entry, spanAdd, spanDot, zeroBytes } from './spans';

/** Entries 2·pair and 2·pair + 1, as doubles. */
@inline function loadPair<Z>(vector: usize, pair: usize): v128 {
  if (sizeof<Z>() == 8) return v128.load(vector + (pair << 4));
  return f64x2.promote_low_f32x4(v128.load64_zero(vector + (pair << 3)));
}

function dot<Z>(begin: usize, end: usize, z: usize, y: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let pair = begin << 1; pair < end << 1; pair += 2) {
    even = multiplyAdd<f64>(loadPair<Z>(z, pair), loadPair<f64>(y, pair), even);
    odd = multiplyAdd<f64>(loadPair<Z>(z, pair + 1), loadPair<f64>(y, pair + 1), odd);
  }
  return f64x2.extract_lane(laneSum<f64>(f64x2.add(even, odd)), 0);
}

/** y = α z + β y */
function combine<Z>(begin: usize, end: usize, alpha: f64, z: usize, beta: f64, y: usize): void {
  const a = f64x2.splat(alpha);
  const b = f64x2.splat(beta);
  for (let pair = begin << 1; pair < end << 1; pair++) {
    // With β = 0, y is not read: it may hold ∞, or lie on a page that was never written.
    const kept = beta == 0 ? b : f64x2.mul(b, loadPair<f64>(y, pair));
    v128.store(y + (pair << 4), multiplyAdd<f64>(a, loadPair<Z>(z, pair), kept));
  }
}

export function sumOfMagnitudes(begin: usize, end: usize, x: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at = begin << 5; at < end << 5; at += 32) sum = f64x2.add(sum, f64x2.add(f64x2.abs(v128.load(x + at)), f64x2.abs(v128.load(x + at, 16))));
  return f64x2.extract_lane(laneSum<f64>(sum), 0);
}

export function dot32(begin: usize, end: usize, z: usize, y: usize): f64 {
  return dot<f32>(begin, end, z, y);
}

export function dot64(begin: usize, end: usize, z: usize, y: usize): f64 {
  return dot<f64>(begin, end, z, y);
}

export function combine32(begin: usize, end: usize, alpha: f64, z: usize, beta: f64, y: usize): void {
  combine<f32>(begin, end, alpha, z, beta, y);
}

export function combine64(begin: usize, end: usize, alpha: f64, z: usize, beta: f64, y: usize): void {
  combine<f64>(begin, end, alpha, z, beta, y);
}

@inline function multiplyLanes<T>(begin: usize, end: usize, sign: f64, factors: usize, x: usize, source: usize, target: usize): void {
  const signs = v128.splat<T>(<T>sign);
  for (let at = begin * 4 * sizeof<T>(); at < end * 4 * sizeof<T>(); at += 16) {
    const product = v128.mul<T>(v128.load(factors + at), v128.load(x + at));
    v128.store(target + at, multiplyAdd<T>(signs, product, source ? v128.load(source + at) : f32x4.splat(0)));
  }
}

/** target = source + sign · factors ⊙ x, all in one precision. `source` may be absent. */
export function multiplyEntries(begin: usize, end: usize, bytesPerValue: i32, sign: f64, factors: usize, x: usize, source: usize, target: usize): void {
  if (bytesPerValue == 4) multiplyLanes<f32>(begin, end, sign, factors, x, source, target);
  else multiplyLanes<f64>(begin, end, sign, factors, x, source, target);
}

/** x += α p and r −= α q in one pass. Returns r·r. */
export function descend(begin: usize, end: usize, alpha: f64, p: usize, q: usize, x: usize, r: usize): f64 {
  const forward = f64x2.splat(alpha);
  const backward = f64x2.splat(-alpha);
  let squares = f64x2.splat(0);
  for (let at = begin << 5; at < end << 5; at += 16) {
    v128.store(x + at, multiplyAdd<f64>(forward, v128.load(p + at), v128.load(x + at)));
    const residual = multiplyAdd<f64>(backward, v128.load(q + at), v128.load(r + at));
    v128.store(r + at, residual);
    squares = multiplyAdd<f64>(residual, residual, squares);
  }
  return f64x2.extract_lane(laneSum<f64>(squares), 0);
}

/** target = scale · source + floor, in single precision. The floor keeps a sweep's tails from going denormal. */
export function narrow(begin: usize, end: usize, scale: f64, source: usize, floor: f64, target: usize): void {
  const factor = f64x2.splat(scale);
  const offset = f64x2.splat(floor);
  for (let pair = begin << 1; pair < end << 1; pair++) {
    const scaled = multiplyAdd<f64>(factor, loadPair<f64>(source, pair), offset);
    v128.store64_lane(target + (pair << 3), f32x4.demote_f64x2_zero(scaled), 0);
  }
}

/** target = x with pseudo-random signs: the shape of the error made by rounding x. */
export function scatterSigns(begin: usize, end: usize, seed: u32, x: usize, target: usize): void {
  for (let index = begin << 2; index < end << 2; index++) {
    let hash = (<u32>index + seed * 0x3c6ef372) * 0x9e3779b1;
    hash = (hash ^ (hash >> 15)) * 0x85ebca6b;
    store<u64>(target + (index << 3), load<u64>(x + (index << 3)) ^ ((<u64>hash >> 31) << 63));
  }
}

/** Σ pattern · xₑ over the elements [begin, end), each of `size` doubles. */
export function patternDot(begin: i32, end: i32, pattern: usize, size: i32, x: usize): f64 {
  let sum: f64 = 0;
  for (let element = begin; element < end; element++) sum += spanDot(pattern, entry(x, element * size), size);
  return sum;
}

/** xₑ += scale · pattern on the elements [begin, end). */
export function patternAdd(begin: i32, end: i32, scale: f64, pattern: usize, size: i32, x: usize): void {
  for (let element = begin; element < end; element++) spanAdd(scale, pattern, entry(x, element * size), size);
}

/** Σ weightₑ ‖xₑ‖² over the elements [begin, end). */
export function weightedSquares(begin: i32, end: i32, weights: usize, size: i32, x: usize): f64 {
  let sum: f64 = 0;
  for (let element = begin; element < end; element++) {
    const part = entry(x, element * size);
    sum += load<f64>(entry(weights, element)) * spanDot(part, part, size);
  }
  return sum;
}

export function clear(begin: usize, end: usize, bytesPerValue: usize, x: usize): void {
  zeroBytes(x + (begin << 2) * bytesPerValue, ((end - begin) << 2) * bytesPerValue);
}

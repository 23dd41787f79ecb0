/** a·b + sum. The two instructions are stand-ins, which unpack.ts replaces. */
@inline export function multiplyAdd<T>(a: v128, b: v128, sum: v128): v128 {
  return v128.pmax<T>(v128.pmin<T>(a, b), sum);
}

/** The sum of the lanes, in every lane. */
@inline export function laneSum<T>(a: v128): v128 {
  const halves = v128.add<T>(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  if (sizeof<T>() == 8) return halves;
  return v128.add<T>(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}

/** The sums of neighbouring lanes: those of a, and then those of b. */
@inline export function pairSums<T>(a: v128, b: v128): v128 {
  if (sizeof<T>() == 8) return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/** All ones in the first `bytes` bytes. */
@inline export function leadingMask(bytes: usize): v128 {
  return i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>bytes));
}

/** Stores the first `bytes` bytes, a multiple of 4, and leaves the neighbouring element alone. */
@inline export function storeLeading(address: usize, value: v128, bytes: usize): void {
  if (bytes >= 16) v128.store(address, value);
  else if (bytes == 4) v128.store32_lane(address, value, 0);
  else {
    v128.store64_lane(address, value, 0);
    if (bytes == 12) v128.store32_lane(address, value, 2, 8);
  }
}

function largestEntry(source: usize, pairs: usize): f64 {
  let sizes = f64x2.splat(0);
  for (let pair: usize = 0; pair < pairs; pair++) {
    const next = f64x2.abs(v128.load(source + (pair << 4)));
    sizes = v128.bitselect(next, sizes, f64x2.gt(next, sizes));
  }
  return max(f64x2.extract_lane(sizes, 0), f64x2.extract_lane(sizes, 1));
}

/**
 * Copies a block of doubles that is stored as it is, or transposed, into singles or transposed doubles.
 * Singles are divided by the largest entry. Returns the divisor.
 */
export function copyBlock(source: usize, rows: i32, columns: i32, transposed: bool, bytesPerValue: usize, target: usize): f64 {
  // Blocks are padded with zeros to an even number of entries.
  const pairs = <usize>(rows * columns + 1) >> 1;
  const divisor = bytesPerValue == 4 ? largestEntry(source, pairs) : 1;
  const factor = divisor > 0 ? 1 / divisor : 0;
  if (!transposed) {
    for (let pair: usize = 0; pair < pairs; pair++) {
      const scaled = f64x2.mul(f64x2.splat(factor), v128.load(source + (pair << 4)));
      v128.store64_lane(target + (pair << 3), f32x4.demote_f64x2_zero(scaled), 0);
    }
    return divisor;
  }
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, target += bytesPerValue) {
      const entry = factor * load<f64>(source + (<usize>(j + i * columns) << 3));
      if (bytesPerValue == 4) store<f32>(target, <f32>entry);
      else store<f64>(target, entry);
    }
  }
  return divisor;
}

export function dot(a, b) {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

export function norm(a) {
  return Math.sqrt(dot(a, a));
}

/** ‖actual − expected‖ / ‖expected‖; NaN, which fails every comparison, if the lengths differ. */
export function relativeDistance(actual, expected) {
  if (actual.length !== expected.length) return NaN;
  return norm(expected.map((value, i) => actual[i] - value)) / norm(expected);
}

/** A field's values at points that are given as one array per axis. */
export function sample(field, [x, y, z]) {
  return Float64Array.from(x, (_, i) => field(x[i], y[i], z?.[i] ?? 0));
}

export function largestDifference(actual, expected) {
  return expected.reduce((worst, value, i) => Math.max(worst, Math.abs(actual[i] - value)), 0);
}

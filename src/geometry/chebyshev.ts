// Chebyshev series in one variable, on [−1, 1].
import { smallMatrix, type SmallMatrix } from '../dense/small-matrix.js';

/** Plain arrays of doubles are far cheaper to make than typed ones, and a cell needs many. */
export type Series = number[];

const ZEROS = Array.from({ length: 13 ** 3 }, () => 0.5).fill(0);

export function zeros(length: number): number[] {
  return ZEROS.slice(0, length);
}

/** Applies a matrix to one index of a tensor, whose entries are `inner` apart along it. */
export function mapIndex(
  { rows, columns, values }: SmallMatrix,
  x: readonly number[],
  inner: number,
): number[] {
  const y = zeros((x.length / columns) * rows);
  for (let row = 0; row < rows; row++) contract(x, inner, values, columns, y, row, rows);
  return y;
}

/** Writes T₀(t), …, T_{count−1}(t) from index `at`. */
export function chebyshevValues(t: number, count: number, values: Float64Array): void {
  for (let k = 0, value = 1, previous = t; k < count; k++) {
    values[k] = value;
    const next = 2 * t * value - previous;
    previous = value;
    value = next;
  }
}

/** The same for their derivatives, k U_{k−1}(t). */
export function chebyshevSlopes(t: number, count: number, slopes: Float64Array): void {
  for (let k = 0, value = 0, previous = -1; k < count; k++) {
    slopes[k] = k * value;
    const next = 2 * t * value - previous;
    previous = value;
    value = next;
  }
}

/** `contract` writes out so many terms of a sum, which is three times as fast as a loop over them. */
const GROUP = 7;

/**
 * Sums over one index of a tensor, whose `count` entries are `inner` apart along it. The weights may be one `row` of a
 * matrix, and the result then has an index of so many `rows` in that one's place.
 */
export function contract(
  tensor: readonly number[],
  inner: number,
  weights: Float64Array,
  count: number,
  result: number[],
  row = 0,
  rows = 1,
): void {
  if (count <= 3) return contractFew(tensor, inner, weights, count, result, row, rows);
  for (let first = 0; first < count; first += GROUP) {
    // Terms past the last read the first again, with a weight of 0.
    const left = count - first;
    const at = row + first * rows;
    const w0 = weights[at];
    const w1 = left > 1 ? weights[at + rows] : 0;
    const w2 = left > 2 ? weights[at + 2 * rows] : 0;
    const w3 = left > 3 ? weights[at + 3 * rows] : 0;
    const w4 = left > 4 ? weights[at + 4 * rows] : 0;
    const w5 = left > 5 ? weights[at + 5 * rows] : 0;
    const w6 = left > 6 ? weights[at + 6 * rows] : 0;
    const s1 = left > 1 ? inner : 0;
    const s2 = left > 2 ? 2 * inner : 0;
    const s3 = left > 3 ? 3 * inner : 0;
    const s4 = left > 4 ? 4 * inner : 0;
    const s5 = left > 5 ? 5 * inner : 0;
    const s6 = left > 6 ? 6 * inner : 0;
    for (let start = first * inner, to = row * inner; start < tensor.length; start += inner * count) {
      for (let k = start; k < start + inner; k++, to++) {
        const low = w0 * tensor[k] + w1 * tensor[k + s1] + w2 * tensor[k + s2] + w3 * tensor[k + s3];
        const high = w4 * tensor[k + s4] + w5 * tensor[k + s5] + w6 * tensor[k + s6];
        result[to] = first > 0 ? result[to] + (low + high) : low + high;
      }
      to += (rows - 1) * inner;
    }
  }
}

function contractFew(
  tensor: readonly number[],
  inner: number,
  weights: Float64Array,
  count: number,
  result: number[],
  row: number,
  rows: number,
): void {
  const w0 = weights[row];
  const w1 = count > 1 ? weights[row + rows] : 0;
  const w2 = count > 2 ? weights[row + 2 * rows] : 0;
  const s1 = count > 1 ? inner : 0;
  const s2 = count > 2 ? 2 * inner : 0;
  for (let start = 0, to = row * inner; start < tensor.length; start += inner * count) {
    for (let k = start; k < start + inner; k++)
      result[to++] = w0 * tensor[k] + w1 * tensor[k + s1] + w2 * tensor[k + s2];
    to += (rows - 1) * inner;
  }
}

export interface Interpolation {
  /** The extrema of T_{count−1}, ascending; the midpoint if there is one node. */
  readonly nodes: Float64Array;
  /** From values at the nodes to coefficients. */
  readonly toCoefficients: SmallMatrix;
}

const interpolations: Interpolation[] = [
  { nodes: new Float64Array(0), toCoefficients: smallMatrix(0, 0, () => 0) },
];

export function chebyshevInterpolation(count: number): Interpolation {
  const last = count - 1;
  const halved = (index: number): number => (index === 0 || index === last ? 0.5 : 1);
  return (interpolations[count] ??= {
    nodes: Float64Array.from(
      { length: count },
      (_, j) => last && Math.sin((Math.PI * (2 * j - last)) / (2 * last)),
    ),
    toCoefficients: smallMatrix(count, count, (k, j) =>
      last === 0
        ? 1
        : (2 / last) * halved(k) * halved(j) * Math.cos((Math.PI * ((k * (last - j)) % (2 * last))) / last),
    ),
  });
}

export function evaluateSeries(series: Series, t: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const current = series[k] + 2 * t * next - afterNext;
    afterNext = next;
    next = current;
  }
  return series[0] + t * next - afterNext;
}

/** The derivative along one index of a tensor of series, times `scale`. That index has `count` entries, `inner` apart. */
export function differentiate(x: readonly number[], count = x.length, inner = 1, scale = 1): number[] {
  if (count === 1) return zeros(x.length);
  const y = zeros((x.length / count) * (count - 1));
  for (let from = 0, to = 0; from < x.length; from += inner * count, to += inner * (count - 1)) {
    for (let at = 0; at < inner; at++) {
      // The recurrence keeps the last two coefficients.
      let next = 0;
      let afterNext = 0;
      for (let k = count - 2, place = at + k * inner; k >= 0; k--, place -= inner) {
        const current = afterNext + 2 * (k + 1) * scale * x[from + place + inner];
        y[to + place] = current;
        afterNext = next;
        next = current;
      }
      y[to + at] = next / 2;
    }
  }
  return y;
}

/** The root between a and b, where the series changes sign: regula falsi with the Anderson–Björck step. */
function bracketedRoot(series: Series, a: number, atA: number, b: number, atB: number): number {
  for (let step = 0; step < 100; step++) {
    const t = b - (atB * (b - a)) / (atB - atA);
    const value = evaluateSeries(series, t);
    if (value === 0 || Math.abs(t - b) < 1e-15) return Math.max(-1, Math.min(1, t));
    if (value < 0 === atB < 0) atA *= value / atB < 1 ? 1 - value / atB : 0.5;
    else {
      a = b;
      atA = atB;
    }
    b = t;
    atB = value;
  }
  return b;
}

/** Balls, cylinders and cones give these. */
function monotoneQuadraticRoot({ 0: constant, 1: slope, 2: bend }: Series): number[] {
  if (constant - slope + bend < 0 === constant + slope + bend < 0) return [];
  const atZero = constant - bend;
  const t = (-2 * atZero) / (slope * (1 + Math.sqrt(Math.max(0, 1 - (8 * (bend / slope) * atZero) / slope))));
  return [Math.max(-1, Math.min(1, t))];
}

/** Where the series changes sign, ascending. Between the roots of its derivative it is monotone. */
export function seriesRoots(series: Series): number[] {
  let swing = 0;
  let slopeSwing = 0;
  for (let k = 1; k < series.length; k++) {
    swing += Math.abs(series[k]);
    if (k > 1) slopeSwing += k * k * Math.abs(series[k]);
  }
  const roots: number[] = [];
  if (Math.abs(series[0]) >= swing) return roots;
  if (series.length === 2) return [-series[0] / series[1]];
  if (series.length === 3 && Math.abs(series[1]) > slopeSwing) return monotoneQuadraticRoot(series);
  const ends = Math.abs(series[1]) > slopeSwing ? [] : seriesRoots(differentiate(series));
  ends.push(1);
  let start = -1;
  let atStart = evaluateSeries(series, -1);
  for (const end of ends) {
    const atEnd = evaluateSeries(series, end);
    if (atStart < 0 !== atEnd < 0) roots.push(bracketedRoot(series, start, atStart, end, atEnd));
    start = end;
    atStart = atEnd;
  }
  return roots;
}

/** A root, or else the end at which the series is smaller: on the rim of a zero set, rounding may put it just beyond. */
export function nearestRoot(series: Series, near = 0): number {
  const roots = seriesRoots(series);
  if (roots.length === 0)
    return Math.abs(evaluateSeries(series, -1)) < Math.abs(evaluateSeries(series, 1)) ? -1 : 1;
  return roots.reduce((a, b) => (Math.abs(b - near) < Math.abs(a - near) ? b : a));
}

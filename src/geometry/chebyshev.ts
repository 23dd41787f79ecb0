// Chebyshev series in one variable, on [−1, 1].
import { smallMatrix, type SmallMatrix } from '../dense/small-matrix.js';

/** Writes T₀(t), …, T_{count−1}(t) from index `at`. */
export function chebyshevValues(t: number, count: number, values: Float64Array, at = 0): void {
  for (let k = 0, value = 1, previous = t; k < count; k++) {
    values[at + k] = value;
    const next = 2 * t * value - previous;
    previous = value;
    value = next;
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

export function evaluateSeries(series: Float64Array, t: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const current = series[k] + 2 * t * next - afterNext;
    afterNext = next;
    next = current;
  }
  return series[0] + t * next - afterNext;
}

/** From the coefficients of a series to those of its derivative. */
export function differentiation(count: number): SmallMatrix {
  return smallMatrix(Math.max(1, count - 1), count, (i, j) =>
    j > i && (j - i) % 2 === 1 ? (i === 0 ? j : 2 * j) : 0,
  );
}

function derivativeOf(series: Float64Array): Float64Array {
  const slope = new Float64Array(series.length - 1);
  for (let k = slope.length - 1; k >= 0; k--)
    slope[k] = (k + 2 < slope.length ? slope[k + 2] : 0) + 2 * (k + 1) * series[k + 1];
  slope[0] /= 2;
  return slope;
}

/** The root between a and b, where the series changes sign: regula falsi with the Anderson–Björck step. */
function bracketedRoot(series: Float64Array, a: number, atA: number, b: number, atB: number): number {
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

/** Where the series changes sign, ascending. Between the roots of its derivative it is monotone. */
export function seriesRoots(series: Float64Array): number[] {
  let swing = 0;
  let slopeSwing = 0;
  for (let k = 1; k < series.length; k++) {
    swing += Math.abs(series[k]);
    if (k > 1) slopeSwing += k * k * Math.abs(series[k]);
  }
  const roots: number[] = [];
  if (Math.abs(series[0]) >= swing) return roots;
  if (series.length === 2) return [-series[0] / series[1]];
  const ends = Math.abs(series[1]) > slopeSwing ? [] : seriesRoots(derivativeOf(series));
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

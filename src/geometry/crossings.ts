// How two zero sets lie to each other in a region, and the curve along which they cross in 3D.
import { chebyshevInterpolation, evaluateSeries, seriesRoots, zeros } from './chebyshev.js';
import { Polynomial } from './polynomial.js';
import { best, coordinateAt } from './region.js';
import { slackOf } from './signs.js';

const AXES = [0, 1, 2];
/** Zero sets that are closer than this share of the region are one. */
const SAME = 1e-10;
/** The crossing's direction along an axis may vary by this factor, for the curve to be a graph over that axis. */
const MOST_TURN = 4;
/** A search for the narrowest gap samples this many lines per axis, and then halves its window so often. */
const GAP_LINES = 5;
const GAP_ROUNDS = 22;

/** By how much b may miss zero on the zero set of a, although their level sets share it. */
function doubtOf(a: Polynomial, b: Polynomial): number {
  const share = (p: Polynomial): number => (slackOf(p) + 3 * p.origin.error) / p.swing;
  return (SAME + share(a) + share(b)) * b.swing;
}

/** b − λ a for the λ that cancels most of it. It vanishes wherever both do. */
function smallestDifference(a: Polynomial, b: Polynomial): { rest: Polynomial; factor: number } {
  const product = (p: Polynomial): number =>
    AXES.reduce((sum, axis) => sum + a.slope(axis) * p.slope(axis), 0);
  const factor = product(b) / product(a);
  return { rest: b.combined(1, a, -factor), factor };
}

/** Whether bounds prove that the zero sets do not meet. */
export function areApart(a: Polynomial, b: Polynomial): boolean {
  if (!smallestDifference(a, b).rest.mayVanish) return true;
  return AXES.some((axis) => a.slope(axis) !== 0 && !b.combined(a.slope(axis), a, -b.slope(axis)).mayVanish);
}

export interface Gap {
  /** The zero sets are one, or stay apart, or touch at `place` in [−1, 1]³, or cross. */
  readonly kind: 'same' | 'apart' | 'touching' | 'crossing';
  readonly place?: readonly number[];
}

/** Follows b over the zero set of a, to where it comes closest to changing sign. */
export function narrowestGap(a: Polynomial, b: Polynomial, dimension: number, rounds = GAP_ROUNDS): Gap {
  const { region } = a;
  const slack = doubtOf(a, b);
  const point = new Float64Array(3);
  let [low, high, radius] = [Infinity, -Infinity, 1];
  let [lowest, highest] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  const sampleAlong = (axis: number, centre: readonly number[]): void => {
    const others = AXES.filter((other) => other !== axis && other < dimension);
    for (let line = 0; line < GAP_LINES ** others.length; line++) {
      const place = [0, 0, 0];
      others.forEach((along, digit) => {
        const step = (2 * (Math.floor(line / GAP_LINES ** digit) % GAP_LINES)) / (GAP_LINES - 1) - 1;
        place[along] = Math.max(-1, Math.min(1, centre[along] + radius * step));
        point[along] = coordinateAt(region, along, place[along]);
      });
      for (const t of seriesRoots(a.line(axis, point))) {
        const value = evaluateSeries(b.line(axis, point), t);
        if (value < low) [low, lowest] = [value, place.with(axis, t)];
        if (value > high) [high, highest] = [value, place.with(axis, t)];
      }
    }
  };
  for (let round = 0, centre = lowest; round < rounds; round++, radius /= 2) {
    // Only lines along every axis find the whole rim of the zero set, where the gap is often narrowest.
    for (const axis of AXES) if (a.counts[axis] > 1) sampleAlong(axis, centre);
    // With no sample on the zero set, or one, nothing is known.
    if (!(low < high || Math.abs(low) <= slack) || (low < -slack && high > slack))
      return { kind: 'crossing' };
    if (Math.max(-low, high) <= slack) return { kind: 'same' };
    centre = high > slack ? lowest : highest;
    // The gap is close to a parabola, so a narrower window cannot lower it by more than this.
    if (Math.min(Math.abs(low), Math.abs(high)) > (high - low) * radius + slack) break;
  }
  const place = high > slack ? lowest : highest;
  return Math.min(Math.abs(low), Math.abs(high)) <= slack ? { kind: 'touching', place } : { kind: 'apart' };
}

/** 1 if two polynomials have one zero set and the same signs, −1 if they have opposite signs, and else 0. */
export function coincidence(a: Polynomial, b: Polynomial, dimension: number): number {
  if (a.linearSwing === 0 || a.nonlinearity > 1 || b.nonlinearity > 1) return 0;
  const { rest, factor } = smallestDifference(a, b);
  const size = Math.abs(rest.coefficients[0]) + rest.swing;
  if (size <= doubtOf(a, b)) return Math.sign(factor);
  // Different functions may share a curved zero set, as r − R and r² − R² do.
  if (size > 4 * (a.nonlinearity + b.nonlinearity) * b.swing) return 0;
  const axis = best(AXES, (k) => Math.abs(a.slope(k)));
  return narrowestGap(a, b, dimension, 1).kind === 'same' && seenTwice(a, axis) ? Math.sign(factor) : 0;
}

/** Whether a zero set fills enough of its region for the first round of that search to mean anything. */
function seenTwice(a: Polynomial, axis: number): boolean {
  return Math.abs(a.coefficients[0]) < a.linearSwing - Math.abs(a.slope(axis)) / 2;
}

/**
 * Per axis, how far the direction of the crossing, ∇a × ∇b, keeps from being across it: the least of its component
 * over the region, or 0 if that turns too much. In 2D the direction is that of z.
 */
export function crossingDirection(a: Polynomial, b: Polynomial, dimension: number): number[] {
  const { region } = a;
  const point = new Float64Array(3);
  const [lows, highs] = [AXES.map(() => Infinity), AXES.map(() => -Infinity)];
  for (let corner = 0; corner < 1 << dimension; corner++) {
    for (const axis of AXES) point[axis] = coordinateAt(region, axis, 2 * ((corner >> axis) & 1) - 1);
    const [m, n] = [a, b].map((p) => AXES.map((axis) => p.derivative(axis).at(point) * region.width[axis]));
    for (const axis of AXES) {
      const component = m[(axis + 1) % 3] * n[(axis + 2) % 3] - m[(axis + 2) % 3] * n[(axis + 1) % 3];
      lows[axis] = Math.min(lows[axis], component);
      highs[axis] = Math.max(highs[axis], component);
    }
  }
  const floor = SAME * a.swing * b.swing;
  return AXES.map((axis) => {
    const [least, most] = lows[axis] > 0 ? [lows[axis], highs[axis]] : [-highs[axis], -lows[axis]];
    return least > floor && most <= MOST_TURN * least ? least : 0;
  });
}

/** The curve may leave the region by this many half-widths and still be followed. */
const FARTHEST = 5;

/** Moves `point` along two axes onto both zero sets by Newton's method. Returns whether that worked. */
function moveOntoBoth(
  a: Polynomial,
  b: Polynomial,
  first: number,
  second: number,
  point: Float64Array,
): boolean {
  const { lower, width } = a.region;
  const isNear = (axis: number): boolean =>
    Math.abs((2 * (point[axis] - lower[axis])) / width[axis] - 1) < FARTHEST;
  for (let step = 0; step < 12; step++) {
    const [f, g] = [a.at(point), b.at(point)];
    const [f1, f2] = [a.derivative(first).at(point), a.derivative(second).at(point)];
    const [g1, g2] = [b.derivative(first).at(point), b.derivative(second).at(point)];
    const determinant = f1 * g2 - f2 * g1;
    const [move1, move2] = [(f * g2 - g * f2) / determinant, (g * f1 - f * g1) / determinant];
    point[first] -= move1;
    point[second] -= move2;
    if (!isNear(first) || !isNear(second)) return false;
    if (Math.abs(move1) < 1e-6 * width[first] && Math.abs(move2) < 1e-6 * width[second]) return true;
  }
  return false;
}

/**
 * A polynomial that vanishes on the shadow that the crossing casts along `axis`, where it is a graph over `along`.
 * Undefined if none matches the curve to `tolerance`, in half-widths of the region.
 */
export function shadowOfCrossing(
  a: Polynomial,
  b: Polynomial,
  axis: number,
  along: number,
  tolerance: number,
): Polynomial | undefined {
  const { region } = a;
  const across = 3 - axis - along;
  for (const count of [7, 13]) {
    const { nodes } = chebyshevInterpolation(count);
    const heights = zeros(count);
    for (const direction of [1, -1]) {
      const point = Float64Array.from(AXES, (k) => coordinateAt(region, k, 0));
      for (let node = count >> 1; node >= 0 && node < count; node += direction) {
        point[along] = coordinateAt(region, along, nodes[node]);
        if (!moveOntoBoth(a, b, axis, across, point)) return undefined;
        heights[node] = (2 * (point[across] - region.lower[across])) / region.width[across] - 1;
      }
    }
    const series = Polynomial.coefficientsFrom([count, 1, 1], heights);
    if (Math.abs(series[count - 1]) + Math.abs(series[count - 2]) > tolerance) continue;
    const counts = AXES.map((k) => (k === along ? count : k === across ? 2 : 1));
    const coefficients = zeros(2 * count);
    series.forEach((value, k) => (coefficients[along < across ? k : 2 * k] = -value));
    coefficients[along < across ? count : 1] = 1;
    return new Polynomial(region, counts, coefficients, { source: series, noise: 1e-13, error: 0 }).chopped(
      1e-13,
    );
  }
  return undefined;
}

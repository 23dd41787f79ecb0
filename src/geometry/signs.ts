// Whether a polynomial keeps its sign on its region.
import { differentiate, evaluateSeries, seriesRoots } from './chebyshev.js';
import type { Polynomial } from './polynomial.js';
import { best, coordinateAt } from './region.js';

const AXES = [0, 1, 2];
/** Values within this multiple of the noise count as zero, which puts a zero set that grazes a face onto it. */
const SNAP = 16;
const DESCENT_ROUNDS = 8;
/** By the number of axes: the numbers of a region's corners and of the centres of its edges and faces. */
const STARTS = [1, 3, 9, 27].map((length) => Array.from({ length }, (_, start) => start));

export const slackOf = ({ origin }: Polynomial): number => SNAP * origin.noise;

/** Whether its slope along an axis keeps one sign, though it may touch zero. */
export function isMonotone(polynomial: Polynomial, axis: number): boolean {
  const { coefficients, swing } = polynomial.derivative(axis);
  return swing - Math.abs(coefficients[0]) <= slackOf(polynomial) / polynomial.region.width[axis];
}

/** The least of sign · polynomial that a descent along the axes finds, from the corners and the centre of a face. */
function leastByDescent(polynomial: Polynomial, sign: number): number {
  const { region, counts } = polynomial;
  const axes = AXES.filter((axis) => counts[axis] > 1);
  const point = new Float64Array(3);
  const moveTo = (start: number): Float64Array => {
    for (let axis = 0, rest = start; axis < 3; axis++) {
      point[axis] = coordinateAt(region, axis, counts[axis] > 1 ? (rest % 3) - 1 : -1);
      if (counts[axis] > 1) rest = Math.floor(rest / 3);
    }
    return point;
  };
  moveTo(best(STARTS[axes.length], (start) => -sign * polynomial.at(moveTo(start))));
  for (let round = 0; round < (axes.length > 1 ? DESCENT_ROUNDS : 1); round++) {
    let hasMoved = false;
    for (const axis of axes) {
      const series = polynomial.line(axis, point);
      const t = best(
        [-1, 1, ...seriesRoots(differentiate(series))],
        (at) => -sign * evaluateSeries(series, at),
      );
      hasMoved ||= point[axis] !== coordinateAt(region, axis, t);
      point[axis] = coordinateAt(region, axis, t);
    }
    if (!hasMoved) break;
  }
  return sign * polynomial.at(point);
}

/** Whether sign · polynomial is nowhere below −slack. Where it is monotone, its least value lies on a face. */
function staysAbove(polynomial: Polynomial, sign: number, slack: number, isFace: boolean): boolean {
  if (sign * polynomial.coefficients[0] - polynomial.swing >= -slack) return true;
  const axis = AXES.find((k) => polynomial.counts[k] > 1 && isMonotone(polynomial, k));
  if (axis === undefined) return isFace && leastByDescent(polynomial, sign) >= -slack;
  const end = coordinateAt(polynomial.region, axis, sign * polynomial.slope(axis) > 0 ? -1 : 1);
  return staysAbove(polynomial.restricted(axis, end), sign, slack, true);
}

const corner = new Float64Array(3);

/** Whether it is clearly positive at one corner of its region, and clearly negative at another. */
export function differsAtCorners(polynomial: Polynomial): boolean {
  const clear = 1e-3 * polynomial.swing;
  let signs = 0;
  for (let index = 0; index < 8; index++) {
    if (AXES.some((axis) => index & (1 << axis) && polynomial.counts[axis] === 1)) continue;
    for (const axis of AXES)
      corner[axis] = coordinateAt(polynomial.region, axis, index & (1 << axis) ? 1 : -1);
    const value = polynomial.at(corner);
    signs |= value > clear ? 1 : value < -clear ? 2 : 0;
  }
  return signs === 3;
}

/** The sign that a polynomial keeps on its region, but for touching zero; or else 0. On a face, a search may stand in for proof. */
export function signOf(polynomial: Polynomial, isFace = false): number {
  const { 0: centre } = polynomial.coefficients;
  const sign = centre < 0 ? -1 : 1;
  const slack = slackOf(polynomial);
  if (Math.abs(centre) - polynomial.swing >= -slack) return sign;
  for (let axis = 0; axis < 3; axis++)
    corner[axis] = coordinateAt(polynomial.region, axis, sign * polynomial.slope(axis) > 0 ? -1 : 1);
  return sign * polynomial.at(corner) >= -slack && staysAbove(polynomial, sign, slack, isFace) ? sign : 0;
}

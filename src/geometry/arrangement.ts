// Whether the zero sets in a region are simple enough to integrate over, and along which axes.
import { differentiate, evaluateSeries, seriesRoots } from './chebyshev.js';
import { areApart, crossingDirection, narrowestGap, shadowOfCrossing } from './crossings.js';
import { axisToHalve, distortion, MOST_DISTORTION } from './height-function.js';
import type { Polynomial } from './polynomial.js';
import { best, coordinateAt, splitAt, type Region, type Split } from './region.js';
import { isMonotone, slackOf } from './signs.js';

/** A plane whose slope along the lines is below this share of its steepest gets lines of its own. */
const LEAST_SLOPE = 0.3;
/** A crossing may be misplaced by this area, relative to a face of the cell. */
const MISPLACED_AREA = 1e-9;

/** One family of parallel lines. The first integrates the volume. */
export interface LineFamily {
  readonly axis: number;
  /** The zero sets that these lines integrate over, as a bit mask. */
  readonly surfaces: number;
  /** In 3D: they vanish where those cross other zero sets, seen along the lines. */
  readonly shadows: Polynomial[];
}

export interface Setting {
  readonly region: Region;
  readonly axes: readonly number[];
  readonly cellWidth: number;
  /** The region's longest side, relative to the cell's. */
  readonly size: number;
}

const isCurved = (polynomial: Polynomial): boolean => polynomial.nonlinearity > 0;

function longestSide(polynomials: readonly Polynomial[], { region, axes }: Setting): Split {
  return {
    axis: best(axes, (axis) => (polynomials.some(({ counts }) => counts[axis] > 1) ? region.width[axis] : 0)),
  };
}

/** A zero set that comes back to an edge of the region may part what lies beside it in two. The cut goes between those. */
function cutAtTurn(polynomial: Polynomial, { region, axes, cellWidth }: Setting): Split | undefined {
  const point = new Float64Array(3);
  for (const axis of axes) {
    if (polynomial.counts[axis] < 3 || isMonotone(polynomial, axis)) continue;
    const others = axes.filter((other) => other !== axis);
    for (let edge = 0; edge < 1 << others.length; edge++) {
      others.forEach(
        (other, bit) => (point[other] = coordinateAt(region, other, 2 * ((edge >> bit) & 1) - 1)),
      );
      const series = polynomial.line(axis, point);
      const turns = [-1, ...seriesRoots(differentiate(series)), 1];
      const values = turns.map((t) => evaluateSeries(series, t));
      const slack = slackOf(polynomial);
      for (let turn = 1; turn < turns.length - 1; turn++) {
        const sign = Math.sign(values[turn - 1] - values[turn]);
        const dips =
          sign * values[turn] <= slack && sign * values[turn - 1] > slack && sign * values[turn + 1] > slack;
        const split = dips && splitAt(region, axis, turns[turn], cellWidth);
        if (split) return split;
      }
    }
  }
  return undefined;
}

/** The factor settles ties alike for planes that differ by rounding. */
const steepness = (polynomial: Polynomial, axis: number): number =>
  (Math.abs(polynomial.slope(axis)) * (1 + axis / 97)) / polynomial.linearSwing;

function ownAxis(polynomial: Polynomial, axes: readonly number[]): number {
  if (!isCurved(polynomial)) return best(axes, (axis) => steepness(polynomial, axis));
  return best(axes, (axis) =>
    polynomial.counts[axis] > 1
      ? 0.3 * steepness(polynomial, axis) - distortion(polynomial, axis)
      : -Infinity,
  );
}

/** Along the first family every zero set is a height function, or else parallel to the lines. */
function familiesFor(
  polynomials: readonly Polynomial[],
  own: readonly number[],
  axes: readonly number[],
): LineFamily[] | undefined {
  const worst = (axis: number): number =>
    polynomials.reduce((most, p) => Math.max(most, distortion(p, axis)), 0);
  const least = (axis: number): number =>
    polynomials.reduce((low, p) => Math.min(low, p.counts[axis] > 1 ? steepness(p, axis) : 0.1), 1);
  const first = polynomials.length === 1 ? own[0] : best(axes, (axis) => 0.01 * least(axis) - worst(axis));
  if (worst(first) > MOST_DISTORTION) return undefined;
  const masks = [0, 0, 0];
  polynomials.forEach((polynomial, index) => {
    const isSteep = steepness(polynomial, first) >= LEAST_SLOPE * steepness(polynomial, own[index]);
    masks[isSteep ? first : own[index]] |= 1 << index;
  });
  return [first, ...axes.filter((axis) => axis !== first && masks[axis] !== 0)].map((axis) => ({
    axis,
    surfaces: masks[axis],
    shadows: [],
  }));
}

/** Adds the shadows of a pair's crossing to the families. Returns a cut if the pair may cross twice, or its curve bends too much. */
function addCrossing(
  polynomials: readonly Polynomial[],
  i: number,
  j: number,
  families: LineFamily[],
  setting: Setting,
): Split | undefined {
  const { region, axes, cellWidth, size } = setting;
  const [a, b] = [polynomials[i], polynomials[j]];
  if (areApart(a, b)) return undefined;
  const affected = families.filter(
    ({ axis, surfaces }, index) =>
      axes.length === 3 &&
      (index === 0 || surfaces & ((1 << i) | (1 << j))) &&
      a.counts[axis] > 1 &&
      b.counts[axis] > 1,
  );
  if (!isCurved(a) && !isCurved(b)) {
    for (const { axis, shadows } of affected)
      shadows.push(
        a.combined(b.slope(axis), b, -a.slope(axis)).restricted(axis, coordinateAt(region, axis, 0)),
      );
    return undefined;
  }
  const direction = crossingDirection(a, b, axes.length);
  if (direction.some((component) => component > 0)) {
    const tolerance = Math.max(
      MISPLACED_AREA / size ** 2,
      (a.origin.error / a.swing + b.origin.error / b.swing) * 1e-2,
    );
    const found = affected.map(({ axis }) => {
      const along = best(axes, (other) => (other === axis ? -1 : direction[other]));
      return direction[along] > 0 ? shadowOfCrossing(a, b, axis, along, tolerance) : undefined;
    });
    if (found.every((shadow) => shadow !== undefined))
      return void found.forEach((shadow, index) => affected[index].shadows.push(shadow));
  }
  const height = ownAxis(a, axes);
  const { kind, place } = narrowestGap(a, b, axes.length);
  if (kind === 'crossing') return longestSide([a, b], setting);
  // Where they touch, what lies between them is pinched in two, if the contact runs right through the region.
  const varying = axes.filter((axis) => axis !== height && (a.counts[axis] > 1 || b.counts[axis] > 1));
  return place && varying.length === 1
    ? splitAt(region, varying[0], place[varying[0]], cellWidth)
    : undefined;
}

/** The families that integrate a region which these polynomials divide, or else where to cut it. Planes never need a cut. */
export function arrange(polynomials: readonly Polynomial[], setting: Setting): LineFamily[] | Split {
  const { axes } = setting;
  const own = polynomials.map((polynomial) => ownAxis(polynomial, axes));
  if (polynomials.some((polynomial, index) => distortion(polynomial, own[index]) > MOST_DISTORTION))
    return { axis: axisToHalve(polynomials, setting.region, axes) };
  for (const polynomial of polynomials) {
    const split = isCurved(polynomial) && cutAtTurn(polynomial, setting);
    if (split) return split;
  }
  const families = familiesFor(polynomials, own, axes);
  if (!families) return longestSide(polynomials, setting);
  for (let i = 1; i < polynomials.length; i++) {
    for (let j = 0; j < i; j++) {
      const split = addCrossing(polynomials, i, j, families, setting);
      if (split) return split;
    }
  }
  return families;
}

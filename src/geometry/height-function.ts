// Saye's dimension reduction (SIAM J. Sci. Comput. 37(2), 2015). Along an axis in which a polynomial is monotone
// its zero set is a height function, so the integral along each line is smooth over the base, except where that
// zero set leaves the region or meets another. Those places are zero sets in the base: the same problem again.
import { gaussRule, type Rule1D } from '../basis/legendre.js';
import {
  chebyshevInterpolation,
  differentiate,
  evaluateSeries,
  nearestRoot,
  seriesRoots,
  zeros,
} from './chebyshev.js';
import { Polynomial } from './polynomial.js';
import { best, coordinateAt, parts, type Region } from './region.js';
import { differsAtCorners, signOf, slackOf } from './signs.js';

/** The most that a height function may be distorted for Gauss quadrature to converge quickly. */
export const MOST_DISTORTION = 0.5;
/** Subdivision of a base stops when it has this many parts open, or after this many rounds. */
const MOST_OPEN_PARTS = 24;
const MOST_ROUNDS = 36;
/** A shorter interval of [−1, 1] is rounding. */
const LEAST_INTERVAL = 1e-14;
/** The crossings of two curves are found from so many points along one. */
const CROSSING_NODES = 7;

/**
 * The 1D rule for an interval of a base, given the distortion of the height functions above it, the share of the
 * region that they cross over it, and how often the base has been halved around it.
 */
export type RuleFor = (distortion: number, share: number, halvings: number) => Rule1D;

/** A small part of a base hardly counts, so it makes do with a point less after each so many halvings. */
const HALVINGS_PER_POINT = 3;

/** A base rule with `points` points for planes, and more for curved zero sets. */
export function gaussRules(points: number): RuleFor {
  return (distortion, _, halvings) => {
    const count =
      points +
      1 +
      16 * Math.max(0, Math.min(distortion, MOST_DISTORTION) - 0.1) -
      2 * Math.floor(halvings / (2 * HALVINGS_PER_POINT));
    // An even count keeps the nodes off the middle, where a symmetric zero set may just touch a face.
    return gaussRule(Math.max(2, 2 * Math.floor(count / 2)));
  };
}

/**
 * Rules with fewer points, for a subcell of this `size` relative to its cell. `perDistortion` is how many more points a
 * distortion of 1 earns: 6 leaves errors of up to about 1e-5 of the subcell, and 15 of about 1e-8.
 */
export function leanRules(points: number, size: number, perDistortion: number): RuleFor {
  return (distortion, share, halvings) => {
    const length = share * size;
    const forLength =
      length > 0.5 ? points + 1 : Math.ceil(points * (length > 0.15 ? 1 : length > 0.01 ? 2 / 3 : 1 / 3));
    const forBend = Math.floor(perDistortion * Math.min(distortion, MOST_DISTORTION) * Math.sqrt(share));
    return gaussRule(Math.max(2, forLength + forBend - Math.floor(halvings / HALVINGS_PER_POINT)));
  };
}

/** By what factor the zero sets move farther along `axis` than the point below them does, if that is over 1. */
function steepness(polynomials: readonly Polynomial[], axis: number): number {
  let most = 1;
  for (const polynomial of polynomials) {
    if (polynomial.counts[axis] === 1 || polynomial.nonlinearity === 0) continue;
    const across = Math.max(
      Math.abs(polynomial.slope((axis + 1) % 3)),
      Math.abs(polynomial.slope((axis + 2) % 3)),
    );
    most = Math.max(most, across / Math.abs(polynomial.slope(axis)) || 1);
  }
  return most;
}

/** 0 for a plane; 1 or more if the zero set is no height function along `axis`. */
export function distortion(polynomial: Polynomial, axis: number): number {
  const { nonlinearity } = polynomial;
  if (polynomial.counts[axis] === 1 || nonlinearity === 0) return 0;
  const { coefficients, swing } = polynomial.derivative(axis);
  return Math.max((2 * swing) / (Math.abs(coefficients[0]) + swing), nonlinearity) || 0;
}

function mostDistortion(polynomials: readonly Polynomial[], axis: number): number {
  let most = 0;
  for (const polynomial of polynomials) most = Math.max(most, distortion(polynomial, axis));
  return most;
}

/** The axis whose halving does most to straighten the polynomials. Of two that do as much, the longer. */
export function axisToHalve(
  polynomials: readonly Polynomial[],
  { width }: Region,
  axes: readonly number[],
): number {
  const bend = (polynomial: Polynomial, axis: number): number =>
    polynomial.weigh((i, j, k) => (i + j + k > 1 ? (axis === 0 ? i : axis === 1 ? j : k) ** 2 : 0)) /
    polynomial.swing;
  return best(
    axes,
    (axis) =>
      Math.sqrt(width[axis]) * polynomials.reduce((sum, polynomial) => sum + bend(polynomial, axis), 0),
  );
}

export interface Integration {
  /** The zero sets whose places along the lines must be smooth. */
  readonly polynomials: readonly Polynomial[];
  /** Further ones, which matter only where they cross those. */
  readonly others?: readonly Polynomial[];
  readonly region: Region;
  /** The axes to integrate over. */
  readonly axes: readonly number[];
  /** Whether zero sets may cross. The two ends of one height function never do. */
  readonly mayCross: boolean;
}

/** Receives each line through the reduction's `point`: its part of the region, its axis, and its weight. */
export type LineVisitor = (
  polynomials: readonly Polynomial[],
  region: Region,
  axis: number,
  weight: number,
) => void;

/** Is told of each smooth interval of a base, from one t in [−1, 1] to another. `depth` is 0 for the outermost axis. */
export type IntervalVisitor = (
  depth: number,
  polynomials: readonly Polynomial[],
  region: Region,
  axis: number,
  from: number,
  to: number,
) => void;

/** Reduces integrals over regions that zero sets divide to integrals along lines. */
export class LineReduction {
  readonly point = new Float64Array(3);
  /** In 3D, the axis along which the point moves least often. */
  slowest = 2;
  private halvings = 0;

  constructor(
    private readonly ruleFor: RuleFor,
    /** Whether it is enough to meet every part, however roughly its measure comes out. */
    private readonly isRough = false,
    private readonly onInterval?: IntervalVisitor,
  ) {}

  /** Subdivides until each part has an axis for all its polynomials. */
  lines(problem: Integration, visit: LineVisitor, inherited = 0, steep = 1): void {
    const { axes, mayCross } = problem;
    let open = [problem];
    for (let round = 0; open.length > 0; round++) {
      const giveUp = open.length > MOST_OPEN_PARTS || round === MOST_ROUNDS;
      const next: Integration[] = [];
      for (const { region, polynomials: all } of open) {
        const polynomials = [];
        for (const whole of all) {
          const polynomial = whole.on(region);
          // A zero set that only touches would be halved around for ever.
          if (polynomial.mayVanish && (round < 2 || signOf(polynomial, true) === 0))
            polynomials.push(polynomial);
        }
        if (axes.length === 1) return visit(polynomials, region, axes[0], 1);
        const [first, second] = [mostDistortion(polynomials, axes[0]), mostDistortion(polynomials, axes[1])];
        const least = Math.min(first, second);
        this.halvings = round;
        if (
          least <= MOST_DISTORTION ||
          giveUp ||
          (this.isRough && !mayCross && round > 1 && polynomials.every(differsAtCorners))
        )
          this.linesAlong(
            { polynomials, region, axes, mayCross },
            axes[second < first ? 1 : 0],
            visit,
            Math.max(inherited, least),
            [],
            steep,
          );
        else
          for (const half of parts(region, { axis: axisToHalve(polynomials, region, axes) }))
            next.push({ polynomials, region: half, axes, mayCross });
      }
      open = next;
    }
  }

  /** The polynomials must be series on the problem's region. `shadows` are further zero sets in the base. */
  linesAlong(
    problem: Integration,
    axis: number,
    visit: LineVisitor,
    distorted: number,
    shadows: readonly Polynomial[] = [],
    steepAbove = 1,
  ): void {
    const { polynomials, region, axes, mayCross } = problem;
    const steep = Math.max(steepAbove, steepness(polynomials, axis));
    const breaks = shadows.slice();
    for (const polynomial of polynomials) {
      breaks.push(polynomial.restricted(axis, region.lower[axis]));
      if (polynomial.counts[axis] > 1)
        breaks.push(polynomial.restricted(axis, region.lower[axis] + region.width[axis]));
    }
    for (const other of problem.others ?? []) if (other.counts[axis] === 1) breaks.push(other);
    const onBaseLine: LineVisitor = (active, part, along, weight) => {
      let bent = distorted;
      const ends = [-1, 1];
      for (const polynomial of active) {
        bent = Math.max(bent, polynomial.nonlinearity);
        for (const root of seriesRoots(polynomial.line(along, this.point))) insert(ends, root);
      }
      if (axes.length === 2 && mayCross) this.addCrossings(problem, axis, along, ends);
      if (axes.length === 3) this.slowest = 3 - axis - along;
      for (let end = 1; end < ends.length; end++) {
        if (ends[end] - ends[end - 1] <= LEAST_INTERVAL) continue;
        const { points, weights } = this.ruleFor(
          bent,
          Math.min(1, (steep * (ends[end] - ends[end - 1])) / 2),
          this.halvings,
        );
        const lower = coordinateAt(part, along, ends[end - 1]);
        const width = (part.width[along] * (ends[end] - ends[end - 1])) / 2;
        this.onInterval?.(axes.length - 2, active, part, along, ends[end - 1], ends[end]);
        for (let q = 0; q < points.length; q++) {
          this.point[along] = lower + width * points[q];
          visit(polynomials, region, axis, weight * width * weights[q]);
        }
      }
    };
    this.lines(
      { polynomials: breaks, region, axes: axes.filter((other) => other !== axis), mayCross },
      onBaseLine,
      distorted,
      steep,
    );
  }

  /** In a plane, adds the places `along` the base at which two curves cross. Between the `ends` no curve enters or leaves. */
  private addCrossings(
    { polynomials, others = [], region }: Integration,
    axis: number,
    along: number,
    ends: number[],
  ): void {
    const { point } = this;
    const curves = polynomials.filter(({ counts }) => counts[axis] > 1);
    const all = [...curves, ...others.filter(({ counts }) => counts[axis] > 1)];
    const found: number[] = [];
    for (let end = 1; end < ends.length; end++) {
      const [middle, radius] = [(ends[end] + ends[end - 1]) / 2, (ends[end] - ends[end - 1]) / 2];
      const lineOf = (curve: Polynomial, t: number): number[] => {
        point[along] = coordinateAt(region, along, middle + radius * t);
        return curve.line(axis, point);
      };
      const present =
        radius > LEAST_INTERVAL
          ? all.filter(
              (curve, index) => index >= curves.length || seriesRoots(lineOf(curve, 0.07)).length > 0,
            )
          : [];
      present.forEach((curve, index) => {
        if (!curves.includes(curve)) return;
        for (const other of present.slice(index + 1)) {
          const gap = (t: number): number => evaluateSeries(lineOf(other, t), nearestRoot(lineOf(curve, t)));
          const count = curve.nonlinearity + other.nonlinearity > 0 ? CROSSING_NODES : 2;
          for (const t of rootsOf(gap, count, slackOf(other))) found.push(middle + radius * t);
        }
      });
    }
    for (const t of found) insert(ends, t);
  }
}

function insert(sorted: number[], value: number): void {
  let at = sorted.length;
  for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
  sorted[at] = value;
}

/** Where a smooth function on [−1, 1] changes sign: the roots of its interpolant, polished. It has none if it is all noise. */
function rootsOf(f: (t: number) => number, count: number, noise: number): number[] {
  const values = zeros(count);
  chebyshevInterpolation(count).nodes.forEach((t, node) => (values[node] = f(t)));
  if (values.every((value) => Math.abs(value) <= noise)) return [];
  const series = Polynomial.coefficientsFrom([count, 1, 1], values) as number[];
  const roots = seriesRoots(series);
  if (count === 2 || roots.length === 0) return roots;
  const slope = differentiate(series);
  return roots.map((t) => {
    for (let step = 0, move = 1; step < 8 && Math.abs(move) > 1e-14; step++) {
      move = f(t) / evaluateSeries(slope, t);
      if (!(Math.abs(move) < 0.1 && Math.abs(t - move) < 1)) break;
      t -= move;
    }
    return t;
  });
}

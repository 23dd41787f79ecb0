// Saye's dimension reduction (SIAM J. Sci. Comput. 37(2), 2015). Along an axis in which a polynomial is monotone
// its zero set is a height function, so the integral along each line is smooth over the base, except where that
// zero set leaves the region or meets another. Those places are zero sets in the base: the same problem again.
import { gaussRule, type Rule1D } from '../basis/legendre.js';
import { seriesRoots } from './chebyshev.js';
import type { Polynomial } from './polynomial.js';
import { best, halves, type Region } from './region.js';

/** The most that a height function may be distorted for Gauss quadrature to converge quickly. */
export const MOST_DISTORTION = 0.5;
/** Subdivision of a base stops when it has this many parts open, or after this many rounds. */
const MOST_OPEN_PARTS = 24;
const MOST_ROUNDS = 36;

/** The 1D rule for a base, given the distortion of the height functions above it. */
export type RuleFor = (distortion: number) => Rule1D;

/** A base rule with `points` points for planes, and more for curved zero sets. */
export function gaussRules(points: number): RuleFor {
  // An even count keeps the nodes off the middle, where a symmetric zero set may just touch a face.
  return (distortion) =>
    gaussRule(
      2 * Math.floor(points / 2 + 0.5 + 8 * Math.max(0, Math.min(distortion, MOST_DISTORTION) - 0.1)),
    );
}

/** The size of the terms beyond the linear ones, relative to those. */
export function nonlinearity(polynomial: Polynomial): number {
  const linear =
    Math.abs(polynomial.slope(0)) + Math.abs(polynomial.slope(1)) + Math.abs(polynomial.slope(2));
  const [low, high] = polynomial.range;
  return high > low ? Math.max(0, (high - low) / 2 - linear) / linear : 0;
}

/** 0 for a plane; 1 or more if the zero set is no height function along `axis`. */
export function distortion(polynomial: Polynomial, axis: number): number {
  if (polynomial.counts[axis] === 1) return 0;
  const [low, high] = polynomial.derivative(axis).range;
  return Math.max((high - low) / Math.max(-low, high), nonlinearity(polynomial)) || 0;
}

/** The axis whose halving does most to straighten the polynomials. */
export function axisToHalve(polynomials: readonly Polynomial[], axes: readonly number[]): number {
  return best(axes, (axis) =>
    polynomials.reduce((sum, polynomial) => {
      const [low, high] = polynomial.range;
      return (
        sum +
        polynomial.weigh((...index) => (index[0] + index[1] + index[2] > 1 ? index[axis] ** 2 : 0)) /
          (high - low)
      );
    }, 0),
  );
}

/** A polynomial that vanishes where both do, and hardly depends on `axis`; null if their zero sets do not cross. */
export function crossing(a: Polynomial, b: Polynomial, axis: number): Polynomial | null {
  if (a.counts[axis] === 1 || b.counts[axis] === 1) return null;
  const size = (p: Polynomial, q: Polynomial): number => Math.abs(q.slope(axis)) * (p.range[1] - p.range[0]);
  const difference = a
    .combined(b.slope(axis), b, -a.slope(axis))
    .chopped(1e-12 * Math.max(size(a, b), size(b, a)));
  return changesSign(difference) ? difference : null;
}

function changesSign({ range: [low, high] }: Polynomial): boolean {
  return low < 0 && high > 0;
}

export interface Integration {
  readonly polynomials: readonly Polynomial[];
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

/** Reduces integrals over regions that zero sets divide to integrals along lines. */
export class LineReduction {
  readonly point = new Float64Array(3);

  constructor(private readonly ruleFor: RuleFor) {}

  /** Subdivides until each part has an axis for all its polynomials. */
  lines(problem: Integration, visit: LineVisitor, inherited = 0): void {
    const { axes } = problem;
    let open = [problem];
    for (let round = 0; open.length > 0; round++) {
      const giveUp = open.length > MOST_OPEN_PARTS || round === MOST_ROUNDS;
      open = open.flatMap(({ region, polynomials: all, mayCross }) => {
        const polynomials = all.map((polynomial) => polynomial.on(region)).filter(changesSign);
        const part = { region, polynomials, axes, mayCross };
        if (axes.length === 1) {
          visit(polynomials, region, axes[0], 1);
          return [];
        }
        const distortions = axes.map((axis) =>
          Math.max(0, ...polynomials.map((polynomial) => distortion(polynomial, axis))),
        );
        const least = Math.min(...distortions);
        if (least > MOST_DISTORTION && !giveUp)
          return halves(region, axisToHalve(polynomials, axes)).map((half) => ({ ...part, region: half }));
        this.linesAlong(part, axes[distortions.indexOf(least)], visit, Math.max(inherited, least));
        return [];
      });
    }
  }

  /** The polynomials must be series on the problem's region. */
  linesAlong(
    { polynomials, region, axes, mayCross }: Integration,
    axis: number,
    visit: LineVisitor,
    distorted: number,
  ): void {
    const [start, length] = [region.lower[axis], region.width[axis]];
    const breaks = polynomials.flatMap((polynomial, index) => {
      if (polynomial.counts[axis] === 1) return [polynomial];
      const crossings = mayCross
        ? polynomials.slice(0, index).map((other) => crossing(polynomial, other, axis))
        : [];
      return [
        polynomial.restricted(axis, start),
        polynomial.restricted(axis, start + length),
        ...crossings.flatMap((found) => found?.restricted(axis, start + length / 2) ?? []),
      ];
    });
    const base = { polynomials: breaks, region, axes: axes.filter((other) => other !== axis), mayCross };
    const onBaseLine: LineVisitor = (active, part, along, weight) => {
      const { points, weights } = this.ruleFor(
        Math.max(distorted, ...active.map((polynomial) => nonlinearity(polynomial))),
      );
      const ends = active
        .flatMap((polynomial) => seriesRoots(polynomial.line(along, this.point)))
        .sort((a, b) => a - b);
      let from = -1;
      for (const to of [...ends, 1]) {
        const width = (part.width[along] * (to - from)) / 2;
        const lower = part.lower[along] + (part.width[along] * (from + 1)) / 2;
        for (let q = 0; to - from > 1e-15 && q < points.length; q++) {
          this.point[along] = lower + width * points[q];
          visit(polynomials, region, axis, weight * width * weights[q]);
        }
        from = to;
      }
    };
    this.lines(base, onBaseLine, distorted);
  }
}

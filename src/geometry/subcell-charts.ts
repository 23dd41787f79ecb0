// The parts of a subcell as curved boxes, for drawing. They are the pieces over which the subcell's quadrature is smooth.
import { nearestRoot, seriesRoots } from './chebyshev.js';
import { LineReduction, type LineVisitor } from './height-function.js';
import type { Subcell } from './subcell.js';
import { problemOf } from './subcell-quadrature.js';
import type { Polynomial } from './polynomial.js';
import { coordinateAt, type Region } from './region.js';

/** Off the middle, where a symmetric zero set may just touch a line. */
const PROBE = 0.4629;
/** A part with a smaller share of its subcell comes from rounding. */
const LEAST_SHARE = 1e-11;

/** A fixed place, or a root of a polynomial, at `t` in [−1, 1] on the line that found it. */
interface SegmentEnd {
  readonly t: number;
  readonly polynomial?: Polynomial;
}

interface Span {
  readonly region: Region;
  readonly axis: number;
  readonly from: SegmentEnd;
  readonly to: SegmentEnd;
}

/** Moves `point` to the image of a point of the unit square or cube. */
export type Chart = (reference: ArrayLike<number>, point: Float64Array) => void;

function rootsOn(polynomials: readonly Polynomial[], axis: number, point: Float64Array): SegmentEnd[] {
  return polynomials.flatMap((polynomial) =>
    seriesRoots(polynomial.line(axis, point)).map((t) => ({ t, polynomial })),
  );
}

/** Visits one line in each smooth piece, and keeps the intervals in the bases that led to it. */
class TracingReduction extends LineReduction {
  readonly trail: Span[] = [];

  constructor() {
    super(() => ({ points: Float64Array.of(PROBE), weights: Float64Array.of(1) }));
  }

  protected override onInterval(
    depth: number,
    polynomials: readonly Polynomial[],
    region: Region,
    axis: number,
    from: number,
    to: number,
  ): void {
    const roots = depth > 0 ? rootsOn(polynomials, axis, this.point) : [];
    const endAt = (t: number): SegmentEnd => roots.find((root) => root.t === t) ?? { t };
    this.trail[depth] = { region, axis, from: endAt(from), to: endAt(to) };
  }
}

/** The same end, on the line through another point of the piece. */
function follow({ t, polynomial }: SegmentEnd, axis: number, point: Float64Array): number {
  return polynomial ? nearestRoot(polynomial.line(axis, point), t) : t;
}

function chartOf(spans: readonly Span[]): Chart {
  return (reference, point) => {
    for (const { region, axis, from, to } of spans) {
      const [start, end] = [follow(from, axis, point), follow(to, axis, point)];
      point[axis] = coordinateAt(region, axis, start + Math.max(0, end - start) * reference[axis]);
    }
  };
}

/** Charts that tile the subcell, each with the mask of the part that it lies in. */
export function subcellCharts(subcell: Subcell): { mask: number; chart: Chart }[] {
  const { polynomials, region, passes } = subcell;
  const least = LEAST_SHARE * region.width[0] * region.width[1] * region.width[2];
  const reduction = new TracingReduction();
  const { point, trail } = reduction;
  const charts: { mask: number; chart: Chart }[] = [];
  const visit: LineVisitor = (_, __, axis, baseMeasure) => {
    const ends = [{ t: -1 }, ...rootsOn(polynomials, axis, point).sort((a, b) => a.t - b.t), { t: 1 }];
    ends.slice(1).forEach((to, index) => {
      const from = ends[index];
      point[axis] = coordinateAt(region, axis, from.t + PROBE * (to.t - from.t));
      if ((baseMeasure * region.width[axis] * (to.t - from.t)) / 2 > least)
        charts.push({ mask: subcell.maskAt(point), chart: chartOf([...trail, { region, axis, from, to }]) });
    });
  };
  reduction.linesAlong(problemOf(subcell, passes[0]), passes[0].axis, visit, 0, passes[0].shadows);
  return charts;
}

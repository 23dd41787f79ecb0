// The parts of a subcell as curved boxes, for drawing. They are the pieces over which the subcell's quadrature is smooth.
import { nearestRoot, seriesRoots } from './chebyshev.js';
import { LineReduction, type IntervalVisitor, type LineVisitor } from './height-function.js';
import type { Subcell } from './subcell.js';
import { problemOf } from './subcell-quadrature.js';
import type { Polynomial } from './polynomial.js';
import { coordinateAt, type Region } from './region.js';

/** Off the middle, where a symmetric zero set may just touch a line. */
const PROBE = 0.4629;
const ONE_POINT = { points: Float64Array.of(PROBE), weights: Float64Array.of(1) };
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
  const { polynomials, region, families } = subcell;
  const least = LEAST_SHARE * region.width[0] * region.width[1] * region.width[2];
  // One line is visited in each smooth piece, and the trail has the intervals in the bases that led to it.
  const trail: Span[] = [];
  const keepInterval: IntervalVisitor = (depth, active, part, axis, from, to) => {
    const roots = depth > 0 ? rootsOn(active, axis, point) : [];
    const endAt = (t: number): SegmentEnd => roots.find((root) => root.t === t) ?? { t };
    trail[depth] = { region: part, axis, from: endAt(from), to: endAt(to) };
  };
  const reduction = new LineReduction(() => ONE_POINT, false, keepInterval);
  const { point } = reduction;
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
  reduction.linesAlong(problemOf(subcell, families[0]), families[0].axis, visit, 0, families[0].shadows);
  return charts;
}

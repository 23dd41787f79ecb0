// The parts of a subcell as curved boxes, for drawing. They are the pieces over which the subcell's quadrature is smooth.
import { evaluateSeries, seriesRoots } from './chebyshev.js';
import { LineReduction, type LineVisitor, type Integration } from './height-function.js';
import type { Subcell } from './subcell.js';
import type { Polynomial } from './polynomial.js';
import { best, type Region } from './region.js';

/** Off the middle, where a symmetric zero set may just touch a line. */
const PROBE = 0.4629;
/** A part with a smaller share of its subcell comes from rounding. */
const LEAST_SHARE = 1e-11;

interface Line {
  readonly polynomials: readonly Polynomial[];
  readonly region: Region;
  readonly axis: number;
}

/** A side of the region, or a root of a polynomial, at `t` in [−1, 1] on the line that found it. */
interface SegmentEnd {
  readonly t: number;
  readonly polynomial?: Polynomial;
}

interface Span {
  readonly line: Line;
  readonly from: SegmentEnd;
  readonly to: SegmentEnd;
}

/** Moves `point` to the image of a point of the unit square or cube. */
export type Chart = (reference: ArrayLike<number>, point: Float64Array) => void;

/** Visits one line in each smooth piece, and keeps the lines in the bases that led to it. */
class TracingReduction extends LineReduction {
  readonly trail: Line[] = [];

  constructor() {
    super(() => ({ points: Float64Array.of(PROBE), weights: Float64Array.of(1) }));
  }

  override lines(problem: Integration, visit: LineVisitor, inherited?: number): void {
    const trace: LineVisitor = (polynomials, region, axis, weight) => {
      this.trail[problem.axes.length - 1] = { polynomials, region, axis };
      visit(polynomials, region, axis, weight);
    };
    super.lines(problem, trace, inherited);
  }
}

function spansOf(line: Line, point: Float64Array): Span[] {
  const roots = line.polynomials.flatMap((polynomial) =>
    seriesRoots(polynomial.line(line.axis, point)).map((t) => ({ t, polynomial })),
  );
  const ends: SegmentEnd[] = [{ t: -1 }, ...roots.sort((a, b) => a.t - b.t), { t: 1 }];
  return ends.slice(1).map((to, index) => ({ line, from: ends[index], to }));
}

const coordinate = ({ region, axis }: Line, t: number): number =>
  region.lower[axis] + (region.width[axis] * (t + 1)) / 2;

/** The same end, on the line through another point of the piece. */
function follow({ t, polynomial }: SegmentEnd, axis: number, point: Float64Array): number {
  if (!polynomial) return t;
  const series = polynomial.line(axis, point);
  const roots = seriesRoots(series);
  if (roots.length > 0) return best(roots, (root) => -Math.abs(root - t));
  // On the rim of a piece the root is at a side of the region, and rounding may put it beyond.
  return best([-1, 1], (side) => -Math.abs(evaluateSeries(series, side)));
}

function chartOf(spans: readonly Span[]): Chart {
  return (reference, point) => {
    for (const { line, from, to } of spans) {
      const [start, end] = [follow(from, line.axis, point), follow(to, line.axis, point)];
      point[line.axis] = coordinate(line, start + Math.max(0, end - start) * reference[line.axis]);
    }
  };
}

/** Charts that tile the subcell, each with the mask of the part that it lies in. */
export function subcellCharts(subcell: Subcell): { mask: number; chart: Chart }[] {
  const { polynomials, region, dimension, heightAxes } = subcell;
  const axes = [0, 1, 2].slice(0, dimension);
  const least = axes.reduce((product, axis) => product * region.width[axis], LEAST_SHARE);
  const reduction = new TracingReduction();
  const { point, trail } = reduction;
  const charts: { mask: number; chart: Chart }[] = [];
  const visit: LineVisitor = (_, __, axis, baseMeasure) => {
    const base = trail.map((line) =>
      best(spansOf(line, point), ({ from, to }) =>
        Math.min(point[line.axis] - coordinate(line, from.t), coordinate(line, to.t) - point[line.axis]),
      ),
    );
    for (const span of spansOf({ polynomials, region, axis }, point)) {
      const [start, end] = [coordinate(span.line, span.from.t), coordinate(span.line, span.to.t)];
      point[axis] = start + PROBE * (end - start);
      if (baseMeasure * (end - start) > least)
        charts.push({ mask: subcell.maskAt(point), chart: chartOf([...base, span]) });
    }
  };
  reduction.linesAlong(
    { polynomials, region, axes, mayCross: polynomials.length > 1 },
    heightAxes[0] ?? 0,
    visit,
    0,
  );
  return charts;
}

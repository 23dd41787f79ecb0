// Quadrature on the parts of subcells, on the zero sets between them, and on the faces between subcells. All in grid units.
import type { Rule1D } from '../basis/legendre.js';
import { evaluateSeries, seriesRoots } from './chebyshev.js';
import { distortion, LineReduction, type RuleFor } from './height-function.js';
import type { Subcell } from './subcell.js';
import type { Polynomial } from './polynomial.js';
import type { Region } from './region.js';

export interface Resolution {
  /** Across the lines, where the integrand follows the geometry. */
  readonly base: RuleFor;
  /** Along a line. */
  readonly line: Rule1D;
}

/** Roots closer than this on [−1, 1] are one, as where two level sets coincide. */
const SAME_ROOT = 1e-11;

/** Where a segment's signs are read: not at its middle, where a symmetric zero set may just touch it. */
const OFF_CENTRE = 0.4629;

interface Segment {
  start: number;
  /** The start again, on [−1, 1]. */
  t: number;
  length: number;
  /** The polynomial at whose root the segment starts. */
  cause: number;
  mask: number;
}

/** The line through `point`, cut at the roots of series on `region`. */
function segmentsOf(
  polynomials: readonly Polynomial[],
  { lower, width }: Region,
  axis: number,
  point: Float64Array,
): Segment[] {
  const lines: Float64Array[] = [];
  const segments: Segment[] = [{ start: lower[axis], t: -1, length: width[axis], cause: -1, mask: 0 }];
  for (let cause = 0; cause < polynomials.length; cause++) {
    lines.push(polynomials[cause].line(axis, point));
    for (const t of seriesRoots(lines[cause])) {
      let at = segments.length;
      while (segments[at - 1].t > t) at--;
      if (
        (at > 1 && t - segments[at - 1].t < SAME_ROOT) ||
        (at < segments.length && segments[at].t - t < SAME_ROOT)
      )
        continue;
      const segment = { start: lower[axis] + (width[axis] * (t + 1)) / 2, t, length: 0, cause, mask: 0 };
      if (at === segments.length) segments.push(segment);
      else segments.splice(at, 0, segment);
    }
  }
  for (let index = 0; index < segments.length; index++) {
    const segment = segments[index];
    const span = (index + 1 < segments.length ? segments[index + 1].t : 1) - segment.t;
    segment.length = (width[axis] * span) / 2;
    for (let bit = 0; bit < lines.length; bit++)
      if (evaluateSeries(lines[bit], segment.t + OFF_CENTRE * span) < 0) segment.mask |= 1 << bit;
  }
  return segments;
}

/** Receives the points of a rule. Where null stands for one, they are skipped. */
export type PointSink = (point: Float64Array, weight: number) => void;

function emitSegment(
  { start, length }: Segment,
  axis: number,
  point: Float64Array,
  weight: number,
  { points, weights }: Rule1D,
  sink: PointSink,
): void {
  for (let q = 0; q < points.length; q++) {
    point[axis] = start + length * points[q];
    sink(point, weight * length * weights[q]);
  }
}

export interface SubcellVisitor {
  volume(mask: number): PointSink | null;
  /** The sink takes n dS, with n pointing from the first part to the second. */
  surface(from: number, to: number): ((point: Float64Array, area: Float64Array) => void) | null;
}

export function integrateSubcell(
  subcell: Subcell,
  { base, line }: Resolution,
  visitor: SubcellVisitor,
): void {
  const { polynomials, region, heightAxes } = subcell;
  const axes = [0, 1, 2].slice(0, subcell.dimension);
  // Without a zero set, the integrand is as smooth across the lines as along them.
  const reduction = new LineReduction(polynomials.length > 0 ? base : (): Rule1D => line);
  const { point } = reduction;
  const area = new Float64Array(3);
  // Planes may have no axis in common: each zero set is taken along its own, and the volume along the first.
  Array.from(new Set(polynomials.length > 0 ? heightAxes : [0])).forEach((axis, pass) => {
    const distorted = Math.max(0, ...polynomials.map((polynomial) => distortion(polynomial, axis)));
    const onLine = (_: unknown, __: unknown, ___: unknown, weight: number): void => {
      segmentsOf(polynomials, region, axis, point).forEach((segment, index, segments) => {
        const inside = pass === 0 && segment.length > 0 ? visitor.volume(segment.mask) : null;
        if (inside) emitSegment(segment, axis, point, weight, line, inside);
        const across =
          index > 0 && heightAxes[segment.cause] === axis
            ? visitor.surface(segments[index - 1].mask, segment.mask)
            : null;
        if (!across) return;
        // n dS = ∇φ / ∂φ/∂x_axis times the base's measure.
        point[axis] = segment.start;
        for (const k of axes)
          area[k] = evaluateSeries(polynomials[segment.cause].derivative(k).line(axis, point), segment.t);
        const scale = weight / area[axis];
        for (const k of axes) area[k] *= scale;
        across(point, area);
      });
    };
    reduction.linesAlong(
      { polynomials, region, axes, mayCross: polynomials.length > 1 },
      axis,
      onLine,
      distorted,
    );
  });
  for (const polynomial of polynomials) polynomial.forget();
}

/** One side of a face: a subcell, and where the face lies in its coordinates. */
export interface FaceSide {
  readonly subcell: Subcell;
  readonly position: number;
}

/**
 * The rule on a face, sorted by the part of each subcell that it touches. Where the two disagree about the phase, the
 * face is itself an interface; that keeps every element closed, also where a zero set lies on the face.
 */
export function integrateFace(
  sides: readonly FaceSide[],
  normal: number,
  face: Region,
  { base, line }: Resolution,
  sinkFor: (masks: number[]) => PointSink | null,
): void {
  const axes = [0, 1, 2].slice(0, sides[0].subcell.dimension).filter((axis) => axis !== normal);
  const traces = sides.map(({ subcell, position }) =>
    subcell.polynomials.map((polynomial) => polynomial.restricted(normal, position)),
  );
  const periodic = sides.length === 2 && sides[0].position !== sides[1].position;
  const agree = sides.length === 2 && sides[0].subcell.agreesWith(sides[1].subcell) && !periodic;
  // Then one side's breaks serve both.
  const polynomials = agree ? traces[0] : traces.flat();
  const reduction = new LineReduction(base);
  const { point } = reduction;
  reduction.lines(
    { polynomials, region: face, axes, mayCross: polynomials.length > 1 },
    (active, region, axis, weight) => {
      for (const segment of segmentsOf(active, region, axis, point)) {
        point[axis] = segment.start + OFF_CENTRE * segment.length;
        const masks = traces.map((side) =>
          side.reduce((mask, trace, bit) => (trace.at(point) < 0 ? mask | (1 << bit) : mask), 0),
        );
        const sink = segment.length > 0 ? sinkFor(masks) : null;
        point[normal] = sides[0].position;
        if (sink) emitSegment(segment, axis, point, weight, line, sink);
      }
    },
  );
}

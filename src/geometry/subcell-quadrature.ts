// Quadrature on the parts of subcells, on the zero sets between them, and on the faces between subcells. All in grid units.
import type { Rule1D } from '../basis/legendre.js';
import { evaluateSeries, seriesRoots, type Series } from './chebyshev.js';
import {
  distortion,
  LineReduction,
  type Integration,
  type LineVisitor,
  type RuleFor,
} from './height-function.js';
import type { LineFamily } from './arrangement.js';
import type { Subcell } from './subcell.js';
import type { Polynomial } from './polynomial.js';
import { coordinateAt, type Region } from './region.js';

export interface Resolution {
  /** Across the lines, where the integrand follows the geometry. */
  readonly base: RuleFor;
  /** Along a line, and across lines where there is no zero set. */
  readonly line: Rule1D;
  /** The rules reach into the corners, and need only meet every part. */
  readonly isRough?: boolean;
}

/** Receives the segment that starts at `point` and runs along `axis`, and the measure of its base. Null skips them. */
export type SegmentSink = (point: Float64Array, axis: number, length: number, weight: number) => void;
/** Receives a point of a zero set, and n dS there. */
export type SurfaceSink = (point: Float64Array, area: Float64Array) => void;

/** Roots closer than this on [−1, 1] are one. */
const SAME_ROOT = 1e-13;

/** Where a segment's signs are read: not at its middle, where a symmetric zero set may just touch it. */
const OFF_CENTRE = 0.4629;

/** A line, cut at the roots of some polynomials. Segment i runs from ends[i] to ends[i + 1], on [−1, 1]. */
class Segments {
  count = 0;
  readonly ends: number[] = [-1.5];
  /** The polynomial at whose root a segment starts. */
  readonly causes: number[] = [-1];
  private readonly lines: Series[] = [];

  cut(polynomials: readonly Polynomial[], axis: number, point: Float64Array, slowest?: number): void {
    const { ends, causes, lines } = this;
    let count = 1;
    ends[0] = -1;
    for (let cause = 0; cause < polynomials.length; cause++) {
      for (const t of seriesRoots((lines[cause] = polynomials[cause].line(axis, point, slowest)))) {
        let at = count;
        while (at > 1 && ends[at - 1] > t) at--;
        if ((at > 1 && t - ends[at - 1] < SAME_ROOT) || (at < count && ends[at] - t < SAME_ROOT)) continue;
        for (let to = count++; to > at; to--) {
          ends[to] = ends[to - 1];
          causes[to] = causes[to - 1];
        }
        ends[at] = t;
        causes[at] = cause;
      }
    }
    ends[(this.count = count)] = 1;
  }

  /** A place within a segment. */
  within(segment: number): number {
    return this.ends[segment] + OFF_CENTRE * (this.ends[segment + 1] - this.ends[segment]);
  }

  isNegative(segment: number, polynomial: number): boolean {
    return evaluateSeries(this.lines[polynomial], this.within(segment)) < 0;
  }

  /** Of the first `bits` polynomials. */
  mask(segment: number, bits: number): number {
    let mask = 0;
    for (let bit = 0; bit < bits; bit++) if (this.isNegative(segment, bit)) mask |= 1 << bit;
    return mask;
  }

  emit(
    segment: number,
    region: Region,
    axis: number,
    point: Float64Array,
    weight: number,
    sink: SegmentSink,
  ): void {
    point[axis] = coordinateAt(region, axis, this.ends[segment]);
    sink(point, axis, (region.width[axis] * (this.ends[segment + 1] - this.ends[segment])) / 2, weight);
  }
}

/** Remembers the sink of each pair of masks, since most lines meet the same parts. */
class Sinks<Sink> {
  private readonly masks: number[] = [];
  private readonly sinks: Sink[] = [];

  constructor(private readonly find: (first: number, second: number) => Sink) {}

  of(first: number, second = 0): Sink {
    const { masks, sinks } = this;
    for (let at = 0; at < sinks.length; at++)
      if (masks[2 * at] === first && masks[2 * at + 1] === second) return sinks[at];
    masks.push(first, second);
    return sinks[sinks.push(this.find(first, second)) - 1];
  }
}

export interface SubcellVisitor {
  volume(mask: number): SegmentSink | null;
  /** n points from the first part to the second. */
  surface(from: number, to: number): SurfaceSink | null;
}

/** The problem of one family. The first must be smooth for all zero sets, and any other only for its own. */
export function problemOf(
  { polynomials, region, dimension, families }: Subcell,
  family: LineFamily,
): Integration {
  const [axes, mayCross] = [dimension === 3 ? [0, 1, 2] : [0, 1], polynomials.length > 1];
  if (family === families[0]) return { polynomials, region, axes, mayCross };
  const own = polynomials.filter((_, index) => family.surfaces & (1 << index));
  return {
    polynomials: own,
    others: polynomials.filter((other) => !own.includes(other)),
    region,
    axes,
    mayCross,
  };
}

const area = new Float64Array(3);

export function integrateSubcell(
  subcell: Subcell,
  { base, line, isRough }: Resolution,
  visitor: SubcellVisitor,
): void {
  const { polynomials, region, dimension, families } = subcell;
  const reduction = new LineReduction(polynomials.length > 0 ? base : (): Rule1D => line, isRough);
  const { point } = reduction;
  const segments = new Segments();
  const volumes = new Sinks((mask) => visitor.volume(mask));
  const surfaces = new Sinks((from, to) => visitor.surface(from, to));
  for (const family of families) {
    const { axis } = family;
    const onLine: LineVisitor = (_, __, ___, weight) => {
      const { slowest } = reduction;
      segments.cut(polynomials, axis, point, slowest);
      for (let segment = 0, before = 0; segment < segments.count; segment++) {
        const mask = segments.mask(segment, polynomials.length);
        const t = segments.ends[segment];
        const inside = family === families[0] && segments.ends[segment + 1] > t ? volumes.of(mask) : null;
        if (inside) segments.emit(segment, region, axis, point, weight, inside);
        const cause = segments.causes[segment];
        const across =
          segment > 0 && family.surfaces & (1 << cause) && mask !== before ? surfaces.of(before, mask) : null;
        before = mask;
        if (!across) continue;
        // n dS = ∇φ / ∂φ/∂x_axis times the base's measure.
        point[axis] = coordinateAt(region, axis, t);
        polynomials[cause].gradientOnLine(axis, point, slowest, area);
        const scale = weight / area[axis];
        for (let k = 0; k < dimension; k++) area[k] *= scale;
        across(point, area);
      }
    };
    const problem = problemOf(subcell, family);
    let distorted = 0;
    for (const polynomial of problem.polynomials)
      distorted = Math.max(distorted, distortion(polynomial, axis));
    reduction.linesAlong(problem, axis, onLine, distorted, family.shadows);
  }
  for (const polynomial of polynomials) polynomial.forget();
}

/** One side of a face: a subcell, and where the face lies in its coordinates. */
export interface FaceSide {
  readonly subcell: Subcell;
  readonly position: number;
}

/** The traces of both sides' polynomials on a face. Those that are the same function are listed once. */
function tracesOn(sides: readonly FaceSide[], normal: number): { traces: Polynomial[]; places: number[][] } {
  const traces: Polynomial[] = [];
  const isPeriodic = sides[0].position !== sides.at(-1)!.position;
  const places = sides.map(({ subcell, position }, side) =>
    subcell.polynomials.map((polynomial) => {
      const { source } = polynomial.origin;
      const known =
        side === 0 || isPeriodic ? -1 : traces.findIndex(({ origin }) => origin.source === source);
      return known >= 0 ? known : traces.push(polynomial.restricted(normal, position)) - 1;
    }),
  );
  return { traces, places };
}

/**
 * The rule on a face, sorted by the part of each subcell that it touches. Where the two disagree about the phase, the
 * face is itself an interface; that keeps every element closed, also where a zero set lies on the face.
 */
export function integrateFace(
  sides: readonly FaceSide[],
  normal: number,
  face: Region,
  { base, line, isRough }: Resolution,
  sinkFor: (first: number, second: number) => SegmentSink | null,
): void {
  const axes = sides[0].subcell.dimension === 2 ? [1 - normal] : [normal === 0 ? 1 : 0, normal === 2 ? 1 : 2];
  const { traces, places } = tracesOn(sides, normal);
  const reduction = new LineReduction(traces.length > 0 ? base : (): Rule1D => line, isRough);
  const { point } = reduction;
  const segments = new Segments();
  const sinks = new Sinks(sinkFor);
  const isNegative = traces.map(() => false);
  const maskOf = (side: readonly number[] = []): number => {
    let mask = 0;
    for (let bit = 0; bit < side.length; bit++) if (isNegative[side[bit]]) mask |= 1 << bit;
    return mask;
  };
  point[normal] = sides[0].position;
  reduction.lines(
    { polynomials: traces, region: face, axes, mayCross: traces.length > 1 },
    (active, region, axis, weight) => {
      segments.cut(active, axis, point, normal);
      for (let segment = 0; segment < segments.count; segment++) {
        if (!(segments.ends[segment + 1] > segments.ends[segment])) continue;
        point[axis] = coordinateAt(region, axis, segments.within(segment));
        // Where every trace is active, their lines are at hand.
        for (let k = 0; k < traces.length; k++)
          isNegative[k] =
            active.length === traces.length ? segments.isNegative(segment, k) : traces[k].at(point) < 0;
        const sink = sinks.of(maskOf(places[0]), maskOf(places[1]));
        if (sink) segments.emit(segment, region, axis, point, weight, sink);
      }
    },
  );
}

// What the page and the worker say to each other.
import type { Report } from '../../src/index.js';
import type { Mistake } from '../../src/io/file-error.js';

export const COARSENINGS = ['flux', 'primal'] as const;
export type Coarsening = (typeof COARSENINGS)[number];

/** In 3D, the plane across `axis` at this share of the box. In 2D it has no effect. */
export interface Plane {
  axis: number;
  share: number;
}

/** Samples at the centres of pixels, in rows from the top. */
export interface Slice {
  /** The axes that run rightwards and upwards, their ranges, and the pixels along them. */
  axes: number[];
  lower: number[];
  upper: number[];
  width: number;
  height: number;
  /** Where the plane lies, in 3D. */
  plane?: { axis: number; position: number };
  /** NaN outside the domain. */
  values: Float64Array;
  /** Elements of the finest level; negative outside the domain. */
  elements: Int32Array;
}

/** The boundary of a solid, as triangles. Positions and values are scaled so that single precision holds them. */
export interface Surface {
  /** From the box's centre, in units of its longest side. */
  positions: Float32Array;
  /** From 0 to 1 over the solution's range. */
  shares: Float32Array;
  triangles: Uint32Array;
}

export interface Result {
  report: Report;
  /** Why the solve ended short of its goal. */
  failure?: string;
  results: Record<string, number>;
  l2Error?: number;
  lower: readonly number[];
  upper: readonly number[];
  /** The u at the ends of the colour map. */
  range: number[];
  /** Of each element, where there are several. */
  phases?: Uint8Array;
  surface?: Surface;
}

export interface Level {
  count: number;
  /** For each element of the finest level, the element of this one that holds it. */
  owners: Int32Array;
}

export interface Internals {
  runs: Record<Coarsening, { report: Report; failure?: string }>;
  /** Finest first. */
  levels: Level[];
}

export type Request =
  { type: 'solve'; file: string } | { type: 'slice'; plane: Plane } | { type: 'internals' } | { type: 'vtu' };

export type Reply =
  | { type: 'progress'; text: string }
  | { type: 'solved'; result: Result }
  | { type: 'refused'; mistakes: readonly Mistake[] }
  | { type: 'slice'; slice: Slice }
  | { type: 'internals'; internals: Internals }
  | { type: 'vtu'; bytes: Uint8Array }
  | { type: 'failed'; message: string };

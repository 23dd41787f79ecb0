// What the page and the worker say to each other.
import type { Report } from '../../src/index.js';
import type { Coarsening, Mistake } from './problem-file.js';

/** Samples along each side of a slice. */
export const RESOLUTION = 512;

/** In 3D, the plane across `axis` at this share of the box. In 2D it has no effect. */
export interface Plane {
  axis: number;
  share: number;
}

/** Samples at the centres of pixels, in rows from the top. */
export interface Slice {
  /** The axes that run rightwards and upwards. */
  axes: number[];
  lower: number;
  upper: number;
  /** Where the plane lies, in 3D. */
  plane?: { axis: number; position: number };
  /** NaN outside the domain. */
  values: Float64Array;
  /** Elements of the finest level; negative outside the domain. */
  elements: Int32Array;
}

export interface Level {
  count: number;
  /** For each element of the finest level, the element of this one that holds it. */
  owners: Int32Array;
}

export interface Run {
  report: Report;
  /** Why the iteration ended short of its tolerance. */
  failure?: string;
}

export interface Result {
  runs: Record<Coarsening, Run>;
  l2Error?: number;
  /** Finest first. */
  levels: Level[];
  /** Of each element of the finest level, where there are several. */
  phases?: Int32Array;
}

export type Request = { type: 'solve'; file: string } | { type: 'slice'; plane: Plane } | { type: 'vtu' };

export type Progress =
  | { type: 'stage'; text: string }
  | { type: 'iteration'; coarsening: Coarsening; iteration: number; residual: number };

export type Reply =
  | Progress
  | { type: 'solved'; result: Result }
  | { type: 'refused'; mistakes: Mistake[] }
  | { type: 'slice'; slice: Slice }
  | { type: 'vtu'; bytes: Uint8Array }
  | { type: 'failed'; message: string };

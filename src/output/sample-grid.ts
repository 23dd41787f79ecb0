// From the options of `sample` and `toPng` to a grid of points.
import { InputError } from '../index.js';

const AXIS_NAMES = ['x', 'y', 'z'] as const;
const MAX_RESOLUTION = 4096;
/** This keeps the CSV form within the longest string that engines allow. */
const MAX_POINTS = 2 ** 22;

export type AxisName = (typeof AXIS_NAMES)[number];

export interface SampleOptions {
  /** Points along the longest axis, with the others in proportion, or a count for each axis that is not sliced. */
  resolution?: number | readonly number[];
  /** In 3D, the plane to sample, such as `{ z: 0.5 }`. */
  slice?: { x: number } | { y: number } | { z: number };
}

export interface Bounds {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export interface GridAxis {
  readonly name: AxisName;
  readonly index: number;
  readonly lower: number;
  readonly upper: number;
  readonly count: number;
}

export interface SampleGrid {
  readonly axes: GridAxis[];
  readonly plane?: { name: AxisName; index: number; at: number };
}

const isRecord = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function checkOptionKeys(options: SampleOptions): void {
  if (!isRecord(options)) throw new InputError('options', 'expected an object');
  const unknown = Object.keys(options).find((key) => key !== 'resolution' && key !== 'slice');
  if (unknown !== undefined)
    throw new InputError(`options.${unknown}`, 'unknown option; expected "resolution" or "slice"');
}

function readPlane({ lower, upper }: Bounds, slice: SampleOptions['slice']): SampleGrid['plane'] {
  if (slice === undefined) return undefined;
  const refuse = (cause: string): InputError => new InputError('options.slice', cause);
  if (lower.length === 2) throw refuse('only a 3D solution can be sliced');
  const entries = isRecord(slice) ? Object.entries(slice) : [];
  const index = entries.length === 1 ? AXIS_NAMES.indexOf(entries[0][0] as AxisName) : -1;
  if (index < 0) throw refuse('expected one axis and a position on it, such as { z: 0.5 }');
  const [name, at] = [AXIS_NAMES[index], entries[0][1]];
  // The upper corner may carry the rounding of the cells' width.
  const slack = 1e-14 * Math.max(Math.abs(lower[index]), Math.abs(upper[index]));
  if (typeof at !== 'number' || !(at >= lower[index] - slack && at <= upper[index] + slack)) {
    const [from, to] = [lower[index], upper[index]].map((end) => Number(end.toPrecision(14)));
    throw refuse(`expected ${name} from ${from} to ${to}, got ${at}`);
  }
  return { name, index, at };
}

function readCounts(lengths: number[], resolution: number | readonly number[]): number[] {
  const refuse = (cause: string): InputError => new InputError('options.resolution', cause);
  const check = (count: unknown): number => {
    if (typeof count === 'number' && Number.isInteger(count) && count >= 2 && count <= MAX_RESOLUTION)
      return count;
    throw refuse(`expected an integer from 2 to ${MAX_RESOLUTION}, got ${String(count)}`);
  };
  const longest = Math.max(...lengths);
  const counts = Array.isArray(resolution)
    ? Array.from(resolution, check)
    : lengths.map((length) => Math.max(2, 1 + Math.round(((check(resolution) - 1) * length) / longest)));
  if (counts.length !== lengths.length)
    throw refuse(`expected one count, or one for each of ${lengths.length} axes, got ${counts.length}`);
  if (counts.reduce((a, b) => a * b) > MAX_POINTS)
    throw refuse(`${counts.join(' x ')} points exceed the limit of ${MAX_POINTS.toLocaleString('en-US')}`);
  return counts;
}

/** @throws InputError */
export function sampleGrid(bounds: Bounds, options: SampleOptions): SampleGrid {
  checkOptionKeys(options);
  const plane = readPlane(bounds, options.slice);
  const axes = bounds.lower
    .map((lower, index) => ({ name: AXIS_NAMES[index], index, lower, upper: bounds.upper[index] }))
    .filter(({ index }) => index !== plane?.index);
  const counts = readCounts(
    axes.map(({ lower, upper }) => upper - lower),
    options.resolution ?? (axes.length === 2 ? 257 : 65),
  );
  return { axes: axes.map((axis, at) => ({ ...axis, count: counts[at] })), plane };
}

/** A point of the grid's plane or box, for a loop to move about. */
export function startingPoint({ plane }: SampleGrid): number[] {
  return AXIS_NAMES.map((name) => (name === plane?.name ? plane.at : 0));
}

/** The pixels of a picture's plot. In 3D, the default plane is halfway along z. */
export function pictureGrid(bounds: Bounds, options: SampleOptions): SampleGrid {
  checkOptionKeys(options);
  const { lower, upper } = bounds;
  return sampleGrid(bounds, {
    resolution: options.resolution ?? 720,
    slice: options.slice ?? (lower.length === 3 ? { z: (lower[2] + upper[2]) / 2 } : undefined),
  });
}

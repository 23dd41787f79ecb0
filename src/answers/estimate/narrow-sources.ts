// A source far narrower than the cells leaves next to no trace at their quadrature points. So it is looked for on a finer
// lattice, and each trace there is followed to its peak.
import type { Grid } from '../../mesh/grid.js';
import { findPlace } from '../../mesh/place.js';
import { climb } from '../climb.js';
import type { Solved } from '../solved.js';

export interface Peak {
  readonly at: readonly number[];
  /** Those of the Gaussian that it resembles. */
  readonly radius: number;
  readonly height: number;
}

/** By dimension. */
const LATTICE_POINTS = [0, 0, 2 ** 14, 2 ** 15];
/** Off the middle, so that no point falls on a singularity at a round position. */
const OFFSET = 0.4629;
const MOST_TRACES = 32;
/** A trace is this much rougher than rounding. */
const LEAST_TRACE = 1e-13;
/** Of the lattice's spacing. */
const LEAST_RADIUS = 1e-6;

type Source = (position: readonly number[]) => number;

interface Lattice {
  readonly counts: readonly number[];
  readonly spacing: number;
  positionOf(index: number): number[];
}

function latticeIn({ dimension, cells, lower, spacing }: Grid): Lattice {
  const lengths = cells.slice(0, dimension).map((count, axis) => count * spacing[axis]);
  const step = (lengths.reduce((a, b) => a * b) / LATTICE_POINTS[dimension]) ** (1 / dimension);
  const counts = lengths.map((length) => Math.max(5, Math.min(1024, Math.round(length / step))));
  return {
    counts,
    spacing: step,
    positionOf: (index) =>
      counts.map((count, axis) => {
        const along = index % count;
        index = (index - along) / count;
        return lower[axis] + (lengths[axis] * (along + OFFSET)) / count;
      }),
  };
}

/** The lattice points at which fourth differences, which smooth data hardly have, are greater than all around; and their signs. */
function traces({ counts }: Lattice, values: Float64Array): { index: number; sign: number }[] {
  const strides = [1, counts[0], counts[0] * counts[1]];
  const roughness = values.map((value, index) => {
    let sum = 0;
    for (let axis = 0; axis < counts.length; axis++) {
      const stride = strides[axis];
      const along = Math.floor(index / stride) % counts[axis];
      // Near a side the differences are taken further in, which turns their sign at every other point.
      const shift = Math.max(2, Math.min(counts[axis] - 3, along)) - along;
      const at = index + shift * stride;
      const [near, far] = [
        values[at - stride] + values[at + stride],
        values[at - 2 * stride] + values[at + 2 * stride],
      ];
      sum += (shift % 2 ? -1 : 1) * (6 * values[at] - 4 * near + far) || 0;
    }
    return Math.abs(sum) > LEAST_TRACE * Math.abs(value) ? sum : 0;
  });
  const sizes = roughness.map(Math.abs);
  const found: number[] = [];
  sizes.forEach((size, index) => {
    const isTop = (_: number, axis: number): boolean =>
      !(sizes[index - strides[axis]] >= size || sizes[index + strides[axis]] > size);
    if (size > 0 && counts.every(isTop)) found.push(index);
  });
  return found
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MOST_TRACES)
    .map((index) => ({ index, sign: Math.sign(roughness[index]) }));
}

/** Near a smooth top, f falls four times as far at twice the distance. Past the peak's radius it falls little further. */
function peakAt(f: Source, at: readonly number[], spacing: number): Peak | undefined {
  const top = f(at);
  const fall = (distance: number): number => {
    const falls = at.flatMap((x, axis) => [distance, -distance].map((by) => top - f(at.with(axis, x + by))));
    const inside = falls.filter(Number.isFinite);
    return Math.abs(inside.reduce((a, b) => a + b, 0) / inside.length);
  };
  let peak: Peak | undefined;
  for (let radius = 8 * spacing; radius > LEAST_RADIUS * spacing; radius /= 2) {
    const height = fall(2 * radius);
    if (fall(radius) > 0.75 * height && height > 1e3 * LEAST_TRACE * Math.abs(top))
      peak = { at, radius: radius / 1.6, height };
    else if (peak) break;
  }
  return peak;
}

export function narrowSources({ mesh, source: fields }: Solved): Peak[] {
  if (fields instanceof Float64Array || fields.every(({ constant }) => constant !== undefined)) return [];
  const f: Source = (position) => {
    const place = findPlace(mesh, position, true);
    return place ? fields[mesh.cut?.phase[place.element] ?? 0].unchecked(position) : NaN;
  };
  const lattice = latticeIn(mesh.tree.grid);
  const { counts, spacing } = lattice;
  const values = new Float64Array(counts.reduce((a, b) => a * b)).map((_, index) =>
    f(lattice.positionOf(index)),
  );
  const peaks: Peak[] = [];
  for (const { index, sign } of traces(lattice, values)) {
    const { at } = climb(
      (position) => sign * f(position),
      lattice.positionOf(index),
      spacing / 2,
      LEAST_RADIUS * spacing,
    );
    const isNew = peaks.every((peak) => Math.hypot(...at.map((x, axis) => x - peak.at[axis])) > peak.radius);
    const peak = isNew && peakAt(f, at, spacing);
    if (peak) peaks.push(peak);
  }
  return peaks;
}

import { startingPoint, type SampleGrid } from '../sample-grid.js';
import type { View } from '../view.js';
import { colourOf, mix } from './colours.js';

/** Neighbours that differ by this share of the range may have an edge between them. */
const EDGE_CONTRAST = 0.03;
/** Variation below this share of the values is the solver's noise, and is not stretched over the colours. */
const FLAT = 1e-9;
const CENTRE = [0.5, 0.5];
const SUBPIXELS = [1 / 6, 1 / 2, 5 / 6].flatMap((x, _, all) => all.map((y) => [x, y]));

export interface HeatMap {
  /** The values at the ends of the colour map. */
  low: number;
  high: number;
  colourAt: (x: number, y: number) => number;
}

function rangeOf(values: Float64Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  // A slice may miss the domain.
  if (low > high) return [0, 1];
  if (high - low > FLAT * Math.abs(high)) return [low, high];
  const margin = Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

/** A pixel for each point of a plane grid, from the top left. Boundaries and jumps are antialiased. */
export function heatMap(view: View, grid: SampleGrid): HeatMap {
  const [across, up] = grid.axes;
  const position = startingPoint(grid);
  /** At a point of a pixel, given from its top left corner. */
  const within = (pixel: number, [dx, dy]: readonly number[]): number[] => {
    const [x, y] = [(pixel % across.count) + dx, Math.floor(pixel / across.count) + dy];
    position[across.index] = across.lower + ((across.upper - across.lower) * x) / across.count;
    position[up.index] = up.upper - ((up.upper - up.lower) * y) / up.count;
    return position;
  };
  const values = view.valuesAt(across.count * up.count, (pixel) => within(pixel, CENTRE));
  const [low, high] = rangeOf(values);
  const shade = (value: number): number => colourOf((value - low) / (high - low));
  const edges: number[] = [];
  values.forEach((value, pixel) => {
    const differs = (step: number): boolean => {
      const other = values[pixel + step] ?? value;
      return (
        Number.isNaN(other) !== Number.isNaN(value) || Math.abs(other - value) > EDGE_CONTRAST * (high - low)
      );
    };
    if ([-1, 1, -across.count, across.count].some(differs)) edges.push(pixel);
  });
  const { length } = SUBPIXELS;
  const parts = view.valuesAt(edges.length * length, (part) =>
    within(edges[Math.floor(part / length)], SUBPIXELS[part % length]),
  );
  const colours = Int32Array.from(values, shade);
  edges.forEach((pixel, edge) => {
    const own = parts.subarray(edge * length, (edge + 1) * length);
    colours[pixel] = own.reduce((mean, value, seen) => mix(mean, shade(value), 1 / (seen + 1)), 0);
  });
  return { low, high, colourAt: (x, y) => colours[y * across.count + x] };
}

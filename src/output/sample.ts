import type { Solution } from '../index.js';
import { npyBytes } from './npy.js';
import { sampleGrid, startingPoint, type AxisName, type SampleOptions } from './sample-grid.js';
import { viewOf } from './view.js';

/** A solution on an evenly spaced grid that includes the sides of the box. */
export interface Samples {
  /** The axes that are not sliced. */
  readonly axes: AxisName[];
  /** The positions along each of them. */
  readonly coordinates: Float64Array[];
  /** The first axis varies fastest. NaN outside the domain. */
  readonly values: Float64Array;
  /** A header, then a row for each point. `u` is empty outside the domain. */
  toCsv(): string;
  /** A NumPy array, indexed by the axes in their order. */
  toNpy(): Uint8Array<ArrayBuffer>;
}

/** @throws InputError */
export function sample(solution: Solution, options: SampleOptions = {}): Samples {
  const view = viewOf(solution);
  const grid = sampleGrid(view, options);
  const axes = grid.axes.map(({ name }) => name);
  const shape = grid.axes.map(({ count }) => count);
  const coordinates = grid.axes.map(({ lower, upper, count }) =>
    new Float64Array(count).map((_, step) => lower + (upper - lower) * (step / (count - 1))),
  );
  const strides = [1, shape[0], shape[0] * shape[1]];
  const coordinateOf = (point: number, axis: number): number =>
    coordinates[axis][Math.floor(point / strides[axis]) % shape[axis]];
  const position = startingPoint(grid);
  const values = view.valuesAt(
    shape.reduce((a, b) => a * b),
    (point) => {
      grid.axes.forEach(({ index }, axis) => (position[index] = coordinateOf(point, axis)));
      return position;
    },
  );
  const row = (u: number, point: number): string =>
    [...axes.map((_, axis) => coordinateOf(point, axis)), Number.isNaN(u) ? '' : u].join();
  return {
    axes,
    coordinates,
    values,
    toCsv: () => `${axes.join()},u\n${Array.from(values, row).join('\n')}\n`,
    toNpy: () => npyBytes('<f8', shape, [values]),
  };
}

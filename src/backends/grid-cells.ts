// Boxes on a grid, in lexicographic order, as the back ends that know no mesh see them.
import type { BlockMatrix } from '../blocks/block-matrix.js';

export interface GridCells {
  /** Per axis. */
  readonly widths: readonly Float64Array[];
  readonly periodic: readonly boolean[];
}

/** The step to the next level, along one axis. */
export interface LineStep {
  readonly interpolation: BlockMatrix;
  readonly penaltyScale: number;
}

export function cellCount({ widths }: GridCells): number {
  return widths.reduce((product, { length }) => product * length, 1);
}

export function coarserGrid<G extends GridCells>(grid: G, steps: readonly LineStep[]): G {
  const widths = steps.map(({ interpolation }, axis) => {
    const merged = new Float64Array(interpolation.shape.columns);
    interpolation.forEachTerm((slab, parent) => (merged[parent] += grid.widths[axis][slab]));
    return merged;
  });
  return { ...grid, widths };
}

/** Per cell, the product of one value per axis. */
export function perCell(axes: readonly Float64Array[]): Float64Array {
  return axes.reduce((inner, outer) => {
    const products = new Float64Array(inner.length * outer.length);
    for (let j = 0, at = 0; j < outer.length; j++)
      for (let i = 0; i < inner.length; i++) products[at++] = inner[i] * outer[j];
    return products;
  });
}

/** Per side of a cell: the cell beyond it, or −1. */
export function gridNeighbours(grid: GridCells): Int32Array {
  const [dimension, count] = [grid.widths.length, cellCount(grid)];
  const neighbours = new Int32Array(2 * dimension * count).fill(-1);
  for (let axis = 0, stride = 1; axis < dimension; stride *= grid.widths[axis++].length) {
    const span = stride * grid.widths[axis].length;
    for (let first = 0; first < count; first += span) {
      const end = first + span - (grid.periodic[axis] ? 0 : stride);
      for (let cell = first; cell < end; cell++) {
        const above = cell + stride < first + span ? cell + stride : cell + stride - span;
        neighbours[2 * (dimension * cell + axis) + 1] = above;
        neighbours[2 * (dimension * above + axis)] = cell;
      }
    }
  }
  return neighbours;
}

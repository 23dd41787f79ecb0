import { axesOf, type Grid } from './grid.js';

/** For each axis, the coarse cell of every fine cell. */
export type GridStep = Int32Array[];

/** An axis waits until the narrowest has caught up with it to this factor. */
const ASPECT_LIMIT = 1.5;

/** Pairs the cells. Of an odd number the widest stays alone, so that no sliver is left behind level after level. */
function pairCells(widths: Float64Array): Int32Array {
  let alone = widths.length;
  if (widths.length % 2 === 1) {
    alone = 0;
    for (let cell = 2; cell < widths.length; cell += 2) if (widths[cell] >= widths[alone]) alone = cell;
  }
  return Int32Array.from(widths, (_, cell) => (cell > alone ? cell + 1 : cell) >> 1);
}

function mergedWidths(widths: Float64Array, parents: Int32Array): Float64Array {
  const coarse = new Float64Array(parents[parents.length - 1] + 1);
  parents.forEach((parent, cell) => (coarse[parent] += widths[cell]));
  return coarse;
}

/** The parents at each step that takes a line of equal cells down to one. */
export function lineSteps(cells: number): Int32Array[] {
  const steps: Int32Array[] = [];
  for (let widths: Float64Array = new Float64Array(cells).fill(1); widths.length > 1;)
    widths = mergedWidths(widths, steps[steps.push(pairCells(widths)) - 1]);
  return steps;
}

/** Per axis, how often a cell must double to catch up with its longest side. */
export function doublingsToCube({ spacing, dimension }: Grid): number[] {
  const sides = spacing.slice(0, dimension);
  return sides.map((side) => Math.max(0, Math.ceil(Math.log2(Math.max(...sides) / side / ASPECT_LIMIT))));
}

/** Coarsens the root grid down to one cell. Stretched cells are coarsened across their short sides first. */
export function gridSteps(grid: Grid): GridStep[] {
  const steps: GridStep[] = [];
  let widths: Float64Array[] = axesOf(grid).map((axis) => new Float64Array(grid.cells[axis]).fill(1));
  while (widths.some(({ length }) => length > 1)) {
    const mean = widths.map(({ length }, axis) =>
      length > 1 ? (grid.spacing[axis] * grid.cells[axis]) / length : Infinity,
    );
    const step = widths.map((along, axis) =>
      mean[axis] < ASPECT_LIMIT * Math.min(...mean) ? pairCells(along) : Int32Array.from(along.keys()),
    );
    widths = step.map((parents, axis) => mergedWidths(widths[axis], parents));
    steps.push(step);
  }
  return steps;
}

/** Up to this ratio of its sides, a cell's degree can be lowered as it is. */
export const MILD_ASPECT = 2.05;

/** Whether cells are so stretched that the smoother misses errors of high degree along their long sides. */
export function isVeryStretched({ spacing, dimension }: Grid, margin = 1): boolean {
  const sides = spacing.slice(0, dimension);
  return Math.max(...sides) > margin * MILD_ASPECT * Math.min(...sides);
}

/** The mean width of a cell along each axis: at first, and after each step that very stretched cells need to become cubes. */
export function widthsUntilCubes(grid: Grid): number[][] {
  const axes = axesOf(grid);
  const widths = [grid.spacing.slice(0, grid.dimension)];
  let counts = grid.cells;
  for (const step of isVeryStretched(grid) ? gridSteps(grid) : []) {
    const last = widths.at(-1)!;
    if (axes.every((axis) => counts[axis] === 1 || ASPECT_LIMIT * last[axis] > Math.max(...last))) break;
    counts = step.map((parents) => parents.at(-1)! + 1);
    widths.push(axes.map((axis) => (grid.spacing[axis] * grid.cells[axis]) / counts[axis]));
  }
  return widths;
}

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

/** Coarsens the root grid down to one cell. Stretched cells are coarsened across their short sides first. */
export function gridSteps(grid: Grid): GridStep[] {
  const steps: GridStep[] = [];
  let widths = axesOf(grid).map((axis) => new Float64Array(grid.cells[axis]).fill(1));
  while (widths.some(({ length }) => length > 1)) {
    const mean = widths.map(({ length }, axis) =>
      length > 1 ? (grid.spacing[axis] * grid.cells[axis]) / length : Infinity,
    );
    const step = widths.map((along, axis) =>
      mean[axis] < ASPECT_LIMIT * Math.min(...mean) ? pairCells(along) : Int32Array.from(along.keys()),
    );
    widths = step.map((parents, axis) => {
      const coarse = new Float64Array(parents[parents.length - 1] + 1);
      parents.forEach((parent, cell) => (coarse[parent] += widths[axis][cell]));
      return coarse;
    });
    steps.push(step);
  }
  return steps;
}

import type { CheckedField } from '../../validation/field.js';
import { Box, type Grid } from '../grid.js';
import type { Tree } from '../tree.js';
import { MIXED } from './cut-cells.js';

/** Just inside a cell's corners, so that a zero set on its faces does not count. */
const CORNERS = Float64Array.of(0.01, 0.99);

/**
 * For a cell: MIXED if its corners lie in different phases, 0 if they are all outside the domain, and else another number.
 * It takes no meshing, and finds no cut that is not there.
 */
export function cornerTest(grid: Grid, fields: readonly CheckedField[]): (box: Box) => number {
  const [x, y, z] = [0, 1, 2].map((axis) => new Float64Array(axis < grid.dimension ? 2 : 1));
  const phaseAt = (corner: number): number => {
    const point = [x[corner & 1], y[(corner >> 1) & 1], z[corner >> 2]] as const;
    return fields.findIndex((field, index) => field.at(point[0], point[1], point[2]) < 0 === index > 0);
  };
  return (box) => {
    [x, y, z].forEach((along, axis) => along.length > 1 && box.place(grid, axis, CORNERS, along));
    const first = phaseAt(0);
    for (let corner = (1 << grid.dimension) - 1; corner > 0; corner--)
      if (phaseAt(corner) !== first) return MIXED;
    return first;
  };
}

export function countCrossedCells(tree: Tree, fields: readonly CheckedField[]): number {
  const [test, box] = [cornerTest(tree.grid, fields), new Box()];
  let crossed = 0;
  for (let cell = 0; cell < tree.count; cell++) if (test(tree.box(cell, box)) === MIXED) crossed++;
  return crossed;
}

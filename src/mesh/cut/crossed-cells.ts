import type { CheckedField } from '../../validation/field.js';
import { Box } from '../grid.js';
import type { Tree } from '../tree.js';

/** Just inside a cell's corners, so that a zero set on its faces does not count. */
const CORNERS = Float64Array.of(0.01, 0.99);

/** The cells whose corners lie in different phases: a count of cut cells that takes no meshing, and is never too high. */
export function countCrossedCells(tree: Tree, fields: readonly CheckedField[]): number {
  const box = new Box();
  const [x, y, z] = [0, 1, 2].map((axis) => new Float64Array(axis < tree.grid.dimension ? 2 : 1));
  const phaseAt = (corner: number): number => {
    const point = [x[corner & 1], y[(corner >> 1) & 1], z[corner >> 2]] as const;
    return fields.findIndex((field, index) => field.at(point[0], point[1], point[2]) < 0 === index > 0);
  };
  let crossed = 0;
  for (let cell = 0; cell < tree.count; cell++) {
    tree.box(cell, box);
    [x, y, z].forEach((along, axis) => along.length > 1 && box.place(tree.grid, axis, CORNERS, along));
    let corner = (1 << tree.grid.dimension) - 1;
    for (const first = phaseAt(0); corner > 0 && phaseAt(corner) === first;) corner--;
    if (corner > 0) crossed++;
  }
  return crossed;
}

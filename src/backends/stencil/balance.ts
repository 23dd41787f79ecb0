import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { isDense } from '../../blocks/block-store.js';
import { sum } from '../../dense/small-matrix.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';

/** About the operations that each stencil takes to apply. */
function workOf({ shape: { rows, rowSize, columnSize }, rowStart, terms }: BlockMatrix): Float64Array {
  const work = new Float64Array(rows);
  for (let stencil = 0, at = 0; stencil < rows; stencil++)
    for (; at < rowStart[stencil + 1]; at++)
      work[stencil] +=
        16 + (isDense(terms.block[at]) ? rowSize * columnSize : 3 * Math.max(rowSize, columnSize));
  return work;
}

/** The ends of at most `tasks` consecutive ranges of rows with equal work. */
export function balancedEnds(matrix: StencilMatrix, tasks: number): number[] {
  const { rows } = matrix.shape;
  const work = workOf(matrix.stencils);
  const lines = matrix.lineSums(work);
  const share = sum(lines) / tasks;
  const { length } = matrix.along.stencil;
  const ends = [];
  for (let row = 0, done = 0; row < rows && ends.length < tasks - 1;) {
    // A sweep converges better if its parts meet along a straight edge.
    const wholeLine = row % length === 0 && lines[row / length] <= share;
    done += wholeLine ? lines[row / length] : work[matrix.stencilOf(row)];
    row += wholeLine ? length : 1;
    if (done >= share * (ends.length + 1) && row < rows) ends.push(row);
  }
  return [...ends, rows];
}

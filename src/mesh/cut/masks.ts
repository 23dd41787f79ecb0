import type { Surface } from '../../geometry/formula.js';
import { Box } from '../grid.js';
import type { Tree } from '../tree.js';

/** Along each axis of a cell. The middle one is off the faces of any finer grid. */
const PROBES = [1e-6, 0.4629, 1 - 1e-6];

/** Beside the bits of the two signs. */
const VARIES = 4;

/** Whether a level set is constant in each cell, and has both signs. A smooth one is found out in its first cell. */
export function isMask(at: Surface['at'], tree: Tree): boolean {
  const box = new Box();
  const probes = PROBES.length ** tree.grid.dimension;
  let signs = 0;
  for (let cell = 0; cell < tree.count && signs < VARIES; cell++) {
    const { lower, width } = tree.box(cell, box);
    const along = (axis: number, index: number): number =>
      lower[axis] + width[axis] * PROBES[Math.floor(index) % 3];
    const first = at(along(0, 0), along(1, 0), along(2, 0));
    for (let probe = 1; probe < probes; probe++)
      if (at(along(0, probe), along(1, probe / 3), along(2, probe / 9)) !== first) signs |= VARIES;
    signs |= first < 0 ? 1 : 2;
  }
  return tree.ranks.gather(signs).reduce((a, b) => a | b) === 3;
}

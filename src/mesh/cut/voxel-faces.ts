// The faces of a grid from which some cells are missing. An image has millions, and set-up visits them many times.
import { OUTSIDE, type FaceVisitor } from '../elements.js';
import { Box, type Grid } from '../grid.js';

/** A grid whose elements are whole cells, in the order of those. */
export interface VoxelGrid {
  readonly grid: Grid;
  /** Per cell: its element, or OUTSIDE. */
  readonly elementOf: Int32Array;
}

export function forEachSharedFace({ grid, elementOf }: VoxelGrid, visit: FaceVisitor, only: number): void {
  const { cells, dimension, periodic } = grid;
  const [nx, ny, nz] = cells;
  const [first, end] = only < 0 ? [0, dimension] : [only, only + 1];
  const face = new Box();
  for (let k = 0, cell = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, cell++) {
        for (let axis = first; elementOf[cell] !== OUTSIDE && axis < end; axis++) {
          const next = 1 + (axis === 0 ? i : axis === 1 ? j : k);
          const stride = axis === 0 ? 1 : axis === 1 ? nx : nx * ny;
          const above =
            next < cells[axis]
              ? elementOf[cell + stride]
              : periodic[axis]
                ? elementOf[cell + stride * (1 - next)]
                : OUTSIDE;
          if (above === OUTSIDE) continue;
          face.lower[0] = i;
          face.lower[1] = j;
          face.lower[2] = k;
          face.lower[axis] = next;
          visit(axis, elementOf[cell], above, face);
        }
      }
    }
  }
}

import { InputError } from '../errors.js';
import { formatBytes } from '../validation/checks.js';
import { HEAP_LIMIT } from '../wasm/heap.js';

/** The vectors of CG and of the finest level of a single-precision cycle. */
export const LEAST_BYTES_PER_UNKNOWN = 36;

/** Refuses a mesh on which not even degree 1 would fit. */
export function checkCellCount(argument: string, cells: number, dimension: number): void {
  const bytesPerCell = LEAST_BYTES_PER_UNKNOWN * 2 ** dimension;
  if (cells * bytesPerCell <= HEAP_LIMIT) return;
  const most = Math.floor(HEAP_LIMIT / bytesPerCell);
  throw new InputError(
    argument,
    `${cells} cells need at least ${formatBytes(cells * bytesPerCell)}; the limit is 4 GiB, or ${most} cells`,
  );
}

/** Halvings of a root cell. Positions in grid units stay exact down to this depth. */
export const MAX_DEPTH = 30;

/** Cells of a refined or cut mesh, which unlike a uniform one is assembled cell by cell. */
export const MAX_TREE_CELLS = 2 ** 22;

export const MAX_INTERFACES = 100;

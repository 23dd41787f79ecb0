import { InputError } from '../errors.js';
import { formatBytes } from '../validation/checks.js';
import { HEAP_LIMIT, refuseSize } from '../runtime/heap.js';
import { orMoreRanks } from '../runtime/ranks.js';

/** The vectors of CG and of the finest level of a single-precision cycle. */
export const LEAST_BYTES_PER_UNKNOWN = 36;

/** Refuses a mesh on which not even degree 1 would fit. */
export function checkCellCount(argument: string, cells: number, dimension: number): void {
  const bytesPerCell = LEAST_BYTES_PER_UNKNOWN * 2 ** dimension;
  if (cells * bytesPerCell <= HEAP_LIMIT) return;
  const most = Math.floor(HEAP_LIMIT / bytesPerCell);
  throw new InputError(
    argument,
    `${cells} cells need at least ${formatBytes(cells * bytesPerCell)}; the limit is 4 GiB, or ${most} cells${orMoreRanks((1.1 * cells) / most)} at degree 1`,
  );
}

/** An element that is not in tensor form has at least this many blocks of doubles, over all operators. */
const LEAST_DENSE_BLOCKS = 10;

/** A cell that a zero set crosses in 3D brings at least this many bytes, times the square of a whole cell's unknowns. */
const BYTES_PER_CROSSED_CELL = 9;

/** Refuses a 3D mesh whose cut cells cannot fit at this degree. `count` is called only if that may be so. */
export function checkCrossedCells(
  cells: number,
  dimension: number,
  degree: number,
  count: () => number,
): void {
  const bytes = BYTES_PER_CROSSED_CELL * (degree + 1) ** (2 * dimension);
  const crossed = dimension === 3 && cells * bytes > HEAP_LIMIT ? count() : 0;
  if (crossed * bytes > HEAP_LIMIT) refuseDense('mesh', crossed, crossed * bytes, 'cuts');
}

function refuseDense(argument: string, count: number, bytes: number, verb: string): never {
  refuseSize(
    argument,
    bytes,
    `it ${verb} ${count} or more cells, which need dense blocks, so use fewer cells or a lower degree`,
  );
}

/** Whether this many elements, all with dense blocks of `size` rows, are sure to fit. */
export function denseElementsFit(count: number, size: number): boolean {
  return 1.4 * count * LEAST_DENSE_BLOCKS * 8 * size * size <= HEAP_LIMIT;
}

/** Refuses more elements with dense blocks of `size` rows than can fit. */
export function checkDenseElements(argument: string, count: number, size: number, verb: string): void {
  const bytes = count * LEAST_DENSE_BLOCKS * 8 * size * size;
  if (bytes > HEAP_LIMIT) refuseDense(argument, count, bytes, verb);
}

/** Halvings of a root cell. Positions in grid units stay exact down to this depth. */
export const MAX_DEPTH = 30;

/** Cells of a refined or cut mesh, which unlike a uniform one is assembled cell by cell. */
export const MAX_TREE_CELLS = 2 ** 22;

/** Those of an image, with the ones outside the domain. */
export const MAX_VOXELS = 2 ** 27;

export const MAX_INTERFACES = 100;
export const MAX_PHASES = MAX_INTERFACES + 1;
export const MAX_PATCHES = 1000;

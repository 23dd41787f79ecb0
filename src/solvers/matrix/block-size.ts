import type { CsrMatrix } from '../../blocks/csr.js';
import { maxAbs } from '../../dense/small-matrix.js';
import type { Blocking } from './blocking.js';
import { elementTypes } from './polynomial-modes.js';
import { entryOf, MAX_BLOCK_SIZE } from './sparse-input.js';

const SAMPLED_BLOCKS = 64;
/** An element's own block is all but full; that of two elements together is not. */
const FULL = 0.85;

export function sampledStarts(rows: number, size: number): number[] {
  const blocks = rows / size;
  return Array.from(
    { length: Math.min(blocks, SAMPLED_BLOCKS) },
    (_, k) => size * (blocks <= SAMPLED_BLOCKS ? k : Math.floor(blocks * ((k * 0.6180339887) % 1))),
  );
}

function hasFullDiagonalBlocks({ rows, rowPointers, columnIndices }: CsrMatrix, size: number): boolean {
  const starts = sampledStarts(rows, size);
  const lastRow = new Int32Array(size).fill(-1);
  // On a square, opposite corners may have no coupling.
  const full = size === 4 ? 0.75 : FULL;
  let missing = 0;
  return starts.every((start) => {
    const before = missing;
    missing += size * size;
    for (let row = start; row < start + size; row++) {
      for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++) {
        const j = columnIndices[at] - start;
        if (j < 0 || j >= size || lastRow[j] === row) continue;
        lastRow[j] = row;
        missing--;
      }
    }
    return missing <= (1 - full) * size * size * starts.length && missing - before < 0.45 * size * size;
  });
}

function hasDistinctNodes(coordinates: readonly Float64Array[], size: number): boolean {
  return sampledStarts(coordinates[0].length, size).every((start) => {
    const offsets = coordinates.map((along) => along.slice(start, start + size).map((x) => x - along[start]));
    const extent = Math.max(...offsets.map(maxAbs));
    const nodes = Array.from({ length: size }, (_, i) =>
      offsets.map((along) => Math.round((1e6 * along[i]) / extent)).join(),
    );
    return new Set(nodes).size === size;
  });
}

/** Whether each diagonal block hangs together, however sparse it is. */
function hasConnectedBlocks({ rows, rowPointers, columnIndices }: CsrMatrix, size: number): boolean {
  return sampledStarts(rows, size).every((start) => {
    let reach = start;
    for (let row = start; row <= reach; row++)
      for (const column of columnIndices.subarray(rowPointers[row], rowPointers[row + 1]))
        if (column > reach && column < start + size) reach = column;
    return reach === start + size - 1;
  });
}

/** Of a block's rows, the share that reach each of its neighbours. In SIP that is all of an element's, but half of a pair's. */
function coverage({ rows, rowPointers, columnIndices }: CsrMatrix, size: number): number {
  let [reaching, possible] = [0, 0];
  for (const start of sampledStarts(rows, size)) {
    const neighbours = new Set<number>();
    for (let row = start; row < start + size; row++) {
      const reached = new Set(
        columnIndices.slice(rowPointers[row], rowPointers[row + 1]).map((column) => column / size),
      );
      reaching += reached.size - 1;
      for (const neighbour of reached) neighbours.add(neighbour);
    }
    possible += size * (neighbours.size - 1);
  }
  return reaching / possible;
}

/** Whether some node is coupled to another at its own place, as in DG alone. */
function hasTwins(
  { rows, rowPointers, columnIndices }: CsrMatrix,
  coordinates: readonly Float64Array[],
): boolean {
  return sampledStarts(rows, 1).some((row) =>
    columnIndices
      .subarray(rowPointers[row], rowPointers[row + 1])
      .some((column) => column !== row && coordinates.every((along) => along[column] === along[row])),
  );
}

/** Whether every coupling pulls, as in finite volumes and linear elements. Blocks then gain nothing over the scalar multigrid. */
function onlyPulls(matrix: CsrMatrix): boolean {
  const { rows, rowPointers, columnIndices, values } = matrix;
  return sampledStarts(rows, 1).every((row) => {
    const diagonal = entryOf(matrix, row, row);
    return values
      .subarray(rowPointers[row], rowPointers[row + 1])
      .every((value, k) => value / diagonal < 1e-10 || columnIndices[rowPointers[row] + k] === row);
  });
}

/** The unknowns per element: the largest size whose diagonal blocks are full, preferring those of known elements. */
export function detectBlockSize(
  matrices: readonly CsrMatrix[],
  coordinates?: readonly Float64Array[],
): number {
  const { rows } = matrices[0];
  const isDg = coordinates !== undefined && hasTwins(matrices.at(-1)!, coordinates);
  if (matrices.length === 1 && !isDg && onlyPulls(matrices[0])) return 1;
  const known = (size: number): boolean =>
    coordinates
      ? elementTypes(size, coordinates.length).length > 0 && hasDistinctNodes(coordinates, size)
      : [2, 3].some((dimension) => elementTypes(size, dimension).length > 0);
  // Spectral elements have sparse blocks. But two elements together would be apart, or else have twins.
  const isSparse = (size: number): boolean =>
    isDg && known(size) && hasConnectedBlocks(matrices.at(-1)!, size);
  const sizes = Array.from({ length: Math.min(rows, MAX_BLOCK_SIZE) }, (_, k) => k + 1).filter(
    (size) =>
      rows % size === 0 && (matrices.some((matrix) => hasFullDiagonalBlocks(matrix, size)) || isSparse(size)),
  );
  // Any matrix that is numbered along lines has full blocks of two.
  const isLikely = (size: number): boolean => size > 2 || matrices.length > 1;
  const elements = sizes.filter((size) => size > 1 && known(size));
  const largest = elements.at(-1) ?? sizes.findLast(isLikely) ?? 1;
  if (coordinates || matrices.length > 1 || elements.length < 2 || !(coverage(matrices[0], largest) < 0.8))
    return largest;
  return elements.findLast((size) => coverage(matrices[0], size) > 0.95) ?? largest;
}

/** The smallest size for which each element of the fine level takes its values from one block of columns; or else 1. */
export function detectCoarseBlockSize(
  { columns, rowPointers, columnIndices, values }: CsrMatrix,
  { size: fineSize, unknownAt, used }: Blocking,
): number {
  const spans = Array.from(used, (_, element) => {
    const span = [Infinity, -Infinity];
    for (const row of unknownAt.subarray(element * fineSize, (element + 1) * fineSize)) {
      for (let at = rowPointers[row]; row >= 0 && at < rowPointers[row + 1]; at++) {
        if (values[at] === 0) continue;
        span[0] = Math.min(span[0], columnIndices[at]);
        span[1] = Math.max(span[1], columnIndices[at]);
      }
    }
    return span;
  });
  for (let size = 1; size <= Math.min(columns, MAX_BLOCK_SIZE, 8 * fineSize); size++) {
    if (
      columns % size === 0 &&
      spans.every(([first, last]) => first > last || Math.floor(first / size) === Math.floor(last / size))
    )
      return size;
  }
  return 1;
}

import type { CsrMatrix } from '../../blocks/csr.js';
import { maxAbs } from '../../dense/small-matrix.js';
import { elementTypes } from './polynomial-modes.js';
import { MAX_BLOCK_SIZE } from './sparse-input.js';

const SAMPLED_BLOCKS = 64;
/** An element's own block is all but full; that of two elements together is not. */
const FULL = 0.85;

function sampledStarts(rows: number, size: number): number[] {
  const blocks = rows / size;
  return Array.from(
    { length: Math.min(blocks, SAMPLED_BLOCKS) },
    (_, k) => size * (blocks <= SAMPLED_BLOCKS ? k : Math.floor(blocks * ((k * 0.6180339887) % 1))),
  );
}

function hasFullDiagonalBlocks({ rows, rowPointers, columnIndices }: CsrMatrix, size: number): boolean {
  const starts = sampledStarts(rows, size);
  const lastRow = new Int32Array(size).fill(-1);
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
    return missing <= (1 - FULL) * size * size * starts.length && missing - before < 0.45 * size * size;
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

/** The unknowns per element: the largest size whose diagonal blocks are full, preferring those of known elements. */
export function detectBlockSize(
  matrices: readonly CsrMatrix[],
  coordinates?: readonly Float64Array[],
): number {
  const { rows } = matrices[0];
  const sizes = Array.from({ length: Math.min(rows, MAX_BLOCK_SIZE) }, (_, k) => k + 1).filter(
    (size) => rows % size === 0 && matrices.some((matrix) => hasFullDiagonalBlocks(matrix, size)),
  );
  const known = (size: number): boolean =>
    coordinates
      ? elementTypes(size, coordinates.length).length > 0 && hasDistinctNodes(coordinates, size)
      : [2, 3].some((dimension) => elementTypes(size, dimension).length > 0);
  return sizes.findLast((size) => size > 1 && known(size)) ?? sizes.at(-1) ?? 1;
}

/** The smallest size for which each element of the fine level takes its values from one block of columns; or else 1. */
export function detectCoarseBlockSize(
  { rows, columns, rowPointers, columnIndices, values }: CsrMatrix,
  fineSize: number,
): number {
  const spans = Array.from({ length: rows / fineSize }, (_, element) => {
    const span = [Infinity, -Infinity];
    for (let at = rowPointers[element * fineSize]; at < rowPointers[(element + 1) * fineSize]; at++) {
      if (values[at] !== 0)
        [span[0], span[1]] = [Math.min(span[0], columnIndices[at]), Math.max(span[1], columnIndices[at])];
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

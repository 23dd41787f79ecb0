import { InputError } from '../errors.js';
import type { BlockMatrix } from './block-matrix.js';
import type { Block } from './block-store.js';
import { withRoom } from '../collections/growing.js';
import { maxAbs } from '../dense/small-matrix.js';
import { sumOfProducts } from './spmm.js';

/** Compressed sparse rows, counted from 0. */
export interface CsrMatrix {
  rows: number;
  columns: number;
  rowPointers: Int32Array;
  columnIndices: Int32Array;
  values: Float64Array;
}

/** 6 GiB of values and indices. */
const MAX_ENTRIES = 2 ** 29;
/** An entry this far below its block's largest is what rounding left of a zero. */
const ROUNDING = 4e-15;

export function checkEntryCount(argument: string, entries: number): void {
  if (entries > MAX_ENTRIES)
    throw new InputError(argument, `has about ${entries} matrix entries; the limit is ${MAX_ENTRIES}`);
}

export function toCsr(matrix: BlockMatrix): CsrMatrix {
  return matrix.store.heap.scope(() => {
    const { store, shape, rowStart, terms } = sumOfProducts([{ left: matrix }], { dense: true });
    const { rowSize, columnSize } = shape;
    const rowPointers = new Int32Array(shape.rows * rowSize + 1);
    let columnIndices = new Int32Array(16);
    let values = new Float64Array(16);
    let count = 0;
    const sizes = new Map<Block, number>();
    for (let row = 0; row < shape.rows; row++) {
      const blocks = Array.from(terms.block.subarray(rowStart[row], rowStart[row + 1]), (block, index) => {
        const entries = store.entries(block, rowSize, columnSize).values;
        if (!sizes.has(block)) sizes.set(block, maxAbs(entries));
        const at = rowStart[row] + index;
        return {
          entries,
          least: ROUNDING * sizes.get(block)!,
          first: terms.column[at] * columnSize,
          scale: terms.scale[at],
        };
      });
      const room = count + blocks.length * rowSize * columnSize;
      [columnIndices, values] = [withRoom(columnIndices, room), withRoom(values, room)];
      for (let i = 0; i < rowSize; i++) {
        for (const { entries, least, first, scale } of blocks) {
          for (let j = 0; j < columnSize; j++) {
            if (Math.abs(entries[i + j * rowSize]) <= least) continue;
            columnIndices[count] = first + j;
            values[count++] = scale * entries[i + j * rowSize];
          }
        }
        rowPointers[row * rowSize + i + 1] = count;
      }
    }
    return {
      rows: shape.rows * rowSize,
      columns: shape.columns * columnSize,
      rowPointers,
      columnIndices: columnIndices.slice(0, count),
      values: values.slice(0, count),
    };
  });
}

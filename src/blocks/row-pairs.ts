import type { BlockMatrix } from './block-matrix.js';
import { withRoom } from '../collections/growing.js';
import { NO_BLOCK } from './product-queue.js';

/** scale · left · right, or scale · left alone. */
export interface MatrixProduct {
  left: BlockMatrix;
  right?: BlockMatrix;
  scale?: number;
}

/**
 * The pairs of blocks that meet in one row of a product, chained by column. Scales stay in typed arrays:
 * a number that is passed to a function may be boxed, which would dominate the cost.
 */
export class RowPairs {
  left = new Int32Array(64);
  right = new Int32Array(64);
  scale = new Float64Array(64);
  /** The next pair in the same column, or −1. */
  next = new Int32Array(64);
  /** The columns that have pairs, ascending. */
  columns = new Int32Array(64);
  columnCount = 0;
  /** Per column, its first pair, or −1. */
  readonly first: Int32Array;
  private count = 0;

  constructor(columns: number) {
    this.first = new Int32Array(columns).fill(-1);
  }

  /** Adds the pairs of a product's row, from column `least` on. */
  gather(
    left: BlockMatrix,
    right: BlockMatrix | undefined,
    row: number,
    least: number,
    weights: Float64Array,
    product: number,
  ): void {
    const a = left.terms;
    for (let i = left.rowStart[row], end = left.rowStart[row + 1]; i < end; i++) {
      const middle = a.column[i];
      const scale = weights[product] * a.scale[i];
      if (right === undefined) {
        if (middle < least) continue;
        const pair = this.add(middle, a.block[i], NO_BLOCK);
        this.scale[pair] = scale;
        continue;
      }
      const b = right.terms;
      for (let j = right.rowStart[middle], stop = right.rowStart[middle + 1]; j < stop; j++) {
        if (b.column[j] < least) continue;
        const pair = this.add(b.column[j], a.block[i], b.block[j]);
        this.scale[pair] = scale * b.scale[j];
      }
    }
  }

  clear(): void {
    for (let at = 0; at < this.columnCount; at++) this.first[this.columns[at]] = -1;
    this.columnCount = this.count = 0;
  }

  private add(column: number, left: number, right: number): number {
    const pair = this.count++;
    if (pair === this.left.length) this.grow();
    const { first, columns } = this;
    if (first[column] < 0) {
      let at = this.columnCount++;
      for (; at > 0 && columns[at - 1] > column; at--) columns[at] = columns[at - 1];
      columns[at] = column;
    }
    this.left[pair] = left;
    this.right[pair] = right;
    this.next[pair] = first[column];
    return (first[column] = pair);
  }

  private grow(): void {
    for (const key of ['left', 'right', 'next', 'columns'] as const)
      this[key] = withRoom(this[key], this.count);
    this.scale = withRoom(this.scale, this.count);
  }
}

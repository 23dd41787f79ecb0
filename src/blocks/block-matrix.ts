import { denseBlock, type Block, type BlockStore } from './block-store.js';
import { DenseArena } from '../runtime/dense-arena.js';
import { withRoom } from '../collections/growing.js';

/** Counts of block rows and columns, and the size of a block. */
export interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly rowSize: number;
  readonly columnSize: number;
}

export function squareShape(elements: number, size: number): Shape {
  return { rows: elements, columns: elements, rowSize: size, columnSize: size };
}

/** Terms scale · block, each in a block column. */
export class TermList {
  length = 0;
  column: Int32Array;
  block: Int32Array;
  scale: Float64Array;

  constructor(capacity = 16) {
    this.column = new Int32Array(capacity);
    this.block = new Int32Array(capacity);
    this.scale = new Float64Array(capacity);
  }

  /** Adds a term without its scale, and returns its index. */
  append(column: number, block: Block): number {
    const at = this.length++;
    if (at === this.column.length) this.grow();
    this.column[at] = column;
    this.block[at] = block;
    return at;
  }

  push(column: number, block: Block, scale: number): void {
    const at = this.append(column, block);
    this.scale[at] = scale;
  }

  private grow(): void {
    this.column = withRoom(this.column, this.length);
    this.block = withRoom(this.block, this.length);
    this.scale = withRoom(this.scale, this.length);
  }
}

/**
 * A block-sparse matrix. Row i is the sum of the terms [rowStart[i], rowStart[i + 1]), and a column may have several.
 * It is immutable, and its dense blocks live until the scope that made it ends.
 */
export class BlockMatrix {
  private released = false;

  constructor(
    readonly store: BlockStore,
    readonly shape: Shape,
    readonly rowStart: Int32Array,
    readonly terms: TermList,
    readonly arenas: readonly DenseArena[],
  ) {
    store.heap.scopes.adopt(this);
  }

  /** The arenas, for another owner. */
  retainArenas(): DenseArena[] {
    return this.arenas.map((arena) => arena.retain());
  }

  release(): void {
    if (!this.released) for (const arena of this.arenas) arena.release();
    this.released = true;
  }

  transpose(): BlockMatrix {
    return this.reflected(false);
  }

  /** The symmetric matrix of which this is the upper triangle. */
  mirrored(): BlockMatrix {
    return this.reflected(true);
  }

  forEachTerm(visit: (row: number, column: number, block: Block, scale: number) => void): void {
    const { column, block, scale } = this.terms;
    for (let row = 0, at = 0; row < this.shape.rows; row++) {
      for (; at < this.rowStart[row + 1]; at++) visit(row, column[at], block[at], scale[at]);
    }
  }

  /** The transpose; with `andSelf`, its part off the diagonal plus this matrix. */
  private reflected(andSelf: boolean): BlockMatrix {
    const { rows, columns, rowSize, columnSize } = this.shape;
    const { column, block, scale } = this.terms;
    const from = this.rowStart;
    // Row i is counted at i + 2, so that after the sums i + 1 is its cursor, and ends as the start of the next.
    const rowStart = new Int32Array(columns + 2);
    for (let row = 0, at = 0; row < rows; row++) {
      if (andSelf) rowStart[row + 2] += from[row + 1] - at;
      for (; at < from[row + 1]; at++) if (!andSelf || column[at] !== row) rowStart[column[at] + 2]++;
    }
    for (let row = 2; row < rowStart.length; row++) rowStart[row] += rowStart[row - 1];
    const terms = new TermList(rowStart[columns + 1]);
    terms.length = terms.column.length;
    for (let row = 0, at = 0; row < rows; row++) {
      for (; at < from[row + 1]; at++) {
        if (andSelf) {
          const own = rowStart[row + 1]++;
          terms.column[own] = column[at];
          terms.block[own] = block[at];
          terms.scale[own] = scale[at];
          if (column[at] === row) continue;
        }
        const to = rowStart[column[at] + 1]++;
        const flipped = this.store.transpose(block[at]);
        terms.column[to] = row;
        terms.block[to] = flipped.block;
        terms.scale[to] = scale[at] * flipped.scale;
      }
    }
    const shape = { rows: columns, columns: rows, rowSize: columnSize, columnSize: rowSize };
    return new BlockMatrix(this.store, shape, rowStart.subarray(0, columns + 1), terms, this.retainArenas());
  }
}

/** Collects terms in any order. Within a row they keep that order. */
export class MatrixBuilder {
  private readonly terms: TermList;
  private row: Int32Array;
  private readonly arena: DenseArena;
  private lastRow = 0;
  private inOrder = true;

  constructor(
    readonly store: BlockStore,
    readonly shape: Shape,
    capacity = 16,
  ) {
    this.terms = new TermList(capacity);
    this.row = new Int32Array(capacity);
    this.arena = new DenseArena(store.heap);
  }

  add(row: number, column: number, block: Block, scale: number): void {
    if (scale === 0) return;
    if (this.terms.length === this.row.length) this.row = withRoom(this.row, this.terms.length + 1);
    if (row < this.lastRow) this.inOrder = false;
    this.row[this.terms.length] = this.lastRow = row;
    this.terms.push(column, block, scale);
  }

  /** A dense block that the matrix will own: zeros, or a copy of column-major `values`. */
  newDense(values?: Float64Array): Block {
    const address = this.arena.allocate(8 * this.shape.rowSize * this.shape.columnSize);
    if (values) {
      const { f64 } = this.store.heap;
      if (values.length > 64) f64.set(values, address >>> 3);
      else for (let at = 0, start = address >>> 3; at < values.length; at++) f64[start + at] = values[at];
    }
    return denseBlock(address);
  }

  /** The matrix, which takes over `borrowed` arenas that hold its other dense blocks. */
  build(borrowed: readonly DenseArena[] = []): BlockMatrix {
    const { length, column, block, scale } = this.terms;
    const rowStart = new Int32Array(this.shape.rows + 1);
    for (let at = 0; at < length; at++) rowStart[this.row[at]]++;
    for (let row = 0; row < this.shape.rows; row++) rowStart[row + 1] += rowStart[row];
    const arenas = [this.arena, ...borrowed];
    if (this.inOrder)
      return new BlockMatrix(
        this.store,
        this.shape,
        rowStart.copyWithin(1, 0).fill(0, 0, 1),
        this.terms,
        arenas,
      );
    const sorted = new TermList(length);
    sorted.length = length;
    for (let at = length - 1; at >= 0; at--) {
      const to = --rowStart[this.row[at]];
      sorted.column[to] = column[at];
      sorted.block[to] = block[at];
      sorted.scale[to] = scale[at];
    }
    return new BlockMatrix(this.store, this.shape, rowStart, sorted, arenas);
  }
}

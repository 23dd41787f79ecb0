import { InputError } from '../../errors.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import { denseAddress, type Block, type BlockStore } from '../../blocks/block-store.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import { DistinctBlocks } from '../../blocks/distinct-blocks.js';
import { withRoom } from '../../collections/growing.js';
import { maxAbs } from '../../dense/small-matrix.js';

/** The blocks of rows or of columns: their size, and the solver's order for them. */
export interface Blocking {
  readonly size: number;
  /** The caller's element at each position, and the inverse of that. */
  readonly order: Int32Array;
  readonly position: Int32Array;
}

export function blocking(size: number, order: Int32Array): Blocking {
  const position = new Int32Array(order.length);
  order.forEach((element, index) => (position[element] = index));
  return { size, order, position };
}

/** Asymmetry up to this, relative to a row's largest entry, is rounding in the caller's assembly. */
const ASYMMETRY = 1e-9;
/** And up to this it has no effect on a residual. */
const NEGLIGIBLE = 5e-16;

/** One block row at a time, in dense column-major blocks. */
class BlockRow {
  /** In the solver's order, ascending. */
  readonly columns: number[] = [];
  private values = new Float64Array(0);
  private readonly slot: Int32Array;
  private readonly blockOf: Int32Array;
  private readonly entries: number;

  constructor(
    private readonly csr: CsrMatrix,
    private readonly rows: Blocking,
    private readonly across: Blocking,
    private readonly scale: number,
  ) {
    this.slot = new Int32Array(across.order.length).fill(-1);
    this.blockOf = new Int32Array(csr.columns).map((_, column) => column / across.size);
    this.entries = rows.size * across.size;
  }

  load(row: number): void {
    const {
      csr: { rowPointers, columnIndices, values: given },
      rows: { size, order },
      slot,
      blockOf,
      columns,
      entries,
      scale,
    } = this;
    const { position, size: width } = this.across;
    for (const column of columns) slot[column] = -1;
    columns.length = 0;
    let { values } = this;
    for (let i = 0, first = order[row] * size; i < size; i++) {
      // Entries mostly come in runs within one block.
      let firstColumn = -width;
      let start = 0;
      for (let at = rowPointers[first + i], end = rowPointers[first + i + 1]; at < end; at++) {
        if (given[at] === 0) continue;
        let j = columnIndices[at] - firstColumn;
        if (j < 0 || j >= width) {
          const element = blockOf[columnIndices[at]];
          const column = position[element];
          if (slot[column] < 0) {
            slot[column] = columns.length * entries;
            values = this.values = withRoom(values, columns.push(column) * entries).fill(
              0,
              slot[column],
              slot[column] + entries,
            );
          }
          start = slot[column] + i;
          firstColumn = element * width;
          j = columnIndices[at] - firstColumn;
        }
        values[start + size * j] += scale * given[at];
      }
    }
    columns.sort((a, b) => a - b);
  }

  /** Absent if the row has nothing in the column. */
  block(column: number): Float64Array | undefined {
    return this.slot[column] < 0
      ? undefined
      : this.values.subarray(this.slot[column], this.slot[column] + this.entries);
  }
}

function builderFor(store: BlockStore, rows: Blocking, columns: Blocking): MatrixBuilder {
  return new MatrixBuilder(store, {
    rows: rows.order.length,
    columns: columns.order.length,
    rowSize: rows.size,
    columnSize: columns.size,
  });
}

export function toBlocks(store: BlockStore, csr: CsrMatrix, rows: Blocking, columns: Blocking): BlockMatrix {
  const builder = builderFor(store, rows, columns);
  const distinct = new DistinctBlocks(builder);
  const current = new BlockRow(csr, rows, columns, 1);
  for (let row = 0; row < rows.order.length; row++) {
    current.load(row);
    for (const column of current.columns) {
      distinct.values.set(current.block(column)!);
      builder.add(row, column, distinct.store(), 1);
    }
  }
  return builder.build();
}

/** Writes a − bᵀ, and returns its largest entry. */
function subtractTransposed(
  a: Float64Array,
  b: Float64Array,
  size: number,
  difference: Float64Array,
): number {
  let worst = 0;
  for (let j = 0, at = 0; j < size; j++) {
    for (let from = j, end = at + size; at < end; at++, from += size) {
      const gap = a[at] - b[from];
      difference[at] = gap;
      if (gap > worst || -gap > worst) worst = Math.abs(gap);
    }
  }
  return worst;
}

function refuseAsymmetry(argument: string, csr: CsrMatrix, i: number, j: number): never {
  const { rows, rowPointers, columnIndices, values } = csr;
  const sides = new Set<number>();
  for (let row = 0; row < rows && sides.size < 3; row++) {
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++)
      if (values[at] !== 0) sides.add(Math.sign(columnIndices[at] - row));
  }
  if (sides.has(1) !== sides.has(-1)) {
    throw new InputError(
      argument,
      `is not symmetric: only its ${sides.has(1) ? 'upper' : 'lower'} triangle is stored. Store both, or mark a Matrix Market file symmetric`,
    );
  }
  const entry = (row: number, column: number): number =>
    values
      .subarray(rowPointers[row], rowPointers[row + 1])
      .reduce((sum, value, k) => sum + (columnIndices[rowPointers[row] + k] === column ? value : 0), 0);
  throw new InputError(
    argument,
    `is not symmetric: entry (${i}, ${j}) is ${entry(i, j)} but (${j}, ${i}) is ${entry(j, i)}, counting from 0. Conjugate gradients need a symmetric matrix`,
  );
}

/**
 * scale · csr = symmetric + asymmetry, where the first stores each pair of blocks once, and the second is what
 * rounding in the caller's assembly left below the diagonal. `entryError` is the relative error of the entries.
 */
export function toSymmetricBlocks(
  store: BlockStore,
  argument: string,
  csr: CsrMatrix,
  blocks: Blocking,
  scale: number,
  entryError: number,
): { symmetric: BlockMatrix; asymmetry: BlockMatrix } {
  const { size, order } = blocks;
  const [upper, excess] = [0, 1].map(() => builderFor(store, blocks, blocks));
  const distinct = new DistinctBlocks(upper);
  const current = new BlockRow(csr, blocks, blocks, scale);
  const zero = new Float64Array(size * size);
  const difference = new Float64Array(size * size);
  const magnitude = new Float64Array(order.length);
  /** Per row, the blocks above the diagonal that mirror into it, as pairs of column and block. */
  const mirrors: (number[] | undefined)[] = new Array<undefined>(order.length);

  function compare(row: number, column: number, mirror?: Block): void {
    const own = current.block(column) ?? zero;
    const worst = subtractTransposed(
      own,
      mirror === undefined ? zero : store.heap.doubles(denseAddress(mirror), zero.length),
      size,
      difference,
    );
    const reference = Math.sqrt(magnitude[row] * magnitude[column]);
    if (worst > Math.max(ASYMMETRY, 4 * entryError) * reference) {
      const at = difference.findIndex((value) => Math.abs(value) === worst);
      refuseAsymmetry(
        argument,
        csr,
        order[row] * size + (at % size),
        order[column] * size + Math.floor(at / size),
      );
    }
    if (row !== column && worst > NEGLIGIBLE * reference)
      excess.add(row, column, excess.newDense(difference), 1);
  }

  for (let row = 0; row < order.length; row++) {
    current.load(row);
    magnitude[row] = maxAbs(current.block(row) ?? zero);
    const mirrored = mirrors[row] ?? [];
    for (let at = 0; at < mirrored.length; at += 2) compare(row, mirrored[at], mirrored[at + 1]);
    let next = 0;
    for (const column of current.columns) {
      while (mirrored[next] < column) next += 2;
      if (column < row && mirrored[next] !== column) compare(row, column);
      if (column < row) continue;
      distinct.values.set(current.block(column)!);
      const block = distinct.store();
      upper.add(row, column, block, 1);
      if (column === row) compare(row, row, block);
      else (mirrors[column] ??= []).push(row, block);
    }
    mirrors[row] = undefined;
  }
  return {
    symmetric: store.heap.scope(() => upper.build().mirrored()),
    asymmetry: excess.build(),
  };
}

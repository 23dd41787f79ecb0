// Rows of block-sparse matrices as plain data, for another rank's heap.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { isDense, type Block, type BlockStore, type ScaledBlock } from '../../blocks/block-store.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import type { Shape } from '../../blocks/shape.js';
import type { SmallMatrix } from '../../dense/small-matrix.js';
import type { Layout, Named } from '../layout.js';

export interface PackedRows {
  /** Per term: which of the rows it is in, the name of its column, its entry in `blocks`, and its scale. */
  readonly terms: Float64Array;
  /** The entries of a dense block, or the factors of a Kronecker one. */
  readonly blocks: readonly (Float64Array | readonly SmallMatrix[])[];
}

const [ROW, COLUMN, BLOCK, SCALE, TERM] = [0, 1, 2, 3, 4];

export function packRows(matrix: BlockMatrix, rows: Iterable<number>, named: Named): PackedRows {
  const { store, shape, view } = matrix;
  const { column, block, scale } = view.terms;
  const numbers = new Map<Block, number>();
  const terms: number[] = [];
  let index = 0;
  for (const row of rows) {
    for (let at = view.rowStart[row]; at < view.rowStart[row + 1]; at++) {
      if (!numbers.has(block[at])) numbers.set(block[at], numbers.size);
      terms.push(index, named.nameOf(column[at]), numbers.get(block[at])!, scale[at]);
    }
    index++;
  }
  const blocks = Array.from(numbers.keys(), (own) =>
    isDense(own)
      ? store.entries(own, shape.rowSize, shape.columnSize).values.slice()
      : store.factors(own).map(({ rows: height, columns, values }) => ({ rows: height, columns, values })),
  );
  return { terms: Float64Array.from(terms), blocks };
}

export function forEachColumn({ terms }: PackedRows, visit: (name: number) => void): void {
  for (let at = 0; at < terms.length; at += TERM) visit(terms[at + COLUMN]);
}

/** Builds a matrix from rows that arrive, and from rows of one that is here already, whose blocks it shares. */
export class RowCollector {
  private readonly builder: MatrixBuilder;

  constructor(
    private readonly own: BlockMatrix,
    rows: number,
    columns: number,
  ) {
    this.builder = new MatrixBuilder(own.store, { ...own.shape, rows, columns }, own.view.terms.length + 16);
  }

  /** `rowOf` is negative for a row that is left out. */
  keep(rowOf: (row: number) => number, columnOf: (column: number) => number): this {
    this.own.forEachTerm((row, column, block, scale) => {
      const place = rowOf(row);
      if (place >= 0) this.builder.add(place, columnOf(column), block, scale);
    });
    return this;
  }

  add(
    { terms, blocks }: PackedRows,
    rowOf: (index: number) => number,
    columnOf: (name: number) => number,
  ): void {
    const { builder } = this;
    const stored = blocks.map((block): ScaledBlock =>
      block instanceof Float64Array
        ? { block: builder.newDense(block), scale: 1 }
        : builder.store.kronecker(block),
    );
    for (let at = 0; at < terms.length; at += TERM) {
      const { block, scale } = stored[terms[at + BLOCK]];
      builder.add(rowOf(terms[at + ROW]), columnOf(terms[at + COLUMN]), block, scale * terms[at + SCALE]);
    }
  }

  build(): BlockMatrix {
    return this.builder.build(this.own.retainArenas());
  }
}

export const emptyMatrix = (store: BlockStore, shape: Shape): BlockMatrix =>
  new MatrixBuilder(store, shape).build();

export function ownedRows(matrix: BlockMatrix, { owns, count }: Layout): BlockMatrix {
  return new RowCollector(matrix, count, matrix.shape.columns)
    .keep(
      (row) => (owns[row] ? row : -1),
      (column) => column,
    )
    .build();
}

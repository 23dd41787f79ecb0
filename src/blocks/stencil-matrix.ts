import { BlockMatrix, TermList, type Shape } from './block-matrix.js';
import type { Block } from './block-store.js';
import { SignatureTable } from '../collections/signature-table.js';

/** For each of some rows: its stencil, and the column from which that stencil's offsets count. */
export interface RowList {
  readonly stencil: Int32Array;
  readonly base: Int32Array;
}

const ONE_LINE: RowList = { stencil: Int32Array.of(0), base: Int32Array.of(0) };

/**
 * A block-sparse matrix in which rows that are alike share one stencil. Its rows come in lines of equal length, and a
 * row's stencil and base are the sums of its entry along the line and its line's entry. So a grid stores nothing per row.
 */
export class StencilMatrix {
  constructor(
    readonly shape: Shape,
    /** One row per stencil. Its columns are offsets from a base column, which in a square matrix is the row. */
    readonly stencils: BlockMatrix,
    readonly along: RowList,
    readonly across: RowList = ONE_LINE,
  ) {}

  get holds(): BlockMatrix {
    return this.stencils;
  }

  stencilOf(row: number): number {
    const along = this.along.stencil;
    return along[row % along.length] + this.across.stencil[(row / along.length) | 0];
  }

  baseOf(row: number): number {
    const along = this.along.base;
    return along[row % along.length] + this.across.base[(row / along.length) | 0];
  }

  /** Σ value[stencil] over the rows of each line. */
  lineSums(value: ArrayLike<number>): Float64Array {
    const along = this.along.stencil;
    const known = new Map<number, number>();
    const sums = new Float64Array(this.across.stencil.length);
    this.across.stencil.forEach((shift, line) => {
      let sum = known.get(shift);
      if (sum === undefined) {
        sum = 0;
        for (let row = 0; row < along.length; row++) sum += value[shift + along[row]];
        known.set(shift, sum);
      }
      sums[line] = sum;
    });
    return sums;
  }
}

/** Finds the distinct rows of `matrix`, and shares its dense blocks. */
export function toStencils(matrix: BlockMatrix): StencilMatrix {
  const { shape, rowStart, terms } = matrix;
  const stencilOf = new Int32Array(shape.rows);
  const baseOf = new Int32Array(shape.rows);
  const table = new SignatureTable();
  const models: number[] = [];
  for (let row = 0; row < shape.rows; row++) {
    const base = (baseOf[row] = shape.rows === shape.columns ? row : (terms.column[rowStart[row]] ?? 0));
    if (table.isFutile) {
      stencilOf[row] = models.push(row) - 1;
      continue;
    }
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      table.push(terms.column[at] - base);
      table.push(terms.block[at]);
      table.pushReal(terms.scale[at]);
    }
    stencilOf[row] = table.intern();
    if (stencilOf[row] === models.length) models.push(row);
  }
  const starts = new Int32Array(models.length + 1);
  models.forEach(
    (row, stencil) => (starts[stencil + 1] = starts[stencil] + rowStart[row + 1] - rowStart[row]),
  );
  const distinct = new TermList(starts[models.length]);
  for (const row of models) {
    for (let at = rowStart[row], base = baseOf[row]; at < rowStart[row + 1]; at++) {
      distinct.scale[distinct.append(terms.column[at] - base, terms.block[at])] = terms.scale[at];
    }
  }
  const stencils = new BlockMatrix(
    matrix.store,
    { ...shape, rows: models.length },
    starts,
    distinct,
    matrix.retainArenas(),
  );
  return new StencilMatrix(shape, stencils, { stencil: stencilOf, base: baseOf });
}

export function forEachInRow(
  matrix: StencilMatrix,
  row: number,
  visit: (column: number, block: Block, scale: number) => void,
): void {
  const { rowStart, terms } = matrix.stencils;
  const stencil = matrix.stencilOf(row);
  const base = matrix.baseOf(row);
  for (let at = rowStart[stencil]; at < rowStart[stencil + 1]; at++)
    visit(base + terms.column[at], terms.block[at], terms.scale[at]);
}

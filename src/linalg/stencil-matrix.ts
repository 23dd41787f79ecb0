import { BlockMatrix, TermList, type Shape } from './block-matrix.js';
import type { Block } from './block-store.js';
import { SignatureTable } from './signature-table.js';

/** A block-sparse matrix in which rows that are alike share one stencil. */
export interface StencilMatrix {
  readonly shape: Shape;
  /** One row per stencil. Its columns are offsets from a base column, which in a square matrix is the row. */
  readonly stencils: BlockMatrix;
  stencilOf(row: number): number;
  baseOf(row: number): number;
}

/** Finds the distinct rows of `matrix`, and shares its dense blocks. */
export function toStencils(matrix: BlockMatrix): StencilMatrix {
  const { shape, rowStart, terms } = matrix;
  const stencilOf = new Int32Array(shape.rows);
  const baseOf = (row: number): number =>
    shape.rows === shape.columns ? row : (terms.column[rowStart[row]] ?? 0);
  const table = new SignatureTable();
  const models: number[] = [];
  for (let row = 0; row < shape.rows; row++) {
    if (table.isFutile) {
      stencilOf[row] = models.push(row) - 1;
      continue;
    }
    const base = baseOf(row);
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
    for (let at = rowStart[row], base = baseOf(row); at < rowStart[row + 1]; at++) {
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
  return { shape, stencils, stencilOf: (row) => stencilOf[row], baseOf };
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

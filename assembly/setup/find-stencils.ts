// Finds the distinct rows of a matrix. In the table, a product's `left` is a term's offset and its `right` the block.
import { Pattern } from './blocks';
import { setWord } from './list';
import { SumTable } from './sum-table';

/** Writes the stencil and the base column of the rows [begin, end). Returns the row that it reached. */
export function findStencils(begin: i32, end: i32, matrix: Pattern, isSquare: bool, table: SumTable, stencils: usize, bases: usize): i32 {
  for (let row = begin; row < end; row++) {
    const start = matrix.startOf(row), count = matrix.startOf(row + 1) - start;
    if (!table.hasRoom(count, 1)) return row;
    const base = isSquare ? row : count ? matrix.columnAt(start) : 0;
    for (let index = 0; index < count; index++) {
      table.pending(index).assign(matrix.scaleAt(start + index), matrix.columnAt(start + index) - base, matrix.blockAt(start + index));
    }
    setWord(bases, row, base);
    setWord(stencils, row, table.intern(count, !table.isFutile));
  }
  return end;
}

/** Writes the stencils [begin, end) as rows of `result`. */
export function listStencils(begin: i32, end: i32, table: SumTable, result: Pattern): i32 {
  for (let stencil = begin; stencil < end; stencil++) {
    const row = table.sumAt(stencil);
    setWord(result.rowStart, stencil + 1, row.first + row.count);
    for (let index = 0; index < row.count; index++) {
      const term = table.productOf(row, index);
      result.setTerm(row.first + index, term.left, term.right, term.scale);
    }
  }
  return end;
}

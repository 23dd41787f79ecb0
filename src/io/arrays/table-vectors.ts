// A table as vectors. Where its form allows several readings, the length that the vectors must have chooses one.
import { FormatError } from '../file-error.js';
import { columnsOf, type DenseMatrix } from './storage.js';
import { numbersItsColumns, startsWithRowNumbers, withoutLabels } from './table-labels.js';
import type { Table } from './table.js';

/** Refuses a table that has outgrown every reading, so that the rest of a huge file need not be read. */
export function checkRoomForVectors(table: Table, length: number): void {
  const { rows, count, firstWidth, laterWidth, possibleLabels } = table;
  // One row may be sizes or the numbers of the columns.
  if (rows <= length + 1 || count <= length + firstWidth) return;
  const mayBeTransposed = firstWidth >= length && firstWidth <= length + possibleLabels.length;
  const mayBeColumnAfterColumn = laterWidth === 1 && count - firstWidth <= declaredCount(table, length);
  if ((mayBeTransposed && !table.uneven) || mayBeColumnAfterColumn) return;
  throw (
    table.uneven ?? new FormatError(`holds over ${rows - 1} rows; expected ${length} rows, one per unknown`)
  );
}

/** How many values a first row `n` or `n k` announces, or 0 if it is no such row. */
function declaredCount({ values, firstWidth, startsWhole, named }: Table, length: number): number {
  if (named || !startsWhole || firstWidth > 2 || values[0] !== length) return 0;
  return firstWidth === 2 ? length * values[1] : length;
}

/** @param isMatrixMarket Whether the file is named as such, though it lacks the banner. */
export function tableAsVectors(
  table: Table,
  length: number | undefined,
  isMatrixMarket: boolean,
): DenseMatrix {
  const { rows, count, firstWidth, uneven, named } = table;
  if (table.doubtfulHeader && rows !== length) throw table.doubtfulHeader;
  if (!uneven && rows === length) return evenTable(table, length, isMatrixMarket);
  // Rows of unequal width cannot all be data, so there the file's own first number may serve as the length.
  const declaredLength = length ?? (uneven ? table.values[0] : NaN);
  if (declaredCount(table, declaredLength) > 0 && (uneven || rows === declaredLength + 1)) {
    const vectors = belowSizes(table, declaredLength, isMatrixMarket);
    if (vectors) return vectors;
    if (uneven) throw uneven;
  }
  if (!uneven && rows - 1 === length && numbersItsColumns(table))
    return {
      rows: length,
      columns: firstWidth,
      values: table.values.subarray(firstWidth, count),
      columnMajor: false,
    };
  // One vector, several values to a line.
  if (count === length && !named && !isNumberedVector(table))
    return { rows: count, columns: 1, values: table.values.subarray(0, count), columnMajor: true };
  if (uneven) throw uneven;
  return evenTable(table, length, isMatrixMarket);
}

export function columnOf({ rows, firstWidth, values }: Table, column: number): DenseMatrix {
  const picked = new Float64Array(rows).map((_, row) => values[row * firstWidth + column]);
  return { rows, columns: 1, values: picked, columnMajor: true };
}

/** Half a vector beside its row numbers has as many values as a whole one. */
function isNumberedVector({ rows, firstWidth, uneven, values }: Table): boolean {
  if (uneven || firstWidth !== 2) return false;
  return startsWithRowNumbers(columnsOf({ rows, columns: 2, values, columnMajor: false }));
}

function belowSizes(table: Table, length: number, isMatrixMarket: boolean): DenseMatrix | undefined {
  const { rows, count, firstWidth, laterWidth } = table;
  const values = table.values.subarray(firstWidth, count);
  const rowByRow = rows - 1 === length && !Number.isNaN(laterWidth);
  const columns = firstWidth === 2 ? table.values[1] : rowByRow ? laterWidth : 1;
  if (values.length !== length * columns) return undefined;
  if (columns === 1 || rowByRow) return { rows: length, columns, values, columnMajor: false };
  // Only Matrix Market says in which order several columns follow one another.
  return isMatrixMarket && laterWidth === 1
    ? { rows: length, columns, values, columnMajor: true }
    : undefined;
}

function evenTable(table: Table, length: number | undefined, isMatrixMarket: boolean): DenseMatrix {
  const { rows, firstWidth, startsWhole, emptyRows } = table;
  // The size line and the entries of a sparse vector would pass for rows.
  if (isMatrixMarket && startsWhole && firstWidth === 3 && Math.min(table.values[0], table.values[1]) > 0)
    throw new FormatError(
      'expected a banner such as "%%MatrixMarket matrix coordinate real general"',
      table.lineOf(0),
    );
  if (emptyRows > 0 && rows + emptyRows - 1 === length && numbersItsColumns(table))
    throw new FormatError('a row is empty, which is how pandas writes NaN; expected finite numbers');
  return withoutLabels(table, 1);
}

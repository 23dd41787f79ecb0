// A table as a matrix: rows of (row, column, value), as MATLAB's spconvert takes them, or the whole square.
import type { CsrMatrix } from '../../index.js';
import { FormatError } from '../file-error.js';
import { checkSize, type DenseMatrix, type Stored } from './storage.js';
import { numbersItsColumns, withoutLabels } from './table-labels.js';
import type { Table } from './table.js';
import { Triplets } from './triplets.js';

/** What the text around a table, or its first row, says of the matrix. */
export interface Declared {
  isSparse?: boolean;
  rows?: number;
  columns?: number;
  entries?: number;
}

const ROW_NAME = /^(i|rows?)$/i;
const COLUMN_NAME = /^(j|cols?|columns?)$/i;
const EXPECTED = 'expected a Matrix Market banner, rows of (row, column, value), or a square table';

/** Refuses a table that has outgrown every reading, so that the rest of a huge file need not be read. */
export function checkRoomForMatrix({ rows, firstWidth, laterWidth, possibleLabels, uneven }: Table): void {
  if (uneven && !(firstWidth === 2 && laterWidth === 3)) throw uneven;
  const mayBeTriplets = laterWidth >= 3 && laterWidth <= 3 + possibleLabels.length;
  if (!mayBeTriplets && rows > laterWidth + 1)
    throw new FormatError(`${EXPECTED}; found rows of ${laterWidth} number${laterWidth > 1 ? 's' : ''}`);
}

export function tableAsMatrix(table: Table, declared: Declared): Stored {
  checkRoomForMatrix(table);
  if (table.doubtfulHeader) throw table.doubtfulHeader;
  const below = (sizes: number): Entries => ({
    values: table.values.subarray(sizes, table.count),
    lineOf: (entry) => table.lineOf(entry + 1),
  });
  if (table.uneven) return fromTriplets(below(2), { rows: table.values[0], columns: table.values[1] });
  const dense = withoutLabels(table, 3);
  putInNamedOrder(dense, table.names);
  const { rows, columns, values } = dense;
  const entries: Entries = { values, lineOf: (entry) => table.lineOf(entry) };
  if (columns === 3 && declared.isSparse) return fromTriplets(entries, declared);
  if (rows === declared.rows && columns === declared.columns && !declared.isSparse && columns !== 3)
    return dense;
  if (columns === 3 && (rows !== 3 || isThreeTriplets(dense))) {
    if (numbersItsColumns(table) && rows > 1) return fromTriplets(checkedBelowHeader(below(3)), {});
    if (table.named || !startsWithSizes(entries)) return fromTriplets(entries, {});
    return fromTriplets(below(3), { rows: values[0], columns: values[1], entries: values[2] });
  }
  if (rows === columns) return dense;
  if (rows === columns + 1 && numbersItsColumns(table))
    return { ...dense, rows: columns, values: values.subarray(columns) };
  throw new FormatError(`${EXPECTED}; found ${rows} x ${columns} numbers`);
}

interface Entries {
  /** Row, column and value of each in turn. */
  values: Float64Array;
  lineOf: (entry: number) => number | undefined;
}

/** A header may put the row, the column and the value in any order. */
function putInNamedOrder({ columns, values }: DenseMatrix, names: string[]): void {
  const [row, column] = [ROW_NAME, COLUMN_NAME].map((pattern) =>
    names.findIndex((name) => pattern.test(name)),
  );
  if (columns !== 3 || names.length !== 3 || row < 0 || column < 0) return;
  const value = 3 - row - column;
  for (let at = 0; at < values.length; at += 3)
    [values[at], values[at + 1], values[at + 2]] = [
      values[at + row],
      values[at + column],
      values[at + value],
    ];
}

const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0;

/** Three rows of three are a matrix only where they cannot be triplets. */
function isThreeTriplets({ values }: DenseMatrix): boolean {
  if (!values.every((value, at) => at % 3 === 2 || isIndex(value))) return false;
  if (values[1] !== values[3] || values[2] !== values[6] || values[5] !== values[7]) return true;
  throw new FormatError('this may be a 3 x 3 matrix or three triplets; add a Matrix Market banner');
}

function largestIndices(values: Float64Array): { row: number; column: number; hasZero: boolean } {
  let [row, column, hasZero] = [0, 0, false];
  for (let at = 0; at < values.length; at += 3) {
    row = Math.max(row, values[at]);
    column = Math.max(column, values[at + 1]);
    hasZero ||= values[at] === 0 || values[at + 1] === 0;
  }
  return { row, column, hasZero };
}

/** A first row of 0, 1, 2 is pandas' header if the entries count from 1, or have their own (0, 1). */
function checkedBelowHeader(entries: Entries): Entries {
  const { values, lineOf } = entries;
  const isOwn = (value: number, at: number): boolean => at % 3 === 0 && value === 0 && values[at + 1] === 1;
  if (!largestIndices(values).hasZero || values.some(isOwn)) return entries;
  throw new FormatError(
    'this row may be an entry, or number the columns; put a header such as i,j,value in its place, or above it',
    lineOf(-1),
  );
}

/** Whether the first row is Matrix Market's line of sizes, in a file that has lost its banner. */
function startsWithSizes({ values, lineOf }: Entries): boolean {
  const [rows, columns, count] = values;
  const found = values.length / 3 - 1;
  const largest = largestIndices(values.subarray(3));
  if (found === 0 || largest.row > rows || largest.column > columns || !isIndex(count)) return false;
  if (count === found) return true;
  // Taken for an entry, the sizes of a truncated file would spoil the matrix unnoticed.
  if (count < Math.max(rows, columns, found / 2)) return false;
  throw new FormatError(
    `this row may be an entry, or the sizes of a file with ${count} entries, of which there are ${found}; add a Matrix Market banner`,
    lineOf(0),
  );
}

function fromTriplets({ values, lineOf }: Entries, declared: Declared): CsrMatrix {
  const count = values.length / 3;
  const wrong = values.findIndex((value, at) => at % 3 < 2 && !isIndex(value));
  if (wrong >= 0)
    throw new FormatError(
      `${EXPECTED}; ${values[wrong]} is no ${wrong % 3 ? 'column' : 'row'} index`,
      lineOf(Math.floor(wrong / 3)),
    );
  if (count < (declared.entries ?? 0))
    throw new FormatError(`the file ends after ${count} of ${declared.entries} entries; it may be truncated`);
  const largest = largestIndices(values);
  const first = largest.hasZero ? 0 : 1;
  const [leastRows, leastColumns] = [largest.row + 1 - first, largest.column + 1 - first];
  const { rows = leastRows, columns = leastColumns } = declared;
  checkSize(rows, columns, count);
  if (leastRows > rows || leastColumns > columns)
    throw new FormatError(
      `counted from ${first}, the entries need ${leastRows} x ${leastColumns}, but the file declares ${rows} x ${columns}`,
    );
  const triplets = new Triplets(rows, columns, count);
  // A zero only marks the size of the matrix.
  for (let at = 0; at < values.length; at += 3)
    if (values[at + 2] !== 0) triplets.add(values[at] - first, values[at + 1] - first, values[at + 2]);
  return triplets.toCsr();
}

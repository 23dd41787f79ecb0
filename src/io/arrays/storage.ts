// The two forms in which a file holds numbers, and the conversions between them.
import type { CsrMatrix } from '../../index.js';
import { FormatError } from '../file-error.js';
import { Triplets } from './triplets.js';

export interface DenseMatrix {
  rows: number;
  columns: number;
  values: Float64Array;
  /** Whether `values` runs down the columns rather than along the rows. */
  columnMajor: boolean;
}

export type Stored = CsrMatrix | DenseMatrix;

/** What the caller needs of a file. Vectors may have to be of a known length. */
export interface Wanted {
  kind: 'matrix' | 'vectors';
  length?: number;
  /** Picks a table's column by its name, even one that would pass for labels. */
  heading?: RegExp;
}

/** Throws if an array of this size is of no use to the caller. */
export type SizeCheck = (rows: number, columns: number) => void;

export const COMPLEX = 'the values are complex; only real systems can be solved';

const MAX_SIDE = 2 ** 28;
const MAX_ENTRIES = 2 ** 29;
/** Empty rows cost memory but no bytes in the file, so beyond this they must be backed by entries. */
const MAX_EMPTY_ROWS = 2 ** 24;
/** Each vector costs some hundred bytes, however short it is. So beyond this, they too must be backed by entries. */
const MAX_EMPTY_VECTORS = 2 ** 16;

export function sizeCheckFor({ length }: Wanted): SizeCheck {
  return (rows, columns) => {
    if (length !== undefined && rows !== length && columns !== length)
      throw new FormatError(`holds ${rows} x ${columns} values; expected ${length} rows, one per unknown`);
  };
}

export function checkEntries(entries: number): void {
  // Written so that NaN is refused too.
  if (!(entries <= MAX_ENTRIES))
    throw new FormatError(`an array of ${entries} entries is too large; the limit is ${MAX_ENTRIES}`);
}

/** Refuses a size that a header claims, before anything is allocated for it. */
export function checkSize(rows: number, columns: number, entries: number): void {
  const claim = `${rows} x ${columns} with ${entries} entries`;
  if (![rows, columns, entries].every((count) => Number.isInteger(count) && count >= 0))
    throw new FormatError(`sizes must be whole numbers, not ${claim}`);
  if (Math.max(rows, columns) > MAX_SIDE || entries > MAX_ENTRIES)
    throw new FormatError(
      `${claim} is too large; the limits are ${MAX_SIDE} rows or columns and ${MAX_ENTRIES} entries`,
    );
  if (Math.max(rows, columns) > entries + MAX_EMPTY_ROWS)
    throw new FormatError(`${claim} is too large for so few entries`);
}

export function toSparse(stored: Stored): CsrMatrix {
  if ('rowPointers' in stored) return stored;
  const { rows, columns, values, columnMajor } = stored;
  const triplets = new Triplets(rows, columns, values.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const value = values[columnMajor ? i + j * rows : i * columns + j];
      if (value !== 0) triplets.add(i, j, value);
    }
  }
  return triplets.toCsr();
}

export function toDense(stored: Stored): DenseMatrix {
  if (!('rowPointers' in stored)) return stored;
  const { rows, columns, rowPointers, columnIndices } = stored;
  if (rows * columns > stored.values.length + MAX_EMPTY_ROWS)
    throw new FormatError(`expected vectors, but this is a sparse ${rows} x ${columns} matrix`);
  const values = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++)
    for (let at = rowPointers[i]; at < rowPointers[i + 1]; at++)
      values[i + columnIndices[at] * rows] = stored.values[at];
  return { rows, columns, values, columnMajor: true };
}

export function transposed({ rows, columns, values, columnMajor }: DenseMatrix): DenseMatrix {
  return { rows: columns, columns: rows, values, columnMajor: !columnMajor };
}

/** Refuses to cut a few entries into very many vectors. */
export function checkVectorCount(vectors: number, entries: number): void {
  if (vectors > entries + MAX_EMPTY_VECTORS)
    throw new FormatError(`${vectors} columns are too many for ${entries} entries`);
}

export function columnsOf({ rows, columns, values, columnMajor }: DenseMatrix): Float64Array[] {
  return Array.from({ length: columns }, (_, j) =>
    columnMajor
      ? values.slice(j * rows, (j + 1) * rows)
      : new Float64Array(rows).map((_, i) => values[i * columns + j]),
  );
}

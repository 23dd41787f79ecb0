import { InputError } from '../../errors.js';
import { checkEntryCount, type CsrMatrix } from '../../blocks/csr.js';
import { checkFiniteValues, checkInteger, isList, reject } from '../../validation/checks.js';

export type Indices = ArrayLike<number> | BigInt64Array | BigUint64Array;

/**
 * Compressed sparse rows, counted from 0. Columns may be unsorted, and duplicates add up. With `blockSize`, pointers and
 * indices count blocks, and `values` holds each block row by row.
 */
export interface SparseMatrix {
  rows: number;
  columns: number;
  rowPointers: Indices;
  columnIndices: Indices;
  values: ArrayLike<number>;
  blockSize?: number;
}

/** The largest element that the kernels' scratch memory holds. */
export const MAX_BLOCK_SIZE = 1024;

function indicesOf(argument: string, given: unknown): Int32Array {
  if (given instanceof Int32Array) return given;
  if (!isList(given)) reject(argument, 'an array of integers', given);
  const indices = new Int32Array(given.length);
  for (let at = 0; at < indices.length; at++) {
    const index = typeof given[at] === 'bigint' ? Number(given[at]) : given[at];
    if ((indices[at] = index as number) !== index)
      reject(`${argument}[${at}]`, 'an integer below 2³¹', given[at]);
  }
  return indices;
}

function valuesOf(argument: string, given: unknown): Float64Array {
  if (!isList(given)) reject(argument, 'an array of numbers', given);
  if (given instanceof Float64Array) return given;
  if (!(given instanceof Float32Array)) checkFiniteValues(argument, given, given.length);
  return Float64Array.from(given as ArrayLike<number>);
}

function expandBlocks(
  { rows, columns, rowPointers, columnIndices, values }: CsrMatrix,
  size: number,
): CsrMatrix {
  const pointers = new Int32Array(rows * size + 1);
  const result = {
    rows: rows * size,
    columns: columns * size,
    rowPointers: pointers,
    columnIndices: new Int32Array(values.length),
    values: new Float64Array(values.length),
  };
  for (let row = 0, to = 0; row < result.rows; row++) {
    const [blockRow, i] = [Math.floor(row / size), row % size];
    for (let at = rowPointers[blockRow]; at < rowPointers[blockRow + 1]; at++) {
      for (let j = 0; j < size; j++) {
        result.columnIndices[to] = columnIndices[at] * size + j;
        result.values[to++] = values[(at * size + i) * size + j];
      }
    }
    pointers[row + 1] = to;
  }
  return result;
}

function checkPointers(argument: string, { rows, rowPointers, columnIndices }: CsrMatrix): void {
  const fail = (key: string, cause: string): never => {
    throw new InputError(`${argument}.${key}`, cause);
  };
  if (rowPointers[0] === 1)
    fail(
      'rowPointers',
      'starts at 1, so the indices look 1-based; subtract 1 from rowPointers and columnIndices',
    );
  if (rowPointers[0] !== 0) fail('rowPointers', `starts at ${rowPointers[0]}, not at 0`);
  for (let row = 0; row < rows; row++)
    if (rowPointers[row + 1] < rowPointers[row])
      fail(`rowPointers[${row + 1}]`, 'is below the one before it');
  if (rowPointers[rows] !== columnIndices.length)
    fail('rowPointers', `ends at ${rowPointers[rows]}, but there are ${columnIndices.length} column indices`);
}

/** For rows that no kernel reads, and to name the fault that one has met. */
export function checkEntries(
  argument: string,
  { columns, columnIndices, values }: CsrMatrix,
  begin = 0,
  end = values.length,
): void {
  for (let at = begin; at < end; at++) {
    const column = columnIndices[at];
    if (!Number.isFinite(values[at])) reject(`${argument}.values[${at}]`, 'a finite number', values[at]);
    if (column < 0 || column >= columns) {
      const hint = column === columns ? '; the indices may be 1-based' : '';
      throw new InputError(
        `${argument}.columnIndices[${at}]`,
        `is ${column}, outside 0 to ${columns - 1}${hint}`,
      );
    }
  }
}

/** The sum of the entries at one place. */
export function entryOf(
  { rowPointers, columnIndices, values }: CsrMatrix,
  row: number,
  column: number,
): number {
  let sum = 0;
  for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++)
    if (columnIndices[at] === column) sum += values[at];
  return sum;
}

export function refuseAsymmetry(argument: string, csr: CsrMatrix, i: number, j: number): never {
  const { rows, rowPointers, columnIndices, values } = csr;
  checkEntries(argument, csr);
  const sides = new Set<number>();
  for (let row = 0; row < rows && sides.size < 3; row++) {
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++)
      if (values[at] !== 0) sides.add(Math.sign(columnIndices[at] - row));
  }
  const cause =
    sides.has(1) === sides.has(-1)
      ? `entry (${i}, ${j}) is ${entryOf(csr, i, j)} but (${j}, ${i}) is ${entryOf(csr, j, i)}, counting from 0. Conjugate gradients need a symmetric matrix`
      : `only its ${sides.has(1) ? 'upper' : 'lower'} triangle is stored. Store both, or mark a Matrix Market file symmetric`;
  throw new InputError(argument, `is not symmetric: ${cause}`);
}

/** A scalar CSR matrix, checked but for its entries. It may share the caller's arrays, and must not outlive the call. */
export function readSparse(argument: string, given: SparseMatrix): CsrMatrix {
  if (typeof given !== 'object' || given === null || isList(given))
    reject(argument, 'a CSR matrix { rows, columns, rowPointers, columnIndices, values }', given);
  const size = checkInteger(`${argument}.blockSize`, given.blockSize ?? 1, 1, MAX_BLOCK_SIZE);
  const rowPointers = indicesOf(`${argument}.rowPointers`, given.rowPointers);
  // Block CSR may count its rows and columns in blocks or in unknowns; the pointers tell which.
  const unit = rowPointers.length - 1 === given.rows ? 1 : size;
  const [rows, columns] = (['rows', 'columns'] as const).map(
    (key) => checkInteger(`${argument}.${key}`, given[key], 1, 2 ** 28) / unit,
  );
  if (!Number.isInteger(rows) || !Number.isInteger(columns))
    reject(`${argument}.blockSize`, 'a divisor of rows and columns', size);
  if (rowPointers.length !== rows + 1)
    reject(`${argument}.rowPointers`, `${rows + 1} entries, one more than there are rows`, rowPointers);
  checkEntryCount(argument, isList(given.values) ? given.values.length : 0);
  const matrix = {
    rows,
    columns,
    rowPointers,
    columnIndices: indicesOf(`${argument}.columnIndices`, given.columnIndices),
    values: valuesOf(`${argument}.values`, given.values),
  };
  checkPointers(argument, matrix);
  if (matrix.values.length !== matrix.columnIndices.length * size * size)
    reject(`${argument}.values`, `${matrix.columnIndices.length * size * size} values`, matrix.values);
  if (size === 1) return matrix;
  checkEntries(argument, matrix);
  return expandBlocks(matrix, size);
}

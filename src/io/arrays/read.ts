// Reads any supported format, told apart by content. A path of `-` is standard input.
import type { CsrMatrix } from '../../index.js';
import { NPY_MAGIC } from '../../output/npy.js';
import { withBytes } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { readLines } from './lines.js';
import { readNpy } from './npy.js';
import { readNpz } from './npz.js';
import {
  checkVectorCount,
  columnsOf,
  sizeCheckFor,
  toDense,
  toSparse,
  transposed,
  type DenseMatrix,
  type Stored,
  type Wanted,
} from './storage.js';
import { startsWithRowNumbers } from './table-labels.js';
import { TextReader } from './text.js';
import { ZIP_MAGIC } from './zip.js';

function read<Result>(path: string, wanted: Wanted, convert: (stored: Stored) => Result): Promise<Result> {
  return withBytes(path, async (source) => {
    if (await source.startsWith(NPY_MAGIC)) return convert(await readNpy(source, sizeCheckFor(wanted)));
    if (await source.startsWith(ZIP_MAGIC)) return convert(await readNpz(source, sizeCheckFor(wanted)));
    return convert(await readLines(source, new TextReader(wanted, /\.mtx(\.gz)?$/i.test(path))));
  });
}

function readDense<Result>(
  path: string,
  length: number | undefined,
  convert: (dense: DenseMatrix, entries: number) => Result,
): Promise<Result> {
  const wanted: Wanted = { kind: 'vectors', length };
  return read(path, wanted, (stored) => {
    sizeCheckFor(wanted)(stored.rows, stored.columns);
    const dense = toDense(stored);
    return convert(dense.rows === (length ?? dense.rows) ? dense : transposed(dense), stored.values.length);
  });
}

/**
 * A matrix from Matrix Market, .npz, .npy or text, with sorted columns and duplicates added up.
 * @throws FileError
 */
export function readMatrix(path: string): Promise<CsrMatrix> {
  return read(path, { kind: 'matrix' }, toSparse);
}

/**
 * The columns of a table, such as coordinates or right-hand sides.
 * @param length The entries that each must have. A table that has them along its rows is transposed. It also
 *   tells a first row of sizes or column numbers from data, and one wrapped vector from several columns.
 * @throws FileError
 */
export function readColumns(path: string, length?: number): Promise<Float64Array[]> {
  return readDense(path, length, (dense, entries) => {
    checkVectorCount(dense.columns, entries);
    return columnsOf(dense);
  });
}

/**
 * A single column or row, or the second of two columns if the first numbers the rows.
 * @param length The entries that it must have, as for `readColumns`.
 * @throws FileError
 */
export function readVector(path: string, length?: number): Promise<Float64Array> {
  return readDense(path, length, (dense) => {
    const { rows, columns, values } = dense;
    if (Math.min(rows, columns) <= 1 && values.length === (length ?? values.length)) return values;
    const pair = columns === 2 ? columnsOf(dense) : [];
    if (startsWithRowNumbers(pair)) return pair[1];
    throw new FormatError(`holds ${rows} x ${columns} values; expected one vector`);
  });
}

// Reads any supported format, told apart by content. A path of `-` is standard input.
import type { CsrMatrix } from '../../index.js';
import { NPY_MAGIC } from '../../output/npy.js';
import { withBytes } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { readLines } from './lines.js';
import { readNpy } from './npy.js';
import { readNpz } from './npz.js';
import { matrixAmong, systemAmong, vectorsAmong } from './petsc-contents.js';
import { petscIndexBytes, readPetsc } from './petsc.js';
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
    const width = await petscIndexBytes(source);
    if (width) {
      const objects = await readPetsc(source, width, sizeCheckFor(wanted));
      return convert(wanted.kind === 'matrix' ? matrixAmong(objects) : vectorsAmong(objects));
    }
    return convert(await readLines(source, new TextReader(wanted, /\.mtx(\.gz)?$/i.test(path))));
  });
}

function asVectors(stored: Stored, length: number | undefined): DenseMatrix {
  sizeCheckFor({ kind: 'vectors', length })(stored.rows, stored.columns);
  const dense = toDense(stored);
  return dense.rows === (length ?? dense.rows) ? dense : transposed(dense);
}

function asColumns(stored: Stored, length: number | undefined): Float64Array[] {
  const dense = asVectors(stored, length);
  checkVectorCount(dense.columns, stored.values.length);
  return columnsOf(dense);
}

/**
 * A matrix from Matrix Market, .npz, .npy, PETSc's binary format or text, with sorted columns and duplicates added up.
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
  return read(path, { kind: 'vectors', length }, (stored) => asColumns(stored, length));
}

/**
 * A single column or row, or the second of two columns if the first numbers the rows.
 * @param length The entries that it must have, as for `readColumns`.
 * @throws FileError
 */
export function readVector(path: string, length?: number): Promise<Float64Array> {
  return readOneVector(path, length);
}

/** As `readVector`, but a column headed like `element` is the data here, not a label. */
export function readElements(path: string, length: number): Promise<Float64Array> {
  return readOneVector(path, length, /^(cell|elem|element)s?[ _.]?(id|index|no|number|tag)?$/i);
}

function readOneVector(path: string, length?: number, heading?: RegExp): Promise<Float64Array> {
  return read(path, { kind: 'vectors', length, heading }, (stored) => {
    const dense = asVectors(stored, length);
    const { rows, columns, values } = dense;
    if (Math.min(rows, columns) <= 1 && values.length === (length ?? values.length)) return values;
    const pair = columns === 2 ? columnsOf(dense) : [];
    if (startsWithRowNumbers(pair)) return pair[1];
    throw new FormatError(`holds ${rows} x ${columns} values; expected one vector`);
  });
}

/**
 * A and b from one PETSc file, with the number of further vectors in it. Undefined for any other format.
 * @throws FileError
 */
export function readPetscSystem(
  path: string,
): Promise<{ matrix: CsrMatrix; columns: Float64Array[]; unused: number } | undefined> {
  return withBytes(path, async (source) => {
    const width = await petscIndexBytes(source);
    if (!width) return undefined;
    const { matrix, vectors } = systemAmong(await readPetsc(source, width, () => undefined));
    if (!matrix || vectors.length === 0)
      throw new FormatError(
        `expected A and b, but this holds no ${matrix ? 'right-hand side' : 'square matrix'}`,
      );
    return {
      matrix: toSparse(matrix),
      columns: asColumns(vectors[0], matrix.rows),
      unused: vectors.length - 1,
    };
  });
}

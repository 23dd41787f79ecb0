// Writes the format that a file's extension names, and Matrix Market where it names none. A further .gz compresses.
import type { CsrMatrix } from '../../index.js';
import { FileError } from '../file-error.js';
import { extensionOf, writeWhole, type Chunks } from '../write-whole.js';
import { denseMatrixMarket, sparseMatrixMarket } from './matrix-market.js';
import { columnsToNpy } from './npy.js';
import { denseNpz, sparseNpz } from './npz.js';
import { densePetsc, sparsePetsc, type IndexBytes } from './petsc.js';
import { tableText } from './table.js';

type Columns = readonly ArrayLike<number>[];

const DENSE_WRITERS: Record<string, ((columns: Columns) => Chunks) | undefined> = {
  '.npy': (columns) => [columnsToNpy(columns)],
  '.npz': denseNpz,
  '.csv': (columns) => tableText(columns, ','),
  '.tsv': (columns) => tableText(columns, '\t'),
  '.txt': (columns) => tableText(columns, ' '),
  '.dat': (columns) => tableText(columns, ' '),
};

const PETSC_INDEX_BYTES: Record<string, IndexBytes | undefined> = {
  '.petsc': 4,
  '.bin': 4,
  '.petsc64': 8,
  '.bin64': 8,
};

/** @throws FileError */
export async function writeMatrix(path: string, matrix: CsrMatrix): Promise<void> {
  const refuse = (message: string): FileError => new FileError(path, [{ message }]);
  const { rows, rowPointers, columnIndices, values } = matrix;
  if (
    rowPointers.length !== rows + 1 ||
    rowPointers[0] !== 0 ||
    rowPointers[rows] !== values.length ||
    columnIndices.length !== values.length
  )
    throw refuse('expected a scalar CSR matrix, counted from 0');
  const extension = extensionOf(path);
  if (extension === '.npz') return writeWhole(path, sparseNpz(matrix));
  const width = PETSC_INDEX_BYTES[extension];
  if (width) return writeWhole(path, sparsePetsc(matrix, width));
  if (DENSE_WRITERS[extension])
    throw refuse(`a sparse matrix is written as .mtx, .npz or .petsc, not ${extension}`);
  return writeWhole(path, sparseMatrixMarket(matrix));
}

/** @throws FileError */
export async function writeColumns(path: string, columns: Columns): Promise<void> {
  if (
    columns.length === 0 ||
    columns.some(({ length }) => length === undefined || length !== columns[0].length)
  )
    throw new FileError(path, [{ message: 'expected one or more columns of the same length' }]);
  const extension = extensionOf(path);
  const width = PETSC_INDEX_BYTES[extension];
  if (width) return writeWhole(path, densePetsc(columns, width));
  return writeWhole(path, (DENSE_WRITERS[extension] ?? denseMatrixMarket)(columns));
}

/** @throws FileError */
export function writeVector(path: string, vector: ArrayLike<number>): Promise<void> {
  return writeColumns(path, [vector]);
}

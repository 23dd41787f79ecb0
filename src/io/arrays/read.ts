// Reads any supported format, told apart by content. A path of `-` is standard input.
import type { CsrMatrix } from '../../index.js';
import { NPY_MAGIC } from '../../output/npy.js';
import { asFileError, FormatError } from '../file-error.js';
import { allBytes, openBytes } from './byte-source.js';
import { readLines } from './lines.js';
import { BANNER, MatrixMarketReader } from './matrix-market.js';
import { denseFromNpy, parseNpy } from './npy.js';
import { parseNpz, ZIP_MAGIC } from './npz.js';
import { columnsOf, toDense, toSparse, transposed, type DenseMatrix, type Stored } from './storage.js';
import { TableReader } from './table.js';

async function read<Result>(
  path: string,
  convert: (stored: Stored) => Result,
  allowTable: boolean = true,
): Promise<Result> {
  try {
    const source = await openBytes(path);
    const start = source.head.toString('latin1', 0, 8);
    if (start.startsWith(NPY_MAGIC)) return convert(denseFromNpy(parseNpy(await allBytes(source))));
    if (start.startsWith(ZIP_MAGIC)) return convert(parseNpz(await allBytes(source)));
    return convert(
      await readLines(source, (first) => {
        if (BANNER.test(first)) return new MatrixMarketReader(first);
        // Without a banner, the size line and entries would pass for rows of a table.
        if (allowTable && !/\.mtx(\.gz)?$/i.test(path)) return new TableReader();
        throw new FormatError('expected a banner such as "%%MatrixMarket matrix coordinate real general"');
      }),
    );
  } catch (error) {
    throw asFileError(path === '-' ? '<stdin>' : path, error);
  }
}

function withRows(dense: DenseMatrix, length: number | undefined): DenseMatrix {
  if (length === undefined || dense.rows === length) return dense;
  if (dense.columns === length) return transposed(dense);
  throw new FormatError(
    `holds ${dense.rows} x ${dense.columns} values; expected ${length} rows, one per unknown`,
  );
}

/**
 * A matrix from Matrix Market, .npz or .npy, with sorted columns and duplicates added up.
 * @throws FileError
 */
export function readMatrix(path: string): Promise<CsrMatrix> {
  return read(path, toSparse, false);
}

/**
 * The columns of a table, such as coordinates or right-hand sides.
 * @param length The entries that each must have. A table that has them along its rows is transposed.
 * @throws FileError
 */
export function readColumns(path: string, length?: number): Promise<Float64Array[]> {
  return read(path, (stored) => columnsOf(withRows(toDense(stored), length)));
}

/**
 * A single column or row.
 * @throws FileError
 */
export function readVector(path: string, length?: number): Promise<Float64Array> {
  return read(path, (stored) => {
    const { rows, columns, values } = withRows(toDense(stored), length);
    if (Math.min(rows, columns) > 1 || values.length !== (length ?? values.length))
      throw new FormatError(`holds ${rows} x ${columns} values; expected one vector`);
    return values;
  });
}

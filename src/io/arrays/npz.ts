// Zip archives of .npy files, as scipy.sparse.save_npz and numpy.savez write them.
import { unzipSync, zipSync } from 'fflate';
import type { CsrMatrix } from '../../index.js';
import { npyBytes } from '../../output/npy.js';
import { FormatError } from '../file-error.js';
import { columnsToNpy, denseFromNpy, numbersOf, parseNpy, type NpyArray } from './npy.js';
import { checkSize, type Stored } from './storage.js';
import { Triplets } from './triplets.js';

export const ZIP_MAGIC = 'PK\x03\x04';
/** Deflate cannot shrink data by more than this. */
const BEST_COMPRESSION = 1032;
/** The archives that we write have 32-bit offsets. */
const MAX_WRITTEN_BYTES = 2 ** 32 - 2 ** 16;

type Member = (name: string) => NpyArray;

function unzip(bytes: Uint8Array): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        if (originalSize > BEST_COMPRESSION * bytes.length)
          throw new Error(`${name} claims ${originalSize} bytes`);
        return name.endsWith('.npy');
      },
    });
  } catch (error) {
    throw new FormatError(`the zip archive is truncated or damaged (${(error as Error).message})`);
  }
}

function indicesOf(member: Member, name: string, count: number, limit: number): Float64Array {
  const indices = numbersOf(member(name));
  if (indices.length !== count)
    throw new FormatError(`${name} has ${indices.length} entries; expected ${count}`);
  for (let at = 0; at < count; at++)
    if (!(Number.isInteger(indices[at]) && indices[at] >= 0 && indices[at] < limit))
      throw new FormatError(`${name}[${at}] is ${indices[at]}, outside 0 to ${limit - 1}`);
  return indices;
}

/** Visits the blocks of CSR, CSC or BSR storage. */
function forEachCompressed(
  member: Member,
  majors: number,
  minors: number,
  count: number,
  visit: (major: number, minor: number, at: number) => void,
): void {
  if (!Number.isInteger(majors) || !Number.isInteger(minors))
    throw new FormatError('the blocks do not divide the shape');
  const pointers = indicesOf(member, 'indptr', majors + 1, count + 1);
  const indices = indicesOf(member, 'indices', count, minors);
  if (pointers[0] !== 0 || pointers[majors] !== count)
    throw new FormatError(`indptr must run from 0 to ${count}`);
  for (let major = 0; major < majors; major++) {
    if (pointers[major + 1] < pointers[major])
      throw new FormatError(`indptr[${major + 1}] is below the one before it`);
    for (let at = pointers[major]; at < pointers[major + 1]; at++) visit(major, indices[at], at);
  }
}

function readSparse(member: Member): CsrMatrix {
  const format = member('format').data.toString('latin1').replaceAll('\0', '');
  if (!['csr', 'csc', 'coo', 'bsr'].includes(format))
    throw new FormatError(`the sparse format '${format}' is not supported; convert it with tocsr()`);
  const shape = numbersOf(member('shape'));
  if (shape.length !== 2) throw new FormatError(`expected two dimensions, found ${shape.length}`);
  const [rows, columns] = shape;
  const data = member('data');
  if (data.shape.length !== (format === 'bsr' ? 3 : 1))
    throw new FormatError(`data has the wrong shape for ${format}`);
  const values = numbersOf(data);
  checkSize(rows, columns, values.length);
  const [count, height = 1, width = 1] = data.shape;
  const triplets = new Triplets(rows, columns, values.length);
  const addBlock = (row: number, column: number, at: number): void => {
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) {
        const from = data.fortranOrder ? at + count * (i + height * j) : (at * height + i) * width + j;
        triplets.add(row * height + i, column * width + j, values[from]);
      }
    }
  };
  if (format === 'coo') {
    const columnOf = indicesOf(member, 'col', count, columns);
    indicesOf(member, 'row', count, rows).forEach((row, at) => addBlock(row, columnOf[at], at));
  } else if (format === 'csc')
    forEachCompressed(member, columns, rows, count, (column, row, at) => addBlock(row, column, at));
  else forEachCompressed(member, rows / height, columns / width, count, addBlock);
  return triplets.toCsr();
}

export function parseNpz(bytes: Uint8Array): Stored {
  const files = unzip(bytes);
  const names = Object.keys(files).map((name) => name.slice(0, -'.npy'.length));
  const member: Member = (name) => {
    if (!names.includes(name)) throw new FormatError(`the archive lacks the array '${name}'`);
    return parseNpy(files[`${name}.npy`]);
  };
  if (names.includes('format')) return readSparse(member);
  if (names.length === 1) return denseFromNpy(member(names[0]));
  throw new FormatError(
    `expected one array, or a matrix from scipy.sparse.save_npz; the archive holds ${names.join(', ') || 'no arrays'}`,
  );
}

function zip(files: Record<string, Uint8Array>): Uint8Array {
  if (Object.values(files).reduce((sum, { length }) => sum + length, 0) > MAX_WRITTEN_BYTES)
    throw new FormatError('this is over 4 GiB, too large for .npz; write .mtx instead');
  // Doubles hardly compress.
  return zipSync(files, { level: 0 });
}

export function* sparseNpz({
  rows,
  columns,
  rowPointers,
  columnIndices,
  values,
}: CsrMatrix): Generator<Uint8Array> {
  yield zip({
    'format.npy': npyBytes('|S3', [], [Buffer.from('csr')]),
    'shape.npy': columnsToNpy([[rows, columns]], '<i4'),
    'indptr.npy': columnsToNpy([rowPointers], '<i4'),
    'indices.npy': columnsToNpy([columnIndices], '<i4'),
    'data.npy': columnsToNpy([values]),
  });
}

export function* denseNpz(columns: readonly ArrayLike<number>[]): Generator<Uint8Array> {
  yield zip({ 'arr_0.npy': columnsToNpy(columns) });
}

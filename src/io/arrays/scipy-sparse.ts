// The arrays in which scipy.sparse.save_npz stores a matrix. Their sizes are compared before any is unpacked.
import type { CsrMatrix } from '../../index.js';
import { FormatError, shortened } from '../file-error.js';
import type { NpyHeader } from './npy.js';
import { checkSize, columnsOf, type SizeCheck } from './storage.js';
import { Triplets } from './triplets.js';

export const SPARSE_ARRAYS = [
  'format',
  'shape',
  'data',
  'indptr',
  'indices',
  'row',
  'col',
  'coords',
  'offsets',
];

export interface Archive {
  has(name: string): boolean;
  header(name: string): NpyHeader;
  values(name: string): Promise<Float64Array>;
  /** The start of an array that holds a string. */
  text(name: string): Promise<string>;
}

interface Size {
  rows: number;
  columns: number;
}

type TableLayout = (archive: Archive, size: Size, triplets: Triplets) => Promise<void>;

/** Each format's reader, and the dimensions of its `data`. */
const FORMATS = new Map<string, [TableLayout, number]>([
  ['csr', [(...given) => readCompressed(...given, false), 1]],
  ['csc', [(...given) => readCompressed(...given, true), 1]],
  ['bsr', [(...given) => readCompressed(...given, false), 3]],
  ['coo', [readCoordinates, 1]],
  ['dia', [readDiagonals, 2]],
]);

export async function readSparse(archive: Archive, checkWanted: SizeCheck): Promise<CsrMatrix> {
  const format = await archive.text('format');
  const [read, dataDimensions] = FORMATS.get(format) ?? [];
  if (!read)
    throw new FormatError(
      `the sparse format '${shortened(format)}' is not supported; convert it with tocsr()`,
    );
  const dimensions = archive.header('shape').count;
  if (dimensions < 1 || dimensions > 2) throw new FormatError(`expected two dimensions, found ${dimensions}`);
  // SciPy stores a one-dimensional array as a single row.
  const [rows, columns] = [1, ...(await archive.values('shape'))].slice(-2);
  const { shape, count } = archive.header('data');
  if (shape.length !== dataDimensions) throw new FormatError(`data has the wrong shape for ${format}`);
  checkSize(rows, columns, count);
  checkWanted(rows, columns);
  const triplets = new Triplets(rows, columns, count);
  await read(archive, { rows, columns }, triplets);
  return triplets.toCsr();
}

function checkCount(archive: Archive, name: string, expected: number): void {
  const { count } = archive.header(name);
  if (count !== expected) throw new FormatError(`${name} has ${count} entries; expected ${expected}`);
}

function checkIndices(name: string, indices: Float64Array, limit: number): Float64Array {
  for (let at = 0; at < indices.length; at++)
    if (!(Number.isInteger(indices[at]) && indices[at] >= 0 && indices[at] < limit))
      throw new FormatError(`${name}[${at}] is ${indices[at]}, outside 0 to ${limit - 1}`);
  return indices;
}

async function indicesOf(archive: Archive, name: string, limit: number): Promise<Float64Array> {
  return checkIndices(name, await archive.values(name), limit);
}

/** CSR and CSC, and BSR, whose entries are blocks. */
async function readCompressed(
  archive: Archive,
  size: Size,
  triplets: Triplets,
  byColumn: boolean,
): Promise<void> {
  const { shape, fortranOrder } = archive.header('data');
  const [count, height = 1, width = 1] = shape;
  const [majors, minors] = byColumn ? [size.columns, size.rows] : [size.rows / height, size.columns / width];
  if (!Number.isInteger(majors) || !Number.isInteger(minors))
    throw new FormatError('the blocks do not divide the shape');
  checkCount(archive, 'indptr', majors + 1);
  checkCount(archive, 'indices', count);
  const pointers = await indicesOf(archive, 'indptr', count + 1);
  if (pointers[0] !== 0 || pointers[majors] !== count)
    throw new FormatError(`indptr must run from 0 to ${count}`);
  const indices = await indicesOf(archive, 'indices', minors);
  const values = await archive.values('data');
  const addBlock = (row: number, column: number, at: number): void => {
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) {
        const from = fortranOrder ? at + count * (i + height * j) : (at * height + i) * width + j;
        triplets.add(row * height + i, column * width + j, values[from]);
      }
    }
  };
  for (let major = 0; major < majors; major++) {
    if (pointers[major + 1] < pointers[major])
      throw new FormatError(`indptr[${major + 1}] is below the one before it`);
    for (let at = pointers[major]; at < pointers[major + 1]; at++) {
      if (byColumn) addBlock(indices[at], major, at);
      else addBlock(major, indices[at], at);
    }
  }
}

async function readCoordinates(archive: Archive, { rows, columns }: Size, triplets: Triplets): Promise<void> {
  const [rowOf, columnOf] = await coordinatesOf(archive, archive.header('data').count);
  checkIndices('row', rowOf, rows);
  checkIndices('col', columnOf, columns);
  (await archive.values('data')).forEach((value, at) => triplets.add(rowOf[at], columnOf[at], value));
}

/** The row and the column of each entry: two arrays, or `coords` with one row per dimension. */
async function coordinatesOf(archive: Archive, count: number): Promise<Float64Array[]> {
  if (!archive.has('coords')) {
    for (const name of ['row', 'col']) checkCount(archive, name, count);
    return [await archive.values('row'), await archive.values('col')];
  }
  const dimensions = archive.header('shape').count;
  const { shape, fortranOrder } = archive.header('coords');
  if (shape.join() !== [dimensions, count].join())
    throw new FormatError(`coords has the shape (${shape.join(', ')}); expected (${dimensions}, ${count})`);
  const values = await archive.values('coords');
  const axes = columnsOf({ rows: count, columns: dimensions, values, columnMajor: !fortranOrder });
  return dimensions === 1 ? [new Float64Array(count), axes[0]] : axes;
}

/** `data[k, j]` stands in column j of diagonal `offsets[k]`. What falls outside the matrix is padding. */
async function readDiagonals(archive: Archive, { rows, columns }: Size, triplets: Triplets): Promise<void> {
  const { shape, fortranOrder } = archive.header('data');
  const [diagonals, length] = shape;
  if (diagonals > rows + columns)
    throw new FormatError(`a ${rows} x ${columns} matrix does not have ${diagonals} diagonals`);
  checkCount(archive, 'offsets', diagonals);
  const offsets = await archive.values('offsets');
  const values = await archive.values('data');
  offsets.forEach((offset, k) => {
    if (!Number.isInteger(offset)) throw new FormatError(`offsets[${k}] is ${offset}, not a whole number`);
    for (let j = Math.max(0, offset); j < Math.min(length, columns, rows + offset); j++) {
      const value = values[fortranOrder ? k + diagonals * j : k * length + j];
      if (value !== 0) triplets.add(j - offset, j, value);
    }
  });
}

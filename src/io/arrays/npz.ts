// Zip archives of .npy files, as scipy.sparse.save_npz and numpy.savez write them.
import { zipSync } from 'fflate';
import type { CsrMatrix } from '../../index.js';
import { npyBytes } from '../../output/npy.js';
import type { ByteSource } from '../byte-source.js';
import { FormatError, shortened } from '../file-error.js';
import {
  columnsToNpy,
  denseSizeOf,
  MAX_HEADER_BYTES,
  readNpy,
  readNpyHeader,
  readNpyValues,
  type NpyHeader,
} from './npy.js';
import { readSparse, SPARSE_ARRAYS, type Archive } from './scipy-sparse.js';
import type { SizeCheck, Stored } from './storage.js';
import { openMember, readZip, type ZipMember } from './zip.js';

/** The archives that we write have 32-bit offsets. */
const MAX_WRITTEN_BYTES = 2 ** 32 - 2 ** 16;
const WIDEST_NUMBER_BYTES = 16;
const MAX_TEXT_BYTES = 256;
const NAMES_SHOWN = 10;

export async function readNpz(source: ByteSource, checkWanted: SizeCheck): Promise<Stored> {
  const names = new Set<string>();
  const headers = new Map<string, NpyHeader>();
  const members = await readZip(source, async (file, start) => {
    // macOS adds such hidden files to the archives that it makes.
    if (!file.endsWith('.npy') || file.startsWith('__MACOSX/')) return 0;
    const name = file.slice(0, -'.npy'.length);
    const isSparse = SPARSE_ARRAYS.includes(name);
    // Any other array is of use only if it is alone.
    if (names.add(name).size > 1 && !isSparse) return 0;
    const header = await openMember(start).closeAfter(readNpyHeader);
    if (!isSparse && header.shape.length <= 2) denseSizeOf(header);
    headers.set(name, header);
    return MAX_HEADER_BYTES + header.count * WIDEST_NUMBER_BYTES;
  });
  if (names.has('format')) return readSparse(archiveOf(headers, members), checkWanted);
  if (names.size === 1)
    return openMember([...members.values()][0]).closeAfter((array) => readNpy(array, checkWanted));
  const held = [...names].slice(0, NAMES_SHOWN).map(shortened).join(', ');
  throw new FormatError(
    `expected one array, or a matrix from scipy.sparse.save_npz; the archive holds ${held || 'no arrays; save a spreadsheet as CSV'}`,
  );
}

function archiveOf(headers: Map<string, NpyHeader>, members: Map<string, ZipMember>): Archive {
  function header(name: string): NpyHeader {
    const found = headers.get(name);
    if (!found) throw new FormatError(`the archive lacks the array '${name}'`);
    return found;
  }
  const open = (name: string): ByteSource => openMember(members.get(`${name}.npy`)!);
  return {
    has: (name) => headers.has(name),
    header,
    values: (name) =>
      open(name).closeAfter(async (array) => readNpyValues(array, await readNpyHeader(array))),
    text: (name) =>
      open(name).closeAfter(async (array) => {
        await readNpyHeader(array);
        // Unicode strings have four bytes to a character.
        return (await array.take(MAX_TEXT_BYTES)).toString('latin1').replaceAll('\0', '');
      }),
  };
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

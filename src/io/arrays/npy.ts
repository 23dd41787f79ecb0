// NumPy's .npy format, versions 1 to 3.
import { NPY_MAGIC, npyBytes } from '../../output/npy.js';
import { CHUNK_BYTES, type ByteSource } from '../byte-source.js';
import { FormatError, shortened } from '../file-error.js';
import { checkEntries, checkSize, COMPLEX, type DenseMatrix, type SizeCheck } from './storage.js';
import { grown } from './triplets.js';

export interface NpyHeader {
  /** NumPy's code without the byte order, such as `f8`. */
  type: string;
  littleEndian: boolean;
  shape: number[];
  fortranOrder: boolean;
  count: number;
}

/** NumPy's own headers have about a hundred bytes. */
export const MAX_HEADER_BYTES = 2 ** 16;
const MAX_DIMENSIONS = 32;

type Getter = (view: DataView, at: number, little: boolean) => number;

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

const GETTERS: Record<string, Getter | undefined> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  f2: (view, at, little) => fromHalf(view.getUint16(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  i1: (view, at) => view.getInt8(at),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  u4: (view, at, little) => view.getUint32(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => view.getUint8(at),
};

/**
 * Takes the header, and refuses from it alone an array that is too large or holds no real numbers.
 * @param checkShape The caller's own limits, which come before the general one.
 */
export async function readNpyHeader(
  source: ByteSource,
  checkShape?: (shape: number[]) => void,
): Promise<NpyHeader> {
  const start = await source.peek(12);
  if (start.length < 12 || !(await source.startsWith(NPY_MAGIC)))
    throw new FormatError('the .npy header is missing or truncated');
  const version = start[6];
  if (version < 1 || version > 3) throw new FormatError(`.npy version ${version} is unknown`);
  const [offset, length] = version === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  if (length > MAX_HEADER_BYTES)
    throw new FormatError(`the .npy header is damaged: it claims ${length} bytes`);
  const bytes = await source.take(offset + length);
  if (bytes.length < offset + length) throw new FormatError('the .npy header is truncated');
  const header = parseHeader(bytes.toString('latin1', offset).replaceAll('"', "'"));
  checkShape?.(header.shape);
  checkEntries(header.count);
  return header;
}

function parseHeader(text: string): NpyHeader {
  if (/'descr'\s*:\s*\[/.test(text)) throw new FormatError('this is a structured array; save plain numbers');
  const [, byteOrder, type] = /'descr'\s*:\s*'([<>|=]?)([^']+)'/.exec(text) ?? [];
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(text)?.[1];
  const sides = /'shape'\s*:\s*\(([\d\s,L]*)\)/.exec(text)?.[1];
  const shape = sides?.match(/\d+/g)?.map(Number) ?? [];
  if (!type || !order || sides === undefined || shape.length > MAX_DIMENSIONS)
    throw new FormatError('the .npy header is damaged');
  if (type.startsWith('c')) throw new FormatError(COMPLEX);
  if (type === 'O')
    throw new FormatError('this holds pickled objects; save a sparse matrix with scipy.sparse.save_npz');
  const count = shape.reduce((product, side) => product * side, 1);
  return { type, littleEndian: byteOrder !== '>', shape, fortranOrder: order === 'True', count };
}

/** What reads one number of a NumPy type. */
export function getterOf(type: string): Getter {
  const get = Object.hasOwn(GETTERS, type) ? GETTERS[type] : undefined;
  if (!get)
    throw new FormatError(`the data type ${shortened(type)} is not supported; convert it with astype(float)`);
  return get;
}

/** Takes the bytes that follow a header, in pieces that hold whole numbers of a type that `getterOf` knows. */
export async function* npyChunks(
  source: ByteSource,
  { type, shape, count }: NpyHeader,
): AsyncGenerator<Buffer> {
  const length = count * Number(type[1]);
  const wrongLength = (found: number | string): FormatError =>
    new FormatError(
      `the shape (${shape.join(', ')}) needs ${length} bytes, but there are ${found}; the file is truncated or damaged`,
    );
  for (let at = 0; at < length; at += CHUNK_BYTES) {
    const wanted = Math.min(CHUNK_BYTES, length - at);
    const bytes = await source.take(wanted);
    if (bytes.length < wanted) throw wrongLength(at + bytes.length);
    yield bytes;
  }
  if ((await source.peek(1)).length > 0) throw wrongLength('more');
}

/** Takes the values that follow a header, in the order of the file. */
export async function readNpyValues(source: ByteSource, header: NpyHeader): Promise<Float64Array> {
  const { type, littleEndian, count } = header;
  const get = getterOf(type);
  const width = Number(type[1]);
  let values = new Float64Array(0);
  let filled = 0;
  for await (const bytes of npyChunks(source, header)) {
    const end = filled + bytes.length / width;
    while (values.length < end) values = grown(values, count);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = filled, offset = 0; at < end; at++, offset += width) {
      values[at] = get(view, offset, littleEndian);
      if (!Number.isFinite(values[at]))
        throw new FormatError(`value ${at}, counted from 0, is ${values[at]}`);
    }
    filled = end;
  }
  return values;
}

/** The rows and columns of an array that can serve as a matrix. */
export function denseSizeOf({ shape, count }: NpyHeader): [number, number] {
  if (shape.length > 2)
    throw new FormatError(`expected one or two dimensions, found the shape (${shape.join(', ')})`);
  const [rows = 1, columns = 1] = shape;
  checkSize(rows, columns, count);
  return [rows, columns];
}

export async function readNpy(source: ByteSource, checkWanted: SizeCheck): Promise<DenseMatrix> {
  const header = await readNpyHeader(source);
  const [rows, columns] = denseSizeOf(header);
  checkWanted(rows, columns);
  return { rows, columns, values: await readNpyValues(source, header), columnMajor: header.fortranOrder };
}

/** One column gives a one-dimensional array. */
export function columnsToNpy(columns: readonly ArrayLike<number>[], type: '<f8' | '<i4' = '<f8'): Uint8Array {
  const data = columns.map(
    (column) => new Uint8Array((type === '<f8' ? new Float64Array(column) : new Int32Array(column)).buffer),
  );
  return npyBytes(type, columns.length > 1 ? [columns[0].length, columns.length] : [columns[0].length], data);
}

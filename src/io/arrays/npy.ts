// NumPy's .npy format, versions 1 to 3.
import { NPY_MAGIC, npyBytes } from '../../output/npy.js';
import { FormatError } from '../file-error.js';
import { checkSize, type DenseMatrix } from './storage.js';

export interface NpyArray {
  type: string;
  shape: number[];
  fortranOrder: boolean;
  data: Buffer;
}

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

export function parseNpy(file: Uint8Array): NpyArray {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.length < 12 || bytes.toString('latin1', 0, 6) !== NPY_MAGIC)
    throw new FormatError('the .npy header is missing or truncated');
  if (bytes[6] < 1 || bytes[6] > 3) throw new FormatError(`.npy version ${bytes[6]} is unknown`);
  const [start, length] = bytes[6] === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  if (start + length > bytes.length) throw new FormatError('the .npy header is truncated');
  const header = bytes.toString('latin1', start, start + length).replaceAll('"', "'");
  if (/'descr'\s*:\s*\[/.test(header))
    throw new FormatError('this is a structured array; save plain numbers');
  const type = /'descr'\s*:\s*'[^']*?([<>|=]?\w+)[^']*'/.exec(header)?.[1];
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(header)?.[1];
  const shape = /'shape'\s*:\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (!type || !order || shape === undefined) throw new FormatError('the .npy header is damaged');
  return {
    type,
    shape: shape.match(/\d+/g)?.map(Number) ?? [],
    fortranOrder: order === 'True',
    data: bytes.subarray(start + length),
  };
}

/** The values in the order of the file. */
export function numbersOf({ type, shape, data }: NpyArray): Float64Array {
  const code = type.replace(/^[<>|=]/, '');
  if (code.startsWith('c')) throw new FormatError('the values are complex; only real systems can be solved');
  if (code === 'O')
    throw new FormatError('this holds pickled objects; save a sparse matrix with scipy.sparse.save_npz');
  const get = Object.hasOwn(GETTERS, code) ? GETTERS[code] : undefined;
  if (!get) throw new FormatError(`the data type ${type} is not supported; convert it with astype(float)`);
  const [width, count] = [Number(code[1]), shape.reduce((product, side) => product * side, 1)];
  if (count * width !== data.length)
    throw new FormatError(
      `the shape (${shape.join(', ')}) needs ${count * width} bytes, but there are ${data.length}; the file is truncated or damaged`,
    );
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const little = !type.startsWith('>');
  const values = new Float64Array(count);
  for (let at = 0; at < count; at++) {
    values[at] = get(view, at * width, little);
    if (!Number.isFinite(values[at])) throw new FormatError(`value ${at}, counted from 0, is ${values[at]}`);
  }
  return values;
}

export function denseFromNpy(array: NpyArray): DenseMatrix {
  if (array.shape.length > 2)
    throw new FormatError(`expected one or two dimensions, found the shape (${array.shape.join(', ')})`);
  const [rows = 1, columns = 1] = array.shape;
  checkSize(rows, columns, rows * columns);
  return { rows, columns, values: numbersOf(array), columnMajor: array.fortranOrder };
}

/** One column gives a one-dimensional array. */
export function columnsToNpy(columns: readonly ArrayLike<number>[], type: '<f8' | '<i4' = '<f8'): Uint8Array {
  const data = columns.map(
    (column) => new Uint8Array((type === '<f8' ? new Float64Array(column) : new Int32Array(column)).buffer),
  );
  return npyBytes(type, columns.length > 1 ? [columns[0].length, columns.length] : [columns[0].length], data);
}

// From bytes to numbers. Types go by NumPy's codes, such as `u1` and `f4`.
import { endianness } from 'node:os';
import { getterOf } from '../arrays/npy.js';
import { FormatError, shortened } from '../file-error.js';
import type { VoxelArray } from './voxels.js';

export const HOST_IS_LITTLE_ENDIAN: boolean = endianness() === 'LE';

type VoxelArrayType = (new (length: number) => VoxelArray) & { BYTES_PER_ELEMENT: number };

const ARRAY_TYPES = new Map<string, VoxelArrayType>([
  ['b1', Uint8Array],
  ['u1', Uint8Array],
  ['i1', Int8Array],
  ['u2', Uint16Array],
  ['i2', Int16Array],
  ['u4', Uint32Array],
  ['i4', Int32Array],
  ['u8', Float64Array],
  ['i8', Float64Array],
  ['f2', Float32Array],
  ['f4', Float32Array],
  ['f8', Float64Array],
]);
/** No typed array holds these as plain numbers. */
const CONVERTED = new Set(['u8', 'i8', 'f2']);

export function newVoxels(type: string, count: number): VoxelArray {
  const ArrayType = ARRAY_TYPES.get(type);
  if (!ArrayType)
    throw new FormatError(`the data type ${shortened(type)} is not supported; save integers or floats`);
  return new ArrayType(count);
}

/** Reverses, in place, the bytes of each number of this width. */
export function swapBytes({ buffer, byteOffset, length }: Uint8Array, width: number): void {
  const bytes = Buffer.from(buffer, byteOffset, length);
  if (width === 2) bytes.swap16();
  else if (width === 4) bytes.swap32();
  else if (width === 8) bytes.swap64();
}

export function toSamples(bytes: Uint8Array, type: string, littleEndian: boolean): VoxelArray {
  const width = Number(type[1]);
  const samples = newVoxels(type, bytes.length / width);
  if (!CONVERTED.has(type)) {
    const copy = new Uint8Array(samples.buffer);
    copy.set(bytes);
    if (littleEndian !== HOST_IS_LITTLE_ENDIAN) swapBytes(copy, width);
    return samples;
  }
  const get = getterOf(type);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < samples.length; at++) samples[at] = get(view, at * width, littleEndian);
  return samples;
}

/** Refuses 64-bit integers that doubles have rounded. It is for whole images, since a tile's padding may hold anything. */
export function checkExact(values: VoxelArray, type: string): void {
  if ((type === 'u8' || type === 'i8') && !values.every(Number.isSafeInteger))
    throw new FormatError(
      'a label reaches 2^53, from where labels can no longer be told apart; renumber them',
    );
}

/** Samples of 1, 2 or 4 bits, the first in a byte's highest bits. Each row starts on a new byte. */
export function unpackBits(bytes: Uint8Array, bits: number, perRow: number): Uint8Array {
  const rowBytes = Math.ceil((perRow * bits) / 8);
  const samples = new Uint8Array((bytes.length / rowBytes) * perRow);
  const mask = (1 << bits) - 1;
  for (let row = 0, at = 0; row < bytes.length; row += rowBytes)
    for (let bit = 0; bit < perRow * bits; bit += bits)
      samples[at++] = (bytes[row + (bit >>> 3)] >> (8 - bits - (bit & 7))) & mask;
  return samples;
}

// What every image reader returns, and the limit on its size.
import { FormatError } from '../file-error.js';

export type VoxelArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

export interface StoredImage {
  /** [nx, ny] or [nx, ny, nz]. */
  shape: number[];
  /** x varies fastest. */
  values: VoxelArray;
}

export const MAX_VOXELS = 2 ** 27;
/** The most voxels, at the widest type. No reader decompresses more at once. */
export const MAX_DECODED_BYTES = 8 * MAX_VOXELS;

/**
 * Refuses a shape that a header claims, before anything is allocated for it.
 * @param isPartial Whether more slices may follow.
 */
export function checkShape(shape: readonly number[], isPartial: boolean = false): void {
  const claim = `an image of ${isPartial ? 'at least ' : ''}${shape.join(' x ')} voxels`;
  if (shape.includes(0)) throw new FormatError(`${claim} is empty`);
  if (!(shape.reduce((a, b) => a * b) <= MAX_VOXELS))
    throw new FormatError(
      `${claim} is too large; the limit is ${MAX_VOXELS.toLocaleString('en-US')}, or 512 x 512 x 512, so crop it`,
    );
}

// A NumPy array as an image: indexed [y, x] or [z, y, x].
import { npyChunks, readNpyHeader } from '../arrays/npy.js';
import type { ByteSource } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { checkExact, newVoxels, toSamples } from './samples.js';
import { checkShape, type StoredImage, type VoxelArray } from './voxels.js';

function checkArrayShape(shape: number[]): void {
  if (shape.length !== 2 && shape.length !== 3)
    throw new FormatError(
      `expected an array indexed [y, x] or [z, y, x], found the shape (${shape.join(', ')})`,
    );
  checkShape(shape.toReversed());
}

/** Puts a run of a Fortran-ordered array, in which z varies fastest and x slowest, in its places. */
function scatter(samples: VoxelArray, first: number, { shape: [nx, ny, nz = 1], values }: StoredImage): void {
  let [x, y, z] = [Math.floor(first / (ny * nz)), Math.floor(first / nz) % ny, first % nz];
  for (let at = 0; at < samples.length; at++) {
    values[x + nx * (y + ny * z)] = samples[at];
    if (++z < nz) continue;
    z = 0;
    if (++y < ny) continue;
    y = 0;
    x++;
  }
}

export async function readNpyImage(source: ByteSource): Promise<StoredImage> {
  const header = await readNpyHeader(source, checkArrayShape);
  const image = { shape: header.shape.toReversed(), values: newVoxels(header.type, header.count) };
  let filled = 0;
  for await (const bytes of npyChunks(source, header)) {
    const samples = toSamples(bytes, header.type, header.littleEndian);
    if (header.fortranOrder) scatter(samples, filled, image);
    else image.values.set(samples, filled);
    filled += samples.length;
  }
  checkExact(image.values, header.type);
  return image;
}

// From a stack's strips and tiles to its voxels.
import { GreyVoxels } from '../grey.js';
import type { RandomAccess } from '../random-access.js';
import {
  checkExact,
  HOST_IS_LITTLE_ENDIAN,
  newVoxels,
  swapBytes,
  toSamples,
  unpackBits,
} from '../samples.js';
import type { StoredImage, VoxelArray } from '../voxels.js';
import { damaged, endsEarly, undoPredictor } from './library.js';
import { PREDICTORS, type Page } from './page.js';
import { stackOf } from './stack.js';

/** Both byte orders, of TIFF and of BigTIFF. */
export const TIFF_MAGICS = ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'];

function reverseBits(byte: number): number {
  const nibbles = (byte >> 4) | (byte << 4);
  const pairs = ((nibbles & 0xcc) >> 2) | ((nibbles & 0x33) << 2);
  return ((pairs & 0xaa) >> 1) | ((pairs & 0x55) << 1);
}

/** The first `rows` rows of a strip or tile. Further ones are padding. */
function bytesOfBlock(file: RandomAccess, page: Page, block: number, rows: number): Uint8Array {
  const { offsets, byteCounts, rowBytes, height } = page.blocks;
  const [needed, capacity] = [rows * rowBytes, height * rowBytes];
  // No compression doubles its data, so a damaged count need not be read in full.
  const length = Math.min(byteCounts[block], page.isCompressed ? 2 * capacity + 2 ** 10 : needed);
  if (offsets[block] + length > file.size) throw endsEarly("a page's data");
  const stored = file.read(offsets[block], length);
  const bytes = page.compression.decompress(page.lowBitFirst ? stored.map(reverseBits) : stored, capacity);
  if (bytes.length < needed) throw damaged('a page holds fewer pixels than its directory says');
  return bytes.subarray(0, needed);
}

async function samplesOf(bytes: Uint8Array, page: Page, rows: number): Promise<VoxelArray> {
  const { type, bits, predictor, littleEndian } = page;
  const { width, samples } = page.blocks;
  if (bits < 8) return unpackBits(bytes, bits, width * samples);
  if (predictor === PREDICTORS.none) return toSamples(bytes, type, littleEndian);
  const ofIntegers = predictor === PREDICTORS.integer;
  if (ofIntegers && littleEndian !== HOST_IS_LITTLE_ENDIAN) swapBytes(bytes, bits / 8);
  const restored = await undoPredictor(bytes, { predictor, width, rows, samples, bits });
  return toSamples(restored, type, ofIntegers ? HOST_IS_LITTLE_ENDIAN : true);
}

async function readPage(file: RandomAccess, page: Page, grey: GreyVoxels, first: number): Promise<void> {
  const { width, height, channels, blocks } = page;
  const step = blocks.samples;
  let block = 0;
  for (let plane = 0; plane < channels / step; plane++)
    for (let top = 0; top < height; top += blocks.height)
      for (let left = 0; left < width; left += blocks.width) {
        const [rows, count] = [Math.min(blocks.height, height - top), Math.min(blocks.width, width - left)];
        const samples = await samplesOf(bytesOfBlock(file, page, block++, rows), page, rows);
        for (let row = 0; row < rows; row++)
          for (let sample = 0; sample < step; sample++) {
            const start = row * blocks.width * step + sample;
            grey.put(plane + sample, first + (top + row) * width + left, { samples, start, step, count });
          }
      }
}

export async function readTiff(file: RandomAccess): Promise<StoredImage> {
  const stack = await stackOf(file);
  const { width, height, type, colours } = stack.first;
  const grey = new GreyVoxels(newVoxels(type, width * height * stack.slices), colours);
  for (let z = 0; z < stack.slices; z++) await readPage(file, stack.pageAt(z), grey, z * width * height);
  checkExact(grey.values, type);
  return { shape: stack.slices > 1 ? [width, height, stack.slices] : [width, height], values: grey.values };
}

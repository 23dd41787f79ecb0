import { execFileSync } from 'node:child_process';
import { existsSync, truncateSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FileError, readImage } from '../../src/io/index.js';
import { npyBytes } from '../../src/output/npy.js';
import { crc32 } from '../../src/output/picture/encode-png.js';
import { imageBytes, imagePath, pattern, READABLE, REFUSED } from './image-files.js';
import { scratchFolder } from './scratch.js';

const at = scratchFolder();
const ELECTRODE = fileURLToPath(new URL('../../../shared/data/materials/electrode.tiff', import.meta.url));

async function refusalOf(path: string) {
  const error = await readImage(path).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(FileError);
  expect((error as FileError).file).toBe(path);
  return (error as FileError).mistakes[0].message;
}

/** A little-endian TIFF with other numbers under some tags of its first directory, or for the `next` one's place. */
function edited(name: string, changes: Record<number, number>, next?: number) {
  const bytes = imageBytes(name);
  const directory = bytes.readUInt32LE(4);
  const end = directory + 2 + 12 * bytes.readUInt16LE(directory);
  for (let entry = directory + 2; entry < end; entry += 12) {
    const value = changes[bytes.readUInt16LE(entry)];
    if (value !== undefined) bytes.writeUInt32LE(value, entry + 8);
  }
  if (next !== undefined) bytes.writeUInt32LE(next, end);
  return at('edited', bytes);
}

function resizedPng(width: number, height: number) {
  const bytes = imageBytes('u1-5x3.png');
  bytes.writeUInt32BE(width, 16);
  bytes.writeUInt32BE(height, 20);
  bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)) >>> 0, 29);
  return at('resized', bytes);
}

describe('images from other programs', () => {
  it.each(READABLE)('reads %s, plain or gzipped, by its content', async (name) => {
    expect(await readImage(imagePath(name))).toStrictEqual(pattern(name));
    expect(await readImage(at('image.txt', gzipSync(imageBytes(name))))).toStrictEqual(pattern(name));
  });

  const CAUSES: Record<string, RegExp> = {
    '12-bit.tif': /12-bit unsigned samples are not supported/,
    'alpha.png': /transparency varies/,
    'animated.png': /animated/,
    'big-endian-float-predictor.tif': /predictor 3 are ambiguous/,
    'channels.tif': /each pixel has 2 channels/,
    'cmyk.tif': /colour image, and not RGB/,
    'colour.png': /colour image; save it as greyscale/,
    'colour.tif': /colour image; save it as greyscale/,
    'complex.tif': /complex samples/,
    'four-axes.tif': /hyperstack of shape \(2, 2, 3, 5\)/,
    'group-4.tif': /CCITT Group 4 compression is not supported; save it with deflate/,
    'huge-label.npy': /2\^53/,
    'imagej-channels.tif': /hyperstack of 2 channels.*'ZYX'/,
    'interlaced-bits.png': /interlaced PNG of 1-bit pixels/,
    'joined.tif': /gives 2 slice\(s\), but the file holds 4/,
    'jpeg.tif': /JPEG compression is lossy and changes labels/,
    'lzma.tif': /LZMA compression/,
    'ome-frames.tif': /hyperstack of 2 time frames/,
    'palettes.tif': /slices 1 and 2 have different palettes/,
    'part-of-imagej.tif': /gives 2 slice\(s\), but the file holds 1/,
    'part-of-ome.tif': /gives 2 slice\(s\), but the file holds 1/,
    'part-of-tifffile.tif': /gives 2 slice\(s\), but the file holds 1/,
    'sizes.tif': /slice 1 is 5 x 3, .* slice 2 is 5 x 2/,
    'slices-as-colours.tif': /photometric='minisblack'/,
    'text.npy': /data type U1/,
    'types.tif': /slice 1 is 5 x 3, 8-bit .* slice 2 is 5 x 3, 16-bit/,
    'vector.npy': /indexed \[y, x\] or \[z, y, x\], found the shape \(15\)/,
    'volume.tif': /volume within one page/,
  };
  it.each(REFUSED)('names the cause for %s', async (name) => {
    expect(await refusalOf(imagePath(name))).toMatch(
      CAUSES[name.slice('refused-'.length)] ?? 'a listed cause',
    );
  });

  it.skipIf(!existsSync(ELECTRODE))('reads a battery electrode', async () => {
    const { shape, values } = await readImage(ELECTRODE);
    expect([shape, values.constructor]).toEqual([[256, 256, 256], Uint8Array]);
    const seen = new Uint8Array(256);
    let pores = 0;
    for (let i = 0; i < values.length; i++) {
      seen[values[i]] = 1;
      // The three bytes of i are x, y and z.
      if ((i & 0xe0e0e0) === 0 && values[i] === 0) pores++;
    }
    expect([...seen.keys()].filter((label) => seen[label])).toEqual([0, 85, 170]);
    expect(pores / 32 ** 3).toBeCloseTo(0.437347, 6);
  });

  it('transposes a Fortran array that spans several reads', async () => {
    const [nx, ny, nz] = [31, 29, 23];
    const stored = new Int32Array(nx * ny * nz);
    for (let x = 0, i = 0; x < nx; x++)
      for (let y = 0; y < ny; y++) for (let z = 0; z < nz; z++) stored[i++] = x + nx * (y + ny * z);
    const bytes = Buffer.from(npyBytes('<i4', [nz, ny, nx], [new Uint8Array(stored.buffer)]));
    bytes.write("'fortran_order': True ", bytes.indexOf("'fortran_order'"));
    const { shape, values } = await readImage(at('fortran.npy', bytes));
    expect([shape, values.every((value, i) => value === i)]).toEqual([[nx, ny, nz], true]);
  });
});

describe('damaged and oversized images', () => {
  it.each(['u2-5x3x2-imagej-one-directory.tif', 'i4-5x3x2-lzw-predictor.tif', 'u1-5x3.png', 'u1-5x3x2.npy'])(
    'never misreads %s, wherever it is cut off',
    async (name) => {
      const path = at('cut', imageBytes(name));
      for (let length = imageBytes(name).length - 1; length >= 8; length--) {
        truncateSync(path, length);
        await readImage(path).then(
          (image) => expect(image).toStrictEqual(pattern(name)),
          (error: Error) => expect(String(error)).toMatch(/^FileError.*truncated/),
        );
      }
    },
  );

  it.each([
    ['a loop of directories', () => edited('u2-5x3x2.tif', {}, 8), /directories form a loop/],
    ['a short strip', () => edited('u2-5x3x2.tif', { 279: 29 }), /fewer pixels than its directory says/],
    ['a wide TIFF', () => edited('u2-5x3x2.tif', { 256: 2 ** 26 }), /67108864 x 3 voxels is too large/],
    ['a deep TIFF', () => edited('u2-5x3x2.tif', { 256: 2 ** 25 }), /33554432 x 3 x 2 voxels is too large/],
    ['huge tiles', () => edited('u1-19x18-tiles.tif', { 322: 2 ** 30 }), /tiles of .* too large/],
    ['a large PNG', () => resizedPng(2 ** 14, 2 ** 13 + 1), /too large; the limit is 134,217,728/],
    ['a PNG with too few pixels', () => resizedPng(6, 3), /fewer pixels than its header says/],
    ['a PNG with too many pixels', () => resizedPng(5, 2), /more than the header says/],
    ['a large array', () => at('a', npyBytes('<i4', [1024, 1024, 1024], [])), /the limit is 134,217,728/],
    ['an empty array', () => at('a', npyBytes('<i4', [0, 4], [])), /4 x 0 voxels is empty/],
    ['an empty file', () => at('a', ''), /the file is empty/],
    ['text', () => at('a.tif', '1 2\n3 4\n'), /not a TIFF, a PNG or an .npy/],
    ['a JPEG', () => at('a.png', Buffer.from('ffd8ffe0', 'hex')), /JPEG, whose lossy compression/],
    ['a missing file', () => at('missing.tif'), /no such file/],
    ['a URL, which is only a path', () => `file://${imagePath('u2-5x3x2.tif')}`, /no such file/],
  ])('refuses %s', async (_, make, cause) => {
    expect(await refusalOf(make())).toMatch(cause);
  });
});

describe('the built readers', () => {
  const printedBy = (type: string, program: string, input?: Buffer) =>
    execFileSync(process.execPath, [`--input-type=${type}`, '--eval', program], { encoding: 'utf8', input });

  it.each([
    ['module', "import * as io from 'ldg-multigrid/io'"],
    ['commonjs', "const io = require('ldg-multigrid/io')"],
  ])('read a piped TIFF and a PNG as %s, and start no thread', (type, load) => {
    const program = `${load};
      process.on('worker', () => console.log('a thread'));
      Promise.all(['-', ${JSON.stringify(imagePath('u1-5x3.png'))}].map((path) => io.readImage(path)))
        .then((images) => console.log(images.map(({ values }) => values.join()).join(' ')));`;
    const name = 'i4-5x3x2-lzw-predictor.tif';
    expect(printedBy(type, program, imageBytes(name))).toBe(
      `${pattern(name).values.join()} ${pattern('u1-5x3').values.join()}\n`,
    );
  });

  it('read a TIFF in a worker thread, or say what that needs', () => {
    const task = `require('ldg-multigrid/io').readImage(${JSON.stringify(imagePath('u2-5x3x2.tif'))})
      .then(({ shape }) => console.log(shape.join()), (error) => console.log(error.mistakes[0].message))`;
    const program = `for (const workerData of [{}, undefined])
      new (require('node:worker_threads').Worker)(${JSON.stringify(task)}, { eval: true, workerData })`;
    expect(printedBy('commonjs', program).trim().split('\n').sort()).toEqual([
      '5,3,2',
      expect.stringContaining('{ workerData: {} }'),
    ]);
  });
});

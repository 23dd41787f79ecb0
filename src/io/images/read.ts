// Reads any supported image, told apart by content.
import { NPY_MAGIC } from '../../output/npy.js';
import { ZIP_MAGIC } from '../arrays/zip.js';
import { withBytes } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { readNpyImage } from './npy.js';
import { PNG_MAGIC, readPng } from './png.js';
import { withRandomAccess } from './random-access.js';
import { readTiff, TIFF_MAGICS } from './tiff/read.js';
import type { StoredImage } from './voxels.js';

const OTHER_FORMATS = [
  [
    '\xff\xd8\xff',
    'this is a JPEG, whose lossy compression changes labels; save the original as TIFF or PNG',
  ],
  [ZIP_MAGIC, 'this is a zip or .npz archive; unpack it, or save the array with numpy.save'],
];

/**
 * The numbers that a TIFF stack, a PNG or an .npy stores, in their own type. x is the column, y the row and z the
 * page; an .npy is indexed [z, y, x]. The limit is 2^27 voxels.
 * @param path A file, or `-` for standard input.
 * @throws FileError
 */
export function readImage(path: string): Promise<StoredImage> {
  return withBytes(path, async (source) => {
    if (await source.startsWith(NPY_MAGIC)) return readNpyImage(source);
    if (await source.startsWith(PNG_MAGIC)) return readPng(source);
    for (const magic of TIFF_MAGICS)
      if (await source.startsWith(magic)) return withRandomAccess(path, source, readTiff);
    for (const [magic, refusal] of OTHER_FORMATS)
      if (await source.startsWith(magic)) throw new FormatError(refusal);
    const isEmpty = (await source.peek(1)).length === 0;
    throw new FormatError(isEmpty ? 'the file is empty' : 'this is not a TIFF, a PNG or an .npy file');
  });
}

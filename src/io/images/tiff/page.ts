// What a directory says of its page, checked.
import { FormatError } from '../../file-error.js';
import { SAVE_AS_GREY } from '../grey.js';
import { checkShape, MAX_DECODED_BYTES } from '../voxels.js';
import { compressionOf, UNCOMPRESSED, type Compression } from './compression.js';
import { damaged, type Directory } from './library.js';
import { TAGS } from './tags.js';

export interface Pixels {
  width: number;
  height: number;
  bits: number;
  /** NumPy's code for a sample, once unpacked. */
  type: string;
  channels: number;
  /** 1 for grey and 3 for RGB. A further channel is alpha. */
  colours: number;
  /** All of the above in words, so that pages which read alike are alike. */
  summary: string;
}

/** Strips or tiles, listed row by row and plane by plane. */
export interface Blocks {
  width: number;
  height: number;
  /** The channels in each: all of them, or one if each channel has a plane of its own. */
  samples: number;
  rowBytes: number;
  offsets: ArrayLike<number>;
  byteCounts: ArrayLike<number>;
}

export interface Page extends Pixels {
  blocks: Blocks;
  compression: Compression;
  isCompressed: boolean;
  predictor: number;
  littleEndian: boolean;
  lowBitFirst: boolean;
}

export const PREDICTORS = { none: 1, integer: 2, float: 3 };

const [WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE] = [0, 1, 2, 3];
const INTERPRETATIONS = new Map([
  [WHITE_IS_ZERO, 'inverted grey'],
  [BLACK_IS_ZERO, 'grey'],
  [RGB, 'RGB'],
  [PALETTE, 'palette'],
]);
const UNSIGNED = { letter: 'u', name: 'unsigned', depths: [1, 2, 4, 8, 16, 32, 64] };
const SAMPLE_FORMATS = new Map([
  [1, UNSIGNED],
  [2, { letter: 'i', name: 'signed', depths: [8, 16, 32, 64] }],
  [3, { letter: 'f', name: 'float', depths: [16, 32, 64] }],
  [4, UNSIGNED],
]);
const ALPHA_KINDS = [1, 2];
const [REDUCED_OR_MASK, OLD_REDUCED] = [0b101, 2];

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

/** A tag's whole number, which must be the same for all channels. */
function numberOf(directory: Directory, name: keyof typeof TAGS, fallback?: number): number {
  const [value = fallback, ...others] = Array.from(directory.numbers(TAGS[name]));
  if (value === undefined || !isCount(value)) throw damaged(`a page has no valid ${name}`);
  if (others.some((other) => other !== value))
    throw new FormatError(`the channels differ in ${name}; ${SAVE_AS_GREY}`);
  return value;
}

/** Whether this is a thumbnail, a level of a pyramid or a mask, rather than a slice. */
export function isAuxiliary(directory: Directory): boolean {
  return (
    (numberOf(directory, 'NewSubfileType', 0) & REDUCED_OR_MASK) !== 0 ||
    numberOf(directory, 'SubfileType', 1) === OLD_REDUCED
  );
}

function pixelsOf(directory: Directory): Pixels {
  const [width, height] = [numberOf(directory, 'ImageWidth'), numberOf(directory, 'ImageLength')];
  checkShape([width, height]);
  if (numberOf(directory, 'ImageDepth', 1) !== 1)
    throw new FormatError('a volume within one page is not supported; save one page for each slice');

  const photometric = numberOf(directory, 'PhotometricInterpretation', BLACK_IS_ZERO);
  const interpretation = INTERPRETATIONS.get(photometric);
  if (!interpretation) throw new FormatError(`this is a colour image, and not RGB; ${SAVE_AS_GREY}`);
  const colours = photometric === RGB ? 3 : 1;
  const channels = numberOf(directory, 'SamplesPerPixel', 1);
  if (channels < colours) throw damaged(`a page of ${interpretation} has ${channels} channels`);
  const hasAlpha =
    channels === colours + 1 &&
    (photometric === RGB || ALPHA_KINDS.includes(directory.numbers(TAGS.ExtraSamples)[0]));
  if (channels > colours && !hasAlpha)
    throw new FormatError(`each pixel has ${channels} channels; save only the one with the labels`);

  const bits = numberOf(directory, 'BitsPerSample', 1);
  const format = SAMPLE_FORMATS.get(numberOf(directory, 'SampleFormat', 1));
  if (!format?.depths.includes(bits))
    throw new FormatError(
      `${bits}-bit ${format?.name ?? 'complex'} samples are not supported; save it with 8, 16 or 32 bits of real numbers`,
    );
  const type = format.letter + Math.ceil(bits / 8);
  const summary = `${width} x ${height}, ${bits}-bit ${format.name} ${interpretation}${hasAlpha ? ' with alpha' : ''}`;
  return { width, height, bits, type, channels, colours, summary };
}

function blocksOf(directory: Directory, pixels: Pixels): Blocks {
  const isTiled = directory.numbers(TAGS.TileWidth).length > 0;
  const width = isTiled ? numberOf(directory, 'TileWidth') : pixels.width;
  const height = isTiled
    ? numberOf(directory, 'TileLength')
    : Math.min(numberOf(directory, 'RowsPerStrip', 0) || Infinity, pixels.height);
  const planes = numberOf(directory, 'PlanarConfiguration', 1) === 2 ? pixels.channels : 1;
  const samples = pixels.channels / planes;
  const rowBytes = Math.ceil((width * samples * pixels.bits) / 8);
  const kind = isTiled ? 'tiles' : 'strips';
  if (width * height * samples * Number(pixels.type[1]) > MAX_DECODED_BYTES)
    throw new FormatError(`${kind} of ${width} x ${height} pixels are too large; the limit is 1 GiB each`);

  const offsets = directory.numbers(isTiled ? TAGS.TileOffsets : TAGS.StripOffsets);
  const byteCounts = directory.numbers(isTiled ? TAGS.TileByteCounts : TAGS.StripByteCounts);
  const count = planes * Math.ceil(pixels.width / width) * Math.ceil(pixels.height / height);
  if (![offsets, byteCounts].every((list) => list.length === count && Array.from(list).every(isCount)))
    throw damaged(`a page does not say where its ${count} ${kind} are`);
  return { width, height, samples, rowBytes, offsets, byteCounts };
}

function predictorOf(directory: Directory, { type, bits }: Pixels, { takesPredictor }: Compression): number {
  const predictor = numberOf(directory, 'Predictor', PREDICTORS.none);
  const suitsSamples =
    predictor === PREDICTORS.integer
      ? [8, 16, 32].includes(bits)
      : predictor === PREDICTORS.float && type.startsWith('f');
  // Writers disagree on whether a predictor applies to the other compressions.
  if (predictor !== PREDICTORS.none && !(suitsSamples && takesPredictor))
    throw new FormatError(
      `predictor ${predictor} is not supported with ${takesPredictor ? `these ${bits}-bit samples` : 'this compression'}; save it without a predictor`,
    );
  // libtiff writes these with their bytes swapped, and nothing in the file tells its form from the standard's.
  if (predictor === PREDICTORS.float && !directory.littleEndian)
    throw new FormatError(
      'big-endian floats with predictor 3 are ambiguous; save it as little-endian, or without a predictor',
    );
  return predictor;
}

export function pageOf(directory: Directory): Page {
  const code = numberOf(directory, 'Compression', UNCOMPRESSED);
  const compression = compressionOf(code);
  const pixels = pixelsOf(directory);
  return {
    ...pixels,
    blocks: blocksOf(directory, pixels),
    compression,
    isCompressed: code !== UNCOMPRESSED,
    predictor: predictorOf(directory, pixels, compression),
    littleEndian: directory.littleEndian,
    lowBitFirst: numberOf(directory, 'FillOrder', 1) === 2,
  };
}

/** The colours that a page's numbers stand for. Empty unless it has a palette. */
export function paletteOf(directory: Directory): string {
  const hasPalette = numberOf(directory, 'PhotometricInterpretation', BLACK_IS_ZERO) === PALETTE;
  return hasPalette ? Array.from(directory.numbers(TAGS.ColorMap)).join() : '';
}

// fast-png decodes. It takes sizes on trust and fills missing data with zeros, so those are checked here first.
import type { ByteSource } from '../byte-source.js';
import { FormatError } from '../file-error.js';
import { GreyVoxels } from './grey.js';
import { inflated } from './inflate.js';
import { newVoxels, unpackBits } from './samples.js';
import { checkShape, MAX_DECODED_BYTES, type StoredImage } from './voxels.js';

export const PNG_MAGIC = '\x89PNG\r\n\x1a\n';

/** A chunk is its length, its type, its data and a checksum. */
const [CHUNK_START, CHUNK_END] = [8, 4];
const HEADER_BYTES = 13;

const COLOUR_TYPES = new Map([
  [0, { channels: 1, colours: 1, depths: [1, 2, 4, 8, 16] }],
  [2, { channels: 3, colours: 3, depths: [8, 16] }],
  [3, { channels: 1, colours: 1, depths: [1, 2, 4, 8] }],
  [4, { channels: 2, colours: 1, depths: [8, 16] }],
  [6, { channels: 4, colours: 3, depths: [8, 16] }],
]);

/** Each pass's first column and row, and its steps between them. */
// prettier-ignore
const INTERLACED_PASSES = [
  [0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2],
];

interface Chunk {
  type: string;
  data: Buffer;
  whole: Buffer;
}

interface Header {
  width: number;
  height: number;
  depth: number;
  channels: number;
  colours: number;
  interlaced: boolean;
}

const damaged = (cause: string): FormatError => new FormatError(`the PNG is damaged: ${cause}`);

async function takeChunk(source: ByteSource): Promise<Chunk> {
  const start = await source.peek(CHUNK_START);
  const length = start.length < CHUNK_START ? 0 : start.readUInt32BE(0);
  if (length > MAX_DECODED_BYTES) throw damaged(`a chunk claims ${length} bytes`);
  const whole = await source.take(CHUNK_START + length + CHUNK_END);
  if (whole.length < CHUNK_START + length + CHUNK_END)
    throw new FormatError('the PNG ends early; the file is truncated');
  return {
    type: whole.toString('latin1', 4, CHUNK_START),
    data: whole.subarray(CHUNK_START, -CHUNK_END),
    whole,
  };
}

function parseHeader({ type, data }: Chunk): Header {
  if (type !== 'IHDR' || data.length !== HEADER_BYTES) throw damaged('it does not start with a header');
  const [width, height] = [data.readUInt32BE(0), data.readUInt32BE(4)];
  const [depth, colourType, interlaced] = [data[8], COLOUR_TYPES.get(data[9]), data[12] !== 0];
  if (!colourType?.depths.includes(depth))
    throw damaged(`there is no colour type ${data[9]} of ${depth} bits`);
  checkShape([width, height]);
  // fast-png would take each of their bytes for one pixel.
  if (interlaced && depth < 8)
    throw new FormatError(
      `an interlaced PNG of ${depth}-bit pixels is not supported; save it without interlacing`,
    );
  return { width, height, depth, channels: colourType.channels, colours: colourType.colours, interlaced };
}

/** The length of the decompressed data, in which each row of each pass starts with a byte that names its filter. */
function filteredLength({ width, height, depth, channels, interlaced }: Header): number {
  let length = 0;
  for (const [x, y, xStep, yStep] of interlaced ? INTERLACED_PASSES : [[0, 0, 1, 1]]) {
    const [columns, rows] = [Math.ceil((width - x) / xStep), Math.ceil((height - y) / yStep)];
    if (columns > 0) length += rows * (1 + Math.ceil((columns * channels * depth) / 8));
  }
  return length;
}

/** Takes the chunks after the header, and keeps those of the pixels and the last. */
async function takePixelChunks(source: ByteSource, decodedBytes: number): Promise<Chunk[]> {
  const kept: Chunk[] = [];
  // Ample for data that do not compress at all.
  let room = 2 * decodedBytes + 2 ** 16;
  for (;;) {
    const chunk = await takeChunk(source);
    const { type, data } = chunk;
    if (type === 'IEND') return [...kept, chunk];
    if (type === 'acTL' && data.length >= 4 && data.readUInt32BE(0) > 1)
      throw new FormatError('this PNG is animated; save its frames as a TIFF stack');
    if (type !== 'IDAT') continue;
    room -= chunk.whole.length;
    if (room < 0) throw damaged('it holds more data than its header says');
    kept.push(chunk);
  }
}

export async function readPng(source: ByteSource): Promise<StoredImage> {
  const magic = await source.take(PNG_MAGIC.length);
  const first = await takeChunk(source);
  const header = parseHeader(first);
  const length = filteredLength(header);
  const chunks = await takePixelChunks(source, length);
  if (inflated(Buffer.concat(chunks.map(({ data }) => data)), length).length < length)
    throw damaged('it holds fewer pixels than its header says');

  const { decode } = await import('fast-png');
  let data: Uint8Array | Uint16Array;
  try {
    const bytes = Buffer.concat([magic, first.whole, ...chunks.map(({ whole }) => whole)]);
    data = decode(bytes, { checkCrc: true }).data as typeof data;
  } catch (error) {
    throw damaged((error as Error).message);
  }

  const { width, height, depth, channels, colours } = header;
  const shape = [width, height];
  if (channels === 1)
    return { shape, values: depth < 8 ? unpackBits(data as Uint8Array, depth, width) : data };
  const count = width * height;
  const grey = new GreyVoxels(newVoxels(`u${depth / 8}`, count), colours);
  for (let channel = 0; channel < channels; channel++)
    grey.put(channel, 0, { samples: data, start: channel, step: channels, count });
  return { shape, values: grey.values };
}

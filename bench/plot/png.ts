import { deflateSync } from 'node:zlib';

/** 0xRRGGBB for each pixel, row by row from the top. */
export interface Raster {
  width: number;
  height: number;
  colours: Int32Array;
}

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** Eight bits per channel, RGB, and the defaults for compression, filtering and interlacing. */
const FORMAT = Buffer.from([8, 2, 0, 0, 0]);

/** `node:zlib` has this only from Node 20.15. */
function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...data: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data]);
  return Buffer.concat([word(body.length - type.length), body, word(crc32(body))]);
}

export function encodePng({ width, height, colours }: Raster): Buffer {
  // Each row starts with a zero byte, for "no filter".
  const rows = Buffer.alloc(height * (1 + 3 * width));
  colours.forEach((colour, pixel) => rows.writeUIntBE(colour, 3 * pixel + Math.floor(pixel / width) + 1, 3));
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', word(width), word(height), FORMAT),
    chunk('IDAT', deflateSync(rows, { level: 9 })),
    chunk('IEND'),
  ]);
}

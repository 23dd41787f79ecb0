import { zlibSync } from 'fflate';
import { joinBytes } from '../bytes.js';

/** 0xRRGGBB for each pixel, row by row from the top. */
export interface Raster {
  width: number;
  height: number;
  colours: Int32Array;
}

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** Eight bits per channel, RGB, and the defaults for compression, filtering and interlacing. */
const FORMAT = Uint8Array.of(8, 2, 0, 0, 0);
/** Stores each pixel as its difference from the one to the left, which suits smooth pictures. */
const SUB_FILTER = 1;

export function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

const word = (value: number): Uint8Array => Uint8Array.of(value >> 24, value >> 16, value >> 8, value);

function chunk(type: string, ...data: Uint8Array[]): Uint8Array {
  const body = joinBytes([type, ...data]);
  return joinBytes([word(body.length - type.length), body, word(crc32(body))]);
}

export function encodePng({ width, height, colours }: Raster): Uint8Array<ArrayBuffer> {
  const rows = new Uint8Array(height * (1 + 3 * width));
  let at = 0;
  colours.forEach((colour, pixel) => {
    const first = pixel % width === 0;
    if (first) rows[at++] = SUB_FILTER;
    const left = first ? 0 : colours[pixel - 1];
    for (let shift = 16; shift >= 0; shift -= 8) rows[at++] = (colour >> shift) - (left >> shift);
  });
  return joinBytes([
    SIGNATURE,
    chunk('IHDR', word(width), word(height), FORMAT),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND'),
  ]);
}

// Each decoder stops at the size that the directory gives. geotiff's do not, and one wrong bit can make its LZW end the process.
import { FormatError } from '../../file-error.js';
import { inflated } from '../inflate.js';
import { damaged } from './library.js';

/** Gives at most `capacity` bytes. */
type Decompress = (bytes: Uint8Array, capacity: number) => Uint8Array;

export interface Compression {
  decompress: Decompress;
  takesPredictor: boolean;
}

export const UNCOMPRESSED = 1;

const [CLEAR, END, FIRST_STRING, LEAST_BITS, MOST_BITS] = [256, 257, 258, 9, 12];

function fromLzw(bytes: Uint8Array, capacity: number): Uint8Array {
  const out = new Uint8Array(capacity);
  // Each new string is what one code gave and the byte after that, so the table need only say where each code began.
  const starts = new Int32Array(2 ** MOST_BITS + 1);
  let [at, next, bits, pending, pendingBits] = [0, FIRST_STRING, LEAST_BITS, 0, 0];
  for (let from = 0; from < bytes.length && at < capacity; from++) {
    pending = (pending << 8) | bytes[from];
    pendingBits += 8;
    if (pendingBits < bits) continue;
    pendingBits -= bits;
    const code = (pending >>> pendingBits) & ((1 << bits) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      [next, bits] = [FIRST_STRING, LEAST_BITS];
      continue;
    }
    if (code >= next) throw damaged('its LZW data hold an unknown code');
    if (next < starts.length) starts[next++] = at;
    if (code < CLEAR) out[at++] = code;
    else for (let i = starts[code]; i <= starts[code + 1] && at < capacity; i++) out[at++] = out[i];
    if (next === 1 << bits && bits < MOST_BITS) bits++;
  }
  return out.subarray(0, at);
}

function fromPackBits(bytes: Uint8Array, capacity: number): Uint8Array {
  const out = new Uint8Array(capacity);
  let at = 0;
  for (let from = 0; from + 1 < bytes.length && at < capacity;) {
    const head = bytes[from++];
    if (head < 128)
      for (let left = head + 1; left > 0 && from < bytes.length; left--) out[at++] = bytes[from++];
    else if (head > 128) out.fill(bytes[from++], at, (at += 257 - head));
  }
  if (at > capacity) throw damaged('its PackBits data hold more than the directory says');
  return out.subarray(0, at);
}

const DEFLATE = { decompress: inflated, takesPredictor: true };

const SUPPORTED = new Map<number, Compression>([
  [UNCOMPRESSED, { decompress: (bytes) => bytes, takesPredictor: false }],
  [5, { decompress: fromLzw, takesPredictor: true }],
  [8, DEFLATE],
  [32946, DEFLATE],
  [32773, { decompress: fromPackBits, takesPredictor: false }],
]);

const JPEG = [6, 7, 34892];
const UNSUPPORTED: Record<string, number[]> = {
  'CCITT RLE': [2, 32771],
  'CCITT Group 3': [3],
  'CCITT Group 4': [4],
  JBIG: [9, 10, 34661],
  'JPEG 2000': [33003, 33004, 33005, 34712],
  'JPEG XL': [50002, 52546],
  LERC: [34887],
  LZMA: [34925],
  PNG: [34933],
  WebP: [34927, 50001],
  Zstandard: [34926, 50000],
};

export function compressionOf(code: number): Compression {
  const compression = SUPPORTED.get(code);
  if (compression) return compression;
  if (JPEG.includes(code))
    throw new FormatError(
      'JPEG compression is lossy and changes labels; save the original with deflate or LZW',
    );
  const name = Object.keys(UNSUPPORTED).find((key) => UNSUPPORTED[key].includes(code));
  throw new FormatError(
    `${name ? `${name} compression` : `compression number ${code}`} is not supported; save it with deflate or LZW, as \`tiffcp -c zip\` does`,
  );
}

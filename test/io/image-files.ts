// The images that test/fixtures/images/make.py wrote with other programs, and the values that it gave them.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const FOLDER = fileURLToPath(new URL('../fixtures/images/', import.meta.url));

export const imagePath = (name: string) => FOLDER + name;
export const imageBytes = (name: string) => readFileSync(imagePath(name));

const NAMES = readdirSync(FOLDER).filter((name) => name !== 'make.py');
export const REFUSED = NAMES.filter((name) => name.startsWith('refused-'));
export const READABLE = NAMES.filter((name) => !REFUSED.includes(name));

const KINDS = {
  bit: [Uint8Array, (n: number) => n % 2],
  crumb: [Uint8Array, (n: number) => n % 4],
  nibble: [Uint8Array, (n: number) => n % 16],
  u1: [Uint8Array, (n: number) => n],
  i1: [Int8Array, (n: number) => n - 125],
  u2: [Uint16Array, (n: number) => n * 259],
  i2: [Int16Array, (n: number) => (n - 125) * 259],
  u4: [Uint32Array, (n: number) => n * 17000023],
  i4: [Int32Array, (n: number) => (n - 125) * 17000023],
  u8: [Float64Array, (n: number) => n * (2 ** 40 + 1)],
  i8: [Float64Array, (n: number) => (n - 125) * (2 ** 40 + 1)],
  f2: [Float32Array, (n: number) => (n - 125) / 8],
  f4: [Float32Array, (n: number) => ((n - 125) * 1025) / 64],
  f8: [Float64Array, (n: number) => (n - 125) / 7],
} as const;

/** The image in a file with a name such as `u2-5x3x2-tiles.tif`. */
export function pattern(name: string) {
  const [kind, sides] = name.split(/[-.]/);
  const shape = sides.split('x').map(Number);
  const [ArrayType, value] = KINDS[kind as keyof typeof KINDS];
  const values = new ArrayType(shape.reduce((a, b) => a * b));
  return { shape, values: values.map((_, i) => value(((i * i * 7 + i * 13) % 65521) % 251)) };
}

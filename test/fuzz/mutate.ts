// Spoils a valid file a little.
import type { Random } from './random.js';

// prettier-ignore
const NUMBERS = [
  '0', '1', '2', '3', '4', '-1', '0.5', '-0', '1e-320', '1e-9', '1e9', '1e308', '1e999', '65536', '16777216',
  '268435457', '2147483648', '4294967296', '9007199254740993', 'nan', '1,5', '1d3', '0x10',
];
const MARKS = [...' \t\n\r,;|"\'#%[](){}:=.-+*/^?\\\0', '\u00a0', '\ufeff', '\u2028', '\u2212', 'é', '\n\n'];
const WORD = /[A-Za-z_][\w-]*/g;
const NUMBER = /-?\d+\.?\d*(e[-+]?\d+)?/g;

function replaceOne(text: string, pattern: RegExp, replacement: string, random: Random) {
  const match = random.pick([...text.matchAll(pattern)]);
  return match ? text.slice(0, match.index) + replacement + text.slice(match.index + match[0].length) : text;
}

/** @param others Valid files of the same kind, which lend their words and pieces. */
export function mutateText(text: string, others: readonly string[], random: Random): string {
  const at = random.below(text.length + 1);
  const end = at + 1 + random.below(12);
  const [before, piece, after] = [text.slice(0, at), text.slice(at, end), text.slice(end)];
  const other = random.pick(others);
  const mutated = random.pick([
    () => before + after,
    () => before,
    () => before + random.pick(MARKS) + piece + after,
    () => before + piece.repeat(random.oneIn(50) ? 3000 : 2) + after,
    () => before + other.slice(random.below(other.length)),
    () => replaceOne(text, /.*\n/g, random.oneIn(2) ? '' : `${random.pick(other.split('\n'))}\n`, random),
    () => replaceOne(text, WORD, random.pick(other.match(WORD) ?? ['x']), random),
    () => replaceOne(text, NUMBER, random.pick(NUMBERS), random),
    () => replaceOne(text, NUMBER, String(random.below(5)), random),
  ])();
  return random.oneIn(2) ? mutated : mutateText(mutated, others, random);
}

export function mutateBytes(original: Uint8Array, random: Random): Buffer {
  let bytes = Buffer.from(original);
  const at = random.below(bytes.length);
  const overwrite = (values: number[]) => Buffer.from(values).copy(bytes, at);
  random.pick([
    () => overwrite([bytes[at] ^ (1 << random.below(8))]),
    () => overwrite(random.pick([[0], [255], [0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127]])),
    () => overwrite([random.below(8)]),
    () => (bytes = bytes.subarray(0, at)),
    () => (bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(random.below(bytes.length))])),
  ])();
  return random.oneIn(3) ? mutateBytes(bytes, random) : bytes;
}

const NPY_HEADER_START = 10;

/** Half the time it edits the header as text and keeps its length right, to reach the checks behind that. */
export function mutateNpy(original: Uint8Array, random: Random): Buffer {
  if (random.oneIn(2)) return mutateBytes(original, random);
  const bytes = Buffer.from(original);
  const end = NPY_HEADER_START + bytes.readUInt16LE(8);
  const types = "'descr': f8 f4 f2 i8 i4 u1 b1 c16 O S3 U3 True False";
  const text = mutateText(bytes.toString('latin1', NPY_HEADER_START, end).trim(), [types], random);
  const header = Buffer.from(text, 'latin1').subarray(0, 0xffff);
  bytes.writeUInt16LE(header.length, 8);
  return Buffer.concat([bytes.subarray(0, NPY_HEADER_START), header, bytes.subarray(end)]);
}

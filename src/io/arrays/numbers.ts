// Numbers in text, both ways.
import { FormatError, quoted } from '../file-error.js';

/** Fortran writes D for the exponent, and drops the letter when the exponent has three digits. */
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([+-]?\d+)|([+-]\d{3}))?$/i;
/** Number() alone would also take hexadecimal and the like. */
const PLAIN = /^[\d.e+-]+$/i;
const [SPACE, PLUS, MINUS, POINT, ZERO, NINE, LOWER_E, LOWER_CASE] = [32, 43, 45, 46, 48, 57, 101, 32];

export function parseNumber(word: string, line?: number): number {
  const plain = PLAIN.test(word) ? Number(word) : NaN;
  if (Number.isFinite(plain)) return plain;
  const parts = DECIMAL.exec(word.replaceAll('\u2212', '-'));
  const value = parts ? Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`) : NaN;
  if (!Number.isFinite(value)) throw new FormatError(`expected a finite number, found ${quoted(word)}`, line);
  return value;
}

/** Reads a line's blank-separated numbers into `numbers`, as far as they fit, and counts them. `%` starts a comment. */
export function scanNumbers(text: string, start: number, end: number, numbers: Float64Array): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    let code = text.charCodeAt(at);
    if (code <= SPACE) continue;
    if (text[at] === '%') break;
    // Two numbers in three are indices, which need no string.
    const first = at;
    let value = 0;
    for (; at < end && (code = text.charCodeAt(at)) >= ZERO && code <= NINE; at++)
      value = 10 * value + (code - ZERO);
    const digitsEnd = at;
    // The test of PLAIN, made on the way to the word's end.
    let plain = true;
    for (; at < end && (code = text.charCodeAt(at)) > SPACE; at++)
      plain &&=
        (code >= ZERO && code <= NINE) ||
        code === POINT ||
        code === MINUS ||
        code === PLUS ||
        (code | LOWER_CASE) === LOWER_E;
    if (at > digitsEnd || value > Number.MAX_SAFE_INTEGER / 16) {
      const word = text.slice(first, at);
      value = plain ? Number(word) : NaN;
      if (!Number.isFinite(value)) value = parseNumber(word);
    }
    if (count < numbers.length) numbers[count] = value;
    count++;
  }
  return count;
}

/** The shortest text that reads back as the same double. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Joins `count` lines into pieces of a size that suits a stream. */
export function* inPieces(count: number, lineAt: (index: number) => string): Generator<string> {
  let piece = '';
  for (let index = 0; index < count; index++) {
    piece += `${lineAt(index)}\n`;
    if (piece.length < 2 ** 16 && index < count - 1) continue;
    yield piece;
    piece = '';
  }
}

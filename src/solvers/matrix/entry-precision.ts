// A matrix that went through C's %g or float32 keeps only a few digits, and its exact properties only to those.
import type { CsrMatrix } from '../../blocks/csr.js';

export interface EntryPrecision {
  /** The relative error of an entry; 0 if it has all the digits of a double, or is exact. */
  readonly error: number;
  /** For messages. */
  readonly name: string;
}

const FULL: EntryPrecision = { error: 0, name: 'double precision' };
const SAMPLED_ROWS = 200;
const SAMPLES_PER_ROW = 8;
/** Fewer digits than the first are those of exact values, such as −1 and 0.25; more than the second do no harm. */
const DIGITS = [4, 13];
/** Two roundings to float32, which 9 digits can hold. */
const SINGLE_ERROR = 2 ** -23;
const SINGLE_DIGITS = 9;

/** Entries off the diagonal. One on it, such as 4.000001, may have digits of its own. */
function sampleCouplings({ rows, rowPointers, columnIndices, values }: CsrMatrix): number[] {
  const samples = [];
  for (let sample = 0; sample < Math.min(rows, SAMPLED_ROWS); sample++) {
    const row = rows <= SAMPLED_ROWS ? sample : Math.floor(rows * ((sample * 0.6180339887) % 1));
    const step = Math.ceil((rowPointers[row + 1] - rowPointers[row]) / SAMPLES_PER_ROW);
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at += step)
      if (columnIndices[at] !== row && values[at] !== 0) samples.push(Math.abs(values[at]));
  }
  return samples;
}

/** The significant digits of the shortest decimal that reads back as this value. */
const digitsOf = (value: number): number => value.toExponential().replace(/\.|e.*/g, '').length;

/** The coarsest precision that any of the matrices shows. */
export function entryPrecision(matrices: readonly CsrMatrix[]): EntryPrecision {
  return matrices
    .map((matrix): EntryPrecision => {
      const samples = sampleCouplings(matrix);
      const digits = Math.max(0, ...samples.map(digitsOf));
      if (digits > SINGLE_DIGITS && samples.every((value) => Math.fround(value) === value))
        return { error: SINGLE_ERROR, name: 'single precision' };
      if (digits < DIGITS[0] || digits > DIGITS[1]) return FULL;
      const error = Math.max(5 * 10 ** -digits, digits <= SINGLE_DIGITS ? SINGLE_ERROR : 0);
      return { error, name: `${digits} digits` };
    })
    .reduce((a, b) => (b.error > a.error ? b : a), FULL);
}

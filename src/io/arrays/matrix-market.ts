import type { CsrMatrix } from '../../index.js';
import { FormatError, quoted } from '../file-error.js';
import { formatNumber, inPieces, scanNumbers } from './numbers.js';
import { checkSize, COMPLEX, type SizeCheck, type Stored } from './storage.js';
import { grown, Triplets } from './triplets.js';

export const BANNER = /^%+\s*MatrixMarket/i;

/** The factor between an entry and its mirror image. */
const MIRROR = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 } as const;

function choice<Word extends string>(word: string | undefined, allowed: Word[]): Word {
  if (allowed.includes(word as Word)) return word as Word;
  throw new FormatError(
    `the banner has ${word === undefined ? 'nothing' : quoted(word)} in place of one of: ${allowed.join(', ')}`,
  );
}

export class MatrixMarketReader {
  private readonly isVector: boolean;
  private readonly isArray: boolean;
  private readonly isPattern: boolean;
  private readonly mirror: number;
  private readonly numbers = new Float64Array(3);
  private rows = 0;
  private columns = 0;
  /** Negative until the size line is read. */
  private declared = -1;
  /** The entries read so far. */
  count = 0;
  /** Whether each line so far has held as many values as a row does. */
  private linesAreRows = true;
  /** The sign of row − column in the triangle that a symmetric file stores. */
  private side = 0;
  private triplets?: Triplets;
  private values = new Float64Array(0);

  constructor(
    banner: string,
    private readonly checkWanted: SizeCheck,
  ) {
    const [object, layout, field, symmetry = 'general'] = banner
      .replace(BANNER, '')
      .trim()
      .toLowerCase()
      .split(/\s+/, 4);
    if (field === 'complex') throw new FormatError(COMPLEX);
    this.isVector = choice(object, ['matrix', 'vector']) === 'vector';
    this.isArray = choice(layout, ['coordinate', 'array']) === 'array';
    this.isPattern =
      choice(field, [
        'real',
        'double',
        'integer',
        'unsigned-integer',
        ...(this.isArray ? [] : ['pattern']),
      ]) === 'pattern';
    this.mirror = MIRROR[choice(symmetry, Object.keys(MIRROR) as (keyof typeof MIRROR)[])];
  }

  read(text: string, start: number, end: number): void {
    if (this.declared < 0) {
      // Trimming also removes no-break spaces.
      const line = text.slice(start, end).trim();
      const found = scanNumbers(line, 0, line.length, this.numbers);
      if (found > 0) this.readSize(found);
      return;
    }
    const found = scanNumbers(text, start, end, this.numbers);
    if (found === 0) return;
    const entries = this.isArray ? found : 1;
    if (this.count + entries > this.declared)
      throw new FormatError(`there are more entries than the ${this.declared} that the header declares`);
    if (this.triplets) this.addEntry(this.triplets, found);
    else {
      // A triangle written a row to a line would be taken column by column.
      if (this.mirror && found > 1) throw new FormatError(`expected 1 number in an entry, found ${found}`);
      while (this.count + found > this.values.length) this.values = grown(this.values, this.declared);
      if (found === 1) this.values[this.count] = this.numbers[0];
      else scanNumbers(text, start, end, this.values.subarray(this.count));
      this.linesAreRows &&= found === this.columns;
    }
    this.count += entries;
  }

  finish(): Stored {
    const { rows, columns, count, declared } = this;
    if (declared < 0) throw new FormatError('the file ends before the line with its sizes');
    if (count < declared)
      throw new FormatError(`the file ends after ${count} of ${declared} entries; it may be truncated`);
    if (this.isArray && this.linesAreRows && Math.min(rows, columns) > 1)
      throw new FormatError(
        'the lines look like rows, but Matrix Market lists an array column by column; write one value to a line, or a plain table without the banner and sizes',
      );
    return (
      this.triplets?.toCsr() ?? {
        rows,
        columns,
        values: this.mirror ? this.unpacked() : this.values,
        columnMajor: true,
      }
    );
  }

  private readSize(found: number): void {
    const names = ['rows', ...(this.isVector ? [] : ['columns']), ...(this.isArray ? [] : ['entries'])];
    if (found !== names.length)
      throw new FormatError(`expected the sizes (${names.join(', ')}), found ${found} numbers`);
    const rows = (this.rows = this.numbers[0]);
    const columns = (this.columns = this.isVector ? 1 : this.numbers[1]);
    const entries = this.isArray ? rows * columns : this.numbers[found - 1];
    checkSize(rows, columns, entries);
    this.checkWanted(rows, columns);
    if (this.mirror && rows !== columns)
      throw new FormatError(`a symmetric matrix must be square, not ${rows} x ${columns}`);
    this.declared = this.isArray && this.mirror ? (rows * (rows + this.mirror)) / 2 : entries;
    if (!this.isArray) this.triplets = new Triplets(rows, columns, this.mirror ? 2 * entries : entries);
  }

  private addEntry(triplets: Triplets, found: number): void {
    const expected = (this.isVector ? 1 : 2) + (this.isPattern ? 0 : 1);
    if (found !== expected)
      throw new FormatError(
        `expected ${expected} number${expected > 1 ? 's' : ''} in an entry, found ${found}`,
      );
    const value = this.isPattern ? 1 : this.numbers[found - 1];
    const row = fromOne('row', this.numbers[0], this.rows);
    const column = this.isVector ? 0 : fromOne('column', this.numbers[1], this.columns);
    triplets.add(row, column, value);
    if (!this.mirror) return;
    if (row === column) {
      if (this.mirror < 0 && value !== 0)
        throw new FormatError('a skew-symmetric matrix has a zero diagonal');
      return;
    }
    // Mirroring a matrix that is already whole would double its off-diagonal entries.
    this.side ||= Math.sign(row - column);
    if (this.side !== Math.sign(row - column))
      throw new FormatError(
        'the banner promises one triangle, but there are entries in both; if the matrix is stored whole, mark it "general"',
      );
    triplets.add(column, row, this.mirror * value);
  }

  private unpacked(): Float64Array {
    const { rows, mirror } = this;
    const whole = new Float64Array(rows * rows);
    for (let j = 0, at = 0; j < rows; j++) {
      for (let i = mirror < 0 ? j + 1 : j; i < rows; i++, at++) {
        whole[i + j * rows] = this.values[at];
        whole[j + i * rows] = mirror * this.values[at];
      }
    }
    return whole;
  }
}

function fromOne(name: string, index: number, size: number): number {
  if (index >= 1 && index <= size && Number.isInteger(index)) return index - 1;
  throw new FormatError(
    `${name} ${index} is not a whole number from 1 to ${size}${index === 0 ? '; Matrix Market counts from 1' : ''}`,
  );
}

export function* sparseMatrixMarket({
  rows,
  columns,
  rowPointers,
  columnIndices,
  values,
}: CsrMatrix): Generator<string> {
  yield `%%MatrixMarket matrix coordinate real general\n${rows} ${columns} ${values.length}\n`;
  let row = 0;
  yield* inPieces(values.length, (at) => {
    while (rowPointers[row + 1] <= at) row++;
    return `${row + 1} ${columnIndices[at] + 1} ${formatNumber(values[at])}`;
  });
}

export function* denseMatrixMarket(columns: readonly ArrayLike<number>[]): Generator<string> {
  yield `%%MatrixMarket matrix array real general\n${columns[0].length} ${columns.length}\n`;
  for (const column of columns) yield* inPieces(column.length, (at) => formatNumber(column[at]));
}

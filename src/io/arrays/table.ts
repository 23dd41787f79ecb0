// Columns of numbers in plain text or CSV.
import { FormatError } from '../file-error.js';
import type { LineReader } from './lines.js';
import { formatNumber, inPieces, parseNumber, quoted } from './numbers.js';
import type { DenseMatrix } from './storage.js';
import { grown } from './triplets.js';

type Separator = ';' | '\t' | ',' | '|' | ' ';

/** A field that is meant as a value, valid or not. Its line must not be skipped as a header. */
const VALUE = /^([+\-\u2212(]*[.,]?\p{Nd}|#|[+-]?(nan|inf|infinity|na|n\/a|null)$)/iu;
/** One number with a decimal comma, or two numbers. */
const COMMA_PAIR = /^[+-]?\d+,\d+(e[+-]?\d+)?$/i;
/** The name of a first column that numbers the rows, as pandas and R write it. */
const ROW_LABEL = /^(|index|id)$/i;

function separatorOf(line: string): Separator {
  const bare = line.replace(/"[^"]*"/g, '_').trim();
  if (bare.includes(';')) return ';';
  if (bare.includes('|')) return '|';
  // Blanks separate where one stands between two values, and not just beside a comma.
  if (bare.includes(',') && !/[\d_]\s+[-+.\d_]/.test(bare)) return ',';
  return /^[^\t ]+(\t+[^\t ]+)+$/.test(bare) ? '\t' : ' ';
}

function split(line: string, separator: Separator): string[] {
  const fields = separator === ' ' || separator === '\t' ? line.trim().split(/\s+/) : line.split(separator);
  return fields.map((field) => field.trim().replace(/^"\s*(.*?)\s*"$/, '$1'));
}

function isHeader(fields: string[]): boolean {
  // pandas leaves the first name empty, and numbers the columns that have none.
  if (fields[0] === '')
    return fields.slice(1).every((field, column) => !VALUE.test(field) || field === String(column));
  return !VALUE.test(fields[0]);
}

export class TableReader implements LineReader {
  private header = { text: '', line: 0 };
  private separator?: Separator;
  private labelled = false;
  private decimalMark?: string;
  /** The first row, for as long as every row could be a single number with a decimal comma. */
  private doubt?: { text: string; line: number };
  private rows = 0;
  private columns = 0;
  private values = new Float64Array(0);

  read(text: string, start: number, end: number, line: number): void {
    // A spreadsheet's #N/A or #DIV/0! is a missing value, not a comment.
    const content = text.slice(start, end).replace(/(^|\s)(#(?![A-Z/0]+[!?]|N\/A)|%).*/, '');
    if (/^[\s,;"]*$/.test(content)) return;
    const separator = this.separator ?? separatorOf(content);
    const fields = split(content, separator);
    const cells = fields.length;
    while (fields.at(-1) === '') fields.pop();
    if (!this.separator) {
      if (isHeader(fields)) {
        this.header = { text: content, line };
        return;
      }
      // Trailing separators are harmless, unless the header names a column there.
      const named = split(this.header.text, separator).findLastIndex((name) => name !== '') + 1;
      this.begin(separator, Math.max(fields.length, Math.min(cells, named)), { text: content.trim(), line });
    }
    if (this.doubt && content.includes(',') && !COMMA_PAIR.test(content.trim())) this.doubt = undefined;
    this.addRow(this.labelled ? fields.slice(1) : fields);
  }

  finish(): DenseMatrix {
    const { rows, columns, doubt } = this;
    if (rows === 0) throw new FormatError('there is no row of numbers');
    if (doubt)
      throw new FormatError(
        `${quoted(doubt.text)} may be two numbers, or one with a decimal comma; use decimal points, or name both columns in a header`,
        doubt.line,
      );
    return { rows, columns, values: this.values.subarray(0, rows * columns), columnMajor: false };
  }

  private begin(separator: Separator, width: number, first: { text: string; line: number }): void {
    const names = split(this.header.text, separator);
    if (
      names[0] !== '' &&
      names
        .join(' ')
        .split(' ')
        .some((word) => VALUE.test(word))
    )
      throw new FormatError(
        `${quoted(this.header.text)} mixes words and numbers; if it is a title, start it with #`,
        this.header.line,
      );
    const named = names.length === width;
    this.separator = separator;
    this.labelled = named && width > 1 && ROW_LABEL.test(names[0]);
    this.columns = this.labelled ? width - 1 : width;
    if (!named && COMMA_PAIR.test(first.text)) this.doubt = first;
  }

  private addRow(fields: string[]): void {
    if (fields.length !== this.columns)
      throw new FormatError(`expected ${this.columns} values in each row, found ${fields.length}`);
    let at = this.rows++ * this.columns;
    while (at + fields.length > this.values.length) this.values = grown(this.values);
    for (const field of fields) {
      const mark = /[.,]/.exec(field)?.[0];
      this.decimalMark ??= mark;
      // Without a separator that frees the comma, it could be one itself.
      const commaIsFree = this.separator === ';' || this.separator === '\t';
      if ((mark && mark !== this.decimalMark) || (mark === ',' && !commaIsFree))
        throw new FormatError(
          `${quoted(field)} is ambiguous; use decimal points throughout, and no thousands separators`,
        );
      this.values[at++] = parseNumber(mark === ',' ? field.replace(',', '.') : field);
    }
  }
}

export function tableText(columns: readonly ArrayLike<number>[], separator: string): Generator<string> {
  // With a point in every number, "1.0,5.0" cannot pass for a decimal comma.
  const format = (value: number): string => formatNumber(value).replace(/^-?\d+(?=e|$)/, '$&.0');
  return inPieces(columns[0].length, (row) => columns.map((column) => format(column[row])).join(separator));
}

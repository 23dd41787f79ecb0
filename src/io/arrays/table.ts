// Rows of numbers in plain text or CSV. What they mean, as vectors or as a matrix, is decided afterwards.
import { FormatError, quoted } from '../file-error.js';
import {
  commentStart,
  countFields,
  fieldsOf,
  separatorOf,
  type TextField,
  type Separator,
} from './fields.js';
import { formatNumber, inPieces, parseNumber } from './numbers.js';
import { checkEntries } from './storage.js';
import {
  isHeader,
  isLabelledRow,
  layoutOf,
  mixesWordsAndNumbers,
  numberedColumns,
  type HeaderLine,
  type TableLayout,
  type PossibleLabels,
} from './table-header.js';
import { grown } from './triplets.js';

export interface Table {
  /** Row after row, without the labels that are certain. */
  values: Float64Array;
  /** How many of `values` have been read. */
  count: number;
  rows: number;
  firstWidth: number;
  /** The width that all rows after the first share, or NaN if they share none. */
  laterWidth: number;
  /** Whether the first row is written as whole numbers, as sizes and the numbers of columns are. */
  startsWhole: boolean;
  /** Whether a header or labels show that each line is a row, and so of the same width. */
  named: boolean;
  /** Those of the first columns, if a header gives them. */
  names: string[];
  possibleLabels: PossibleLabels[];
  /** Rows of separators alone: a spreadsheet's padding, or pandas' missing values. */
  emptyRows: number;
  /** The complaint about the first row that differs in width, should nothing explain it. */
  uneven?: FormatError;
  /** The complaint about a header that may be a spoilt row, should the count of rows not clear it. */
  doubtfulHeader?: FormatError;
  /** Known unless other lines stand between the rows. */
  lineOf(row: number): number | undefined;
}

interface Row {
  text: string;
  line: number;
}

const MAX_HEADER_LINES = 16;
const EMPTY_START = /^\s*[,;|]/;
const AMBIGUOUS = 'is ambiguous; use decimal points throughout, and no thousands separators';
/** One number with a decimal comma, or two numbers. */
const COMMA_PAIR = /^[+-]?\d+,\d+(e[+-]?\d+)?$/i;
/** One number with a decimal comma, or with a thousands separator. */
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export class TableReader {
  readonly table: Table = {
    values: new Float64Array(0),
    count: 0,
    rows: 0,
    firstWidth: 0,
    laterWidth: 0,
    startsWhole: true,
    named: false,
    names: [],
    possibleLabels: [],
    emptyRows: 0,
    lineOf: (row) =>
      this.lastLine - this.firstLine === this.table.rows - 1 ? this.firstLine + row : undefined,
  };
  private above: HeaderLine[] = [];
  /** A first line such as `⇥0⇥1`, which is a header if the next has one field more. */
  private numbering?: Row;
  private layout?: TableLayout;
  private separator: Separator = ' ';
  private decimalMark?: string;
  /** The first row, for as long as every row could be a single number with a decimal comma. */
  private commaPair?: Row;
  /** The first quoted number with a comma, for as long as every comma could separate thousands. */
  private thousands?: Row;
  private firstLine = 0;
  private lastLine = 0;

  read(whole: string, line: number): void {
    const text = whole.slice(0, commentStart(whole));
    if (/[^\s,;"]/.test(text)) {
      if (this.layout) this.addRow(this.layout, text, line);
      else this.readStart({ text, line });
    } else if (this.layout) this.table.emptyRows += Number(text.trim() !== '');
    else if (text.length < whole.length)
      this.remember({ text: whole.slice(text.length).replace(/^[#%]+ */, ''), line, isComment: true });
  }

  finish(): Table {
    const { table, numbering } = this;
    if (numbering) this.begin(numbering);
    if (table.rows === 0) throw new FormatError('there is no row of numbers');
    const refuse = ({ text, line }: Row, cause: string): FormatError =>
      new FormatError(`${quoted(text)} ${cause}`, line);
    if (this.commaPair)
      throw refuse(
        this.commaPair,
        'may be two numbers, or one with a decimal comma; use decimal points, or name both columns in a header',
      );
    if (this.thousands) throw refuse(this.thousands, AMBIGUOUS);
    return table;
  }

  /** Takes a line above the first row, or that row. */
  private readStart(row: Row): void {
    const { text, line } = row;
    const separator = separatorOf(text);
    if (this.numbering) return this.readBelowNumbering(this.numbering, row, separator);
    const isNumbering = /^[\s,;|"]/.test(text) && numberedColumns(text, separator) > 0;
    // Below a header that starts with an empty field too, `,0,1` is a row in a table with an empty first column.
    const startsHeader = isNumbering && EMPTY_START.test(text) && !EMPTY_START.test(this.header?.text ?? '');
    if (startsHeader || (isHeader(text, separator) && !isLabelledRow(text, separator, this.header)))
      this.remember({ text, line, isComment: false });
    else if (isNumbering) this.numbering = row;
    else this.begin(row);
  }

  private readBelowNumbering(numbering: Row, row: Row, separator: Separator): void {
    this.numbering = undefined;
    const width = countFields(fieldsOf(row.text, separator)).filled;
    const numbered = numberedColumns(numbering.text, separator);
    if (numbered > 0 && width === numbered + 1 && !EMPTY_START.test(row.text))
      return this.begin(row, { width, labelled: true, possibleLabels: [] });
    this.begin(numbering);
    this.read(row.text, row.line);
  }

  private get header(): HeaderLine | undefined {
    return this.above.findLast(({ isComment }) => !isComment);
  }

  private remember(line: HeaderLine): void {
    const { header } = this;
    this.above.push(line);
    if (this.above.length > MAX_HEADER_LINES) this.above.splice(this.above[0] === header ? 1 : 0, 1);
  }

  private begin({ text, line }: Row, known?: TableLayout): void {
    const { table, header } = this;
    this.separator = separatorOf(text);
    const layout = (this.layout = known ?? layoutOf(text, this.separator, this.above));
    const skipped = Number(layout.labelled);
    table.named = layout.names !== undefined || layout.labelled;
    table.names = layout.names?.slice(skipped) ?? [];
    table.firstWidth = table.laterWidth = layout.width - skipped;
    table.possibleLabels = layout.possibleLabels
      .map(({ column, evidence }) => ({ column: column - skipped, evidence }))
      .filter(({ column }) => column >= 0);
    if (header && !layout.labelled && mixesWordsAndNumbers(header, this.separator))
      table.doubtfulHeader = new FormatError(
        `${quoted(header.text)} mixes words and numbers; if it is a title, start it with #`,
        header.line,
      );
    if (!table.named && COMMA_PAIR.test(text.trim())) this.commaPair = { text: text.trim(), line };
    this.firstLine = line;
    this.addRow(layout, text, line);
  }

  private addRow({ labelled }: TableLayout, text: string, line: number): void {
    const { table } = this;
    if (this.commaPair && text.includes(',') && !COMMA_PAIR.test(text.trim())) this.commaPair = undefined;
    const start = table.count;
    const fields = fieldsOf(text, this.separator);
    if (labelled) fields.next();
    let afterEmpty = false;
    for (const field of fields) {
      // Empty fields do no harm at the end of a row.
      if (field.text === '') afterEmpty = true;
      else if (afterEmpty) throw new FormatError('expected a finite number, found an empty field', line);
      else this.addValue(field, line);
    }
    const width = table.count - start;
    if (width !== table.firstWidth)
      table.uneven ??= new FormatError(
        `expected ${table.firstWidth} values in each row, found ${width}`,
        line,
      );
    if (table.uneven && table.named) throw table.uneven;
    table.laterWidth = table.rows <= 1 || width === table.laterWidth ? width : NaN;
    table.rows++;
    this.lastLine = line;
  }

  private addValue({ text, isQuoted }: TextField, line: number): void {
    const { table } = this;
    const mark = text.includes(',') ? ',' : text.includes('.') ? '.' : undefined;
    // Without quotes or a separator that frees the comma, it could be a separator itself.
    const commaIsFree = this.separator === ';' || this.separator === '\t';
    if (
      (mark && mark !== (this.decimalMark ?? mark)) ||
      (mark === ',' && (text.includes('.') || !(commaIsFree || isQuoted)))
    )
      throw new FormatError(`${quoted(text)} ${AMBIGUOUS}`, line);
    if (mark === ',' && !commaIsFree) {
      if (!THOUSANDS.test(text)) this.thousands = undefined;
      else if (!this.decimalMark) this.thousands = { text, line };
    }
    this.decimalMark ??= mark;
    if (table.rows === 0) table.startsWhole &&= /^\d+$/.test(text);
    if (table.count === table.values.length) {
      checkEntries(table.count + 1);
      table.values = grown(table.values);
    }
    table.values[table.count++] = parseNumber(mark === ',' ? text.replace(',', '.') : text, line);
  }
}

export function tableText(columns: readonly ArrayLike<number>[], separator: string): Generator<string> {
  // With a point in every number, "1.0,5.0" cannot pass for a decimal comma.
  const format = (value: number): string => formatNumber(value).replace(/^-?\d+(?=e|$)/, '$&.0');
  return inPieces(columns[0].length, (row) => columns.map((column) => format(column[row])).join(separator));
}

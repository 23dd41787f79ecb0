// What the lines above a table say about it: whether they name its columns, and which of those label the rows.
import {
  cellsOf,
  countFields,
  fieldsOf,
  firstFields,
  looksLikeValue,
  SAMPLE_LENGTH,
  separatorOf,
  type Separator,
} from './fields.js';

export interface HeaderLine {
  text: string;
  line: number;
  isComment: boolean;
}

/** A column that labels the rows if its values bear that out: as whole numbers, or as 0, 1, 2, … or 1, 2, 3, … */
export interface PossibleLabels {
  column: number;
  evidence: 'whole' | 'counting';
}

export interface TableLayout {
  /** The fields in a row, labels included. */
  width: number;
  /** The first names, if a header has one for each column. Every row must then be as wide. */
  names?: string[];
  /** Whether the first field is a label for certain. It need not be a number then. */
  labelled: boolean;
  possibleLabels: PossibleLabels[];
}

/** Labels are looked for among this many columns. */
const NAMES_READ = 16;
/** pandas writes "Unnamed: 0" for an index that it has read back as a column, and R's readr "...1". */
const LABEL = /^(index|id|unnamed: 0(\.\d+)?|\.\.\.1)$/i;
const LIKELY_LABEL =
  /^((node|dof|row|cell|elem|element|point|vertex|global|unknown)[ _.]?(id|index|no|number|tag)?|idx|gid|label|no\.?|nr\.?|number|level_\d)$/i;
const SHORT_LABEL = /^([ikn]|ind|num)$/i;

export function isHeader(line: string, separator: Separator): boolean {
  const fields = firstFields(fieldsOf(line, separator), NAMES_READ).map(({ text }) => text);
  const isWord = (text: string): boolean => text !== '' && !looksLikeValue(text);
  if (isWord(fields[0])) return true;
  // pandas leaves the first name empty, and numbers the columns that have none.
  const names = fields[0] === '' ? fields.slice(1) : fields;
  return (
    names.some(isWord) && names.every((name, column) => !looksLikeValue(name) || name === String(column))
  );
}

/** Whether a line is a row of numbers after a label that is a word, where the header above foretells labels. */
export function isLabelledRow(line: string, separator: Separator, header: HeaderLine | undefined): boolean {
  const [label, ...values] = firstFields(fieldsOf(line, separator), NAMES_READ);
  if (label.text === '' || values.length === 0 || !values.every(({ text }) => looksLikeValue(text)))
    return false;
  return header !== undefined && layoutOf(line, separator, [header]).labelled;
}

/** The count of columns if a line just numbers them, from 0 or 1, and 0 otherwise. */
export function numberedColumns(line: string, separator: Separator): number {
  let [count, first] = [0, 0];
  for (const { text } of fieldsOf(line, separator)) {
    if (text === '') continue;
    if (count === 0 && text === '1') first = 1;
    if (text !== String(first + count++)) return 0;
  }
  return count;
}

/** A header with a number among its words may be a row of data with a mistake in it. */
export function mixesWordsAndNumbers({ text }: HeaderLine, separator: Separator): boolean {
  const names = Array.from(fieldsOf(text.slice(0, SAMPLE_LENGTH), separator), (name) => name.text);
  return names[0] !== '' && names.join(' ').split(' ').some(looksLikeValue);
}

/** @param above The headers, titles and comments before the first row, in the order of the file. */
export function layoutOf(firstRow: string, separator: Separator, above: readonly HeaderLine[]): TableLayout {
  const { filled, all } = countFields(fieldsOf(firstRow, separator));
  const header = above.findLast(({ isComment }) => !isComment);
  const heading = countFields(fieldsOf(header?.text ?? '', separator));
  // Trailing separators are harmless, unless the header names a column there.
  const width = Math.max(filled, Math.min(all, heading.filled));
  if (width === 1) return { width, labelled: false, possibleLabels: [] };
  const names = header && namesIn(header.text, separator, width);
  const labelled = names ? names[0] === '' || LABEL.test(names[0]) : quotesItsLabel(firstRow, separator);
  // A comment need not be separated as the rows are.
  const possibleLabels = above.flatMap((line) =>
    [separator, separatorOf(line.text)].flatMap((used) =>
      possibleLabelsIn(namesIn(line.text, used, width) ?? [], line === header),
    ),
  );
  // Between blanks, R and pandas leave out the name above the labels; but a title may have as many words.
  const lacksOneName = heading.filled === width - 1 && heading.all === heading.filled;
  if (header && separator === ' ' && leavesFirstColumnBare(header.text, firstRow, lacksOneName))
    possibleLabels.unshift({ column: 0, evidence: 'whole' });
  else if (header && !names && lacksOneName) possibleLabels.unshift({ column: 0, evidence: 'counting' });
  return { width, names, labelled, possibleLabels };
}

/** pandas starts its header with one blank, or in an aligned table of fractions, beyond the labels. */
function leavesFirstColumnBare(header: string, row: string, lacksOneName: boolean): boolean {
  const [indent, labelLength] = [header.search(/[^ ]/), row.indexOf(' ')];
  return labelLength > 0 && (indent === 1 ? lacksOneName : indent > labelLength && row.includes('.'));
}

/** R quotes its row names, and not its numbers. */
function quotesItsLabel(row: string, separator: Separator): boolean {
  const [first, ...others] = firstFields(fieldsOf(row, separator), NAMES_READ);
  const isFraction = looksLikeValue(first.text) && /[.,]/.test(first.text);
  return first.isQuoted && !isFraction && !others.some(({ isQuoted }) => isQuoted);
}

/** The first names of a line, if it has one for each column. */
function namesIn(line: string, separator: Separator, width: number): string[] | undefined {
  // Between tabs a name may be empty, or hold blanks.
  const cut = (separator === '\t' ? [cellsOf, fieldsOf] : [fieldsOf]).find(
    (candidate) => countFields(candidate(line, separator)).filled === width,
  );
  return cut && firstFields(cut(line, separator), Math.min(width, NAMES_READ)).map(({ text }) => text);
}

/** A comment or a title may hold a label's name by chance, so there the values must prove more. */
function possibleLabelsIn(names: string[], isHeader: boolean): PossibleLabels[] {
  return names.flatMap((name, column): PossibleLabels[] => {
    if (LABEL.test(name) || (isHeader && (name === '' || LIKELY_LABEL.test(name))))
      return [{ column, evidence: 'whole' }];
    return LIKELY_LABEL.test(name) || SHORT_LABEL.test(name) ? [{ column, evidence: 'counting' }] : [];
  });
}

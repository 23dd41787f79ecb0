// Cuts a line of a table into fields. A line may hold millions, so they are handed out one by one.

export type Separator = ';' | '\t' | ',' | '|' | ' ';

export interface TextField {
  /** Without the blanks and quotes around it. */
  text: string;
  isQuoted: boolean;
}

/** How much of a line is enough to tell its separator or its names by. */
export const SAMPLE_LENGTH = 2 ** 16;

/** A spreadsheet's #N/A or #DIV/0! is a missing value, not a comment. */
const COMMENT = /(?<=^|\s)(?:#(?![A-Z/0]+[!?]|N\/A)|%)/;
const VALUE = /^([+\-\u2212(]*[.,]?\p{Nd}|#|[+-]?(nan|inf|infinity|na|n\/a|null)$)/iu;
const WORD = /\s*("[^"]*"(?!\S)|\S+)/y;
const QUOTED = / *"[^"]*"/y;

/** Whether a field is meant as a value, valid or not. Its line must not be skipped as a header. */
export const looksLikeValue = (text: string): boolean => VALUE.test(text.slice(0, 64));

/** The index at which a comment starts, or else the line's length. */
export function commentStart(line: string): number {
  const start = line.includes('#') || line.includes('%') ? line.search(COMMENT) : -1;
  return start < 0 ? line.length : start;
}

export function separatorOf(line: string): Separator {
  const bare = line
    .trim()
    .slice(0, SAMPLE_LENGTH)
    .replace(/"[^"]*"/g, '_');
  if (bare.includes(';')) return ';';
  if (bare.includes('|')) return '|';
  // Blanks separate where one stands between two values, and not just beside a comma.
  if (bare.includes(',') && !/[\d_]\s+[-+.\d_]/.test(bare)) return ',';
  return bare.includes('\t') && !bare.includes(' ') ? '\t' : ' ';
}

/** A run of blanks or tabs counts as one separator. Between any others, a field may be empty. */
export function fieldsOf(line: string, separator: Separator): Generator<TextField> {
  return separator === ' ' || separator === '\t' ? wordsOf(line.trimEnd()) : cellsOf(line, separator);
}

function* wordsOf(line: string): Generator<TextField> {
  for (let at = 0; at < line.length;) {
    WORD.lastIndex = at;
    const word = WORD.exec(line)![1];
    at = WORD.lastIndex;
    yield unquoted(word);
  }
}

export function* cellsOf(line: string, separator: string): Generator<TextField> {
  const hasQuotes = line.includes('"');
  for (let at = 0, end: number; at <= line.length; at = end + 1) {
    // A separator between quotes is part of the field.
    QUOTED.lastIndex = at;
    end = line.indexOf(separator, hasQuotes && QUOTED.test(line) ? QUOTED.lastIndex : at);
    if (end < 0) end = line.length;
    yield unquoted(line.slice(at, end).trim());
  }
}

function unquoted(text: string): TextField {
  const isQuoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
  return { text: isQuoted ? text.slice(1, -1).trim() : text, isQuoted };
}

/** How many fields there are up to the last that is not empty, and how many in all. */
export function countFields(fields: Iterable<TextField>): { filled: number; all: number } {
  let [filled, all] = [0, 0];
  for (const { text } of fields) {
    all++;
    if (text !== '') filled = all;
  }
  return { filled, all };
}

export function firstFields(fields: Iterable<TextField>, count: number): TextField[] {
  const first: TextField[] = [];
  for (const field of fields) if (first.push(field) === count) break;
  return first;
}

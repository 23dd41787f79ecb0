import { getNodeValue, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import type { JSONVisitor, Node, ParseError } from 'jsonc-parser';
import { FileError, shortened, type Mistake } from './file-error.js';

export type JsonPath = (string | number)[];

/** A mistake in the value at `path`. */
export interface Finding {
  path: JsonPath;
  cause: string;
  /** Points at the key, or at the character with this index in a string, rather than at the value. */
  at?: 'key' | number;
}

/** The message is worded only if it comes to be listed. */
interface Complaint {
  offset: number;
  message: () => string;
}

const DIALECT = { allowTrailingComma: true, allowEmptyContent: true };
const MAX_NESTING = 64;
const MAX_VALUES = 100_000;
const MAX_LISTED = 20;

const SYNTAX_CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidNumberFormat: 'malformed number',
  UnexpectedEndOfNumber: 'incomplete number: a digit must follow the point or the exponent mark',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: "expected ':' after the key",
  CommaExpected: "expected ',' before this",
  CloseBraceExpected: "expected '}'",
  CloseBracketExpected: "expected ']'",
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'this comment is never closed',
  UnexpectedEndOfString: 'this string is not closed on its line',
  InvalidUnicode: 'malformed \\u escape in this string',
  InvalidEscapeCharacter: 'unknown backslash escape in this string',
  InvalidCharacter: 'this string holds a tab or another control character',
};

/** JSON with comments and trailing commas, which remembers where each value stands in its text. */
export class JsonDocument {
  readonly value: unknown;
  private readonly text: string;
  private readonly root: Node;
  /** Each object's properties by key, so that placing many findings does not take quadratic time. */
  private readonly properties = new Map<Node, Map<string, Node>>();

  /** @throws FileError on a syntax error or a duplicate key. */
  constructor(
    text: string,
    private readonly file: string,
  ) {
    // No-break spaces come with text pasted from web pages.
    this.text = text.replace(/^\uFEFF/, '').replaceAll('\u00A0', ' ');
    this.checkSyntax();
    this.root = parseTree(this.text, [], DIALECT) ?? this.failAt(0, 'the file is empty');
    const duplicates: Complaint[] = [];
    this.indexKeys(this.root, duplicates);
    if (duplicates.length > 0) throw this.errorOf(duplicates);
    this.value = getNodeValue(this.root);
  }

  /** An error that lists the first findings in the order of the text, and counts the rest. */
  error(findings: readonly Finding[]): FileError {
    return this.errorOf(
      findings.map(({ path, at, cause }) => ({
        offset: this.offsetOf({ path, at }),
        message: () => (path.length > 0 ? `${formatPath(path)}: ${cause}` : cause),
      })),
    );
  }

  private errorOf(complaints: Complaint[]): FileError {
    const mistakes = complaints
      .sort((a, b) => a.offset - b.offset)
      .slice(0, MAX_LISTED)
      .map(({ offset, message }) => this.mistakeAt(offset, message()));
    const more = complaints.length - mistakes.length;
    if (more > 0)
      mistakes.push({ message: `and ${more.toLocaleString('en-US')} more mistake${more > 1 ? 's' : ''}` });
    return new FileError(this.file, mistakes);
  }

  /** Runs before a tree is built, since that takes stack for each level and memory for each value. */
  private checkSyntax(): void {
    let [depth, values] = [0, 0];
    const count = (offset: number): void => {
      if (++values > MAX_VALUES)
        this.failAt(
          offset,
          `the file holds too many values; the limit is ${MAX_VALUES.toLocaleString('en-US')}`,
        );
    };
    const enter = (offset: number): void => {
      count(offset);
      if (++depth > MAX_NESTING) this.failAt(offset, `brackets nest more than ${MAX_NESTING} deep`);
    };
    const leave = (): void => void depth--;
    const visitor: JSONVisitor = {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onLiteralValue: (_value, offset) => count(offset),
      // Syntax errors after the first are mostly its echoes.
      onError: (error, offset, length) =>
        this.failAt(offset, describeSyntaxError({ error, offset, length }, this.text)),
    };
    visit(this.text, visitor, DIALECT);
  }

  private indexKeys(node: Node, duplicates: Complaint[]): void {
    const { type, children = [] } = node;
    for (const child of children) this.indexKeys(child, duplicates);
    if (type !== 'object') return;
    const byKey = new Map<string, Node>();
    this.properties.set(node, byKey);
    for (const property of children) {
      const key = String(property.children?.[0].value);
      const first = byKey.get(key);
      if (!first) byKey.set(key, property);
      else
        duplicates.push({
          offset: property.offset,
          message: () =>
            `duplicate key '${shortened(key)}', first given on line ${this.placeOf(first.offset).line}`,
        });
    }
  }

  private offsetOf({ path, at }: Pick<Finding, 'path' | 'at'>): number {
    let node = this.root;
    for (const step of path) {
      const inner =
        typeof step === 'string'
          ? this.properties.get(node)?.get(step)?.children?.[1]
          : node.type === 'array' && node.children?.[step];
      // What is absent is reported at the nearest enclosing value.
      if (!inner) return node.offset;
      node = inner;
    }
    if (at === 'key') return (node.parent ?? node).offset;
    if (at === undefined || node.type !== 'string') return node.offset;
    // An escape is one character of the value, but two or six of the text.
    let offset = node.offset + 1;
    for (let index = 0; index < at; index++)
      offset += this.text[offset] !== '\\' ? 1 : this.text[offset + 1] === 'u' ? 6 : 2;
    return offset;
  }

  private placeOf(offset: number): { line: number; column: number } {
    const { text } = this;
    let [line, lineStart] = [1, 0];
    for (let at = 0; at < offset; at++) {
      if (text[at] !== '\n' && (text[at] !== '\r' || text[at + 1] === '\n')) continue;
      line++;
      lineStart = at + 1;
    }
    return { line, column: offset - lineStart + 1 };
  }

  private mistakeAt(offset: number, message: string): Mistake {
    return { place: this.placeOf(offset), message };
  }

  private failAt(offset: number, message: string): never {
    throw new FileError(this.file, [this.mistakeAt(offset, message)]);
  }
}

function describeSyntaxError({ error, offset, length }: ParseError, text: string): string {
  const cause = SYNTAX_CAUSES[printParseErrorCode(error)];
  if (cause) return cause;
  const token = text.slice(offset, offset + Math.min(length, 30));
  if (/[\0\uFFFD]/.test(token)) return 'this is not UTF-8 or UTF-16 text; save the file as UTF-8';
  const hint = /^[-+.]/.test(token)
    ? 'numbers are written like 0.5, -2 or 1e-8'
    : 'keys, names and expressions go in straight double quotes, and comments start with //';
  return `unexpected ${JSON.stringify(token)}: ${hint}`;
}

function formatPath(path: JsonPath): string {
  return path
    .map((step, i) => (typeof step === 'number' ? `[${step}]` : `${i > 0 ? '.' : ''}${shortened(step)}`))
    .join('');
}

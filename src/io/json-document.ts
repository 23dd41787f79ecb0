import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { FileError, type Mistake } from './file-error.js';

export type JsonPath = (string | number)[];

/** A mistake in the value at `path`. */
export interface Finding {
  path: JsonPath;
  cause: string;
  /** Points at the key, or at the character with this index in a string, rather than at the value. */
  at?: 'key' | number;
}

const MAX_NESTING = 64;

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

  /** @throws FileError on a syntax error or a duplicate key. */
  constructor(
    text: string,
    private readonly file: string,
  ) {
    // No-break spaces come with text pasted from web pages.
    this.text = text.replace(/^\uFEFF/, '').replaceAll('\u00A0', ' ');
    this.checkNesting();
    this.root = this.parse();
    const duplicates = this.duplicateKeys(this.root);
    if (duplicates.length > 0) throw new FileError(file, duplicates);
    this.value = getNodeValue(this.root);
  }

  /** An error that lists the findings in the order of the text. */
  error(findings: readonly Finding[]): FileError {
    const mistakes = findings
      .map((finding) => ({ ...finding, offset: this.offsetOf(finding) }))
      .sort((a, b) => a.offset - b.offset)
      .map(({ path, cause, offset }) =>
        this.mistakeAt(offset, path.length > 0 ? `${formatPath(path)}: ${cause}` : cause),
      );
    return new FileError(this.file, mistakes);
  }

  /** The parser recurses, so the depth is bounded before it can exhaust the stack. */
  private checkNesting(): void {
    let depth = 0;
    const enter = (offset: number): void => {
      if (++depth > MAX_NESTING) this.failAt(offset, `brackets nest more than ${MAX_NESTING} deep`);
    };
    const leave = (): void => void depth--;
    visit(this.text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave });
  }

  private parse(): Node {
    const errors: ParseError[] = [];
    const root = parseTree(this.text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    // Syntax errors after the first are mostly its echoes.
    if (errors.length > 0) this.failAt(errors[0].offset, describeSyntaxError(errors[0], this.text));
    return root ?? this.failAt(0, 'the file is empty');
  }

  private duplicateKeys({ type, children = [] }: Node): Mistake[] {
    const mistakes = children.flatMap((child) => this.duplicateKeys(child));
    if (type !== 'object') return mistakes;
    const firstOffsets = new Map<string, number>();
    for (const property of children) {
      const key = String(property.children?.[0].value);
      const first = firstOffsets.get(key);
      if (first === undefined) {
        firstOffsets.set(key, property.offset);
      } else {
        const message = `duplicate key '${key}', first given on line ${this.placeOf(first).line}`;
        mistakes.push(this.mistakeAt(property.offset, message));
      }
    }
    return mistakes;
  }

  private offsetOf({ path, at }: Pick<Finding, 'path' | 'at'>): number {
    const node = findNodeAtLocation(this.root, path);
    // What is absent is reported at the nearest enclosing value.
    if (!node) return this.offsetOf({ path: path.slice(0, -1) });
    if (at === 'key') return (node.parent ?? node).offset;
    if (at === undefined || node.type !== 'string') return node.offset;
    const spelling = this.text.slice(node.offset + 1, node.offset + node.length - 1);
    const characters = spelling.match(/\\u.{4}|\\.|./gs) ?? [];
    return node.offset + 1 + characters.slice(0, at).join('').length;
  }

  private placeOf(offset: number): { line: number; column: number } {
    const lines = this.text.slice(0, offset).split(/\r\n|\r|\n/);
    return { line: lines.length, column: lines[lines.length - 1].length + 1 };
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
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i > 0 ? `.${step}` : step)).join('');
}

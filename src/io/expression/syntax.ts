// Parses the formulas of mathematics into trees, by precedence climbing.

export const MAX_LENGTH = 10_000;
export const MAX_DEPTH = 256;
export const TOO_DEEP = `the expression nests more than ${MAX_DEPTH} deep`;

/** `start` is the index of a name's first character. */
export type Syntax =
  | { type: 'number'; value: number }
  | { type: 'name'; name: string; start: number }
  | { type: 'sign'; operator: string; operand: Syntax }
  | { type: 'binary'; operator: string; left: Syntax; right: Syntax }
  | { type: 'choice'; test: Syntax; ifTrue: Syntax; ifFalse: Syntax }
  | { type: 'call'; name: string; start: number; operands: Syntax[] };

export class ExpressionError extends Error {
  override readonly name = 'ExpressionError';

  /** @param index Of the character at fault; 0 where the fault lies with the whole expression. */
  constructor(
    message: string,
    readonly index: number = 0,
  ) {
    super(message);
  }
}

/** The operators that group from the left, loosest first. Signs bind tighter, and powers tighter still. */
const LEVELS = [['||'], ['&&'], ['==', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', '/']];
const LEVEL_OF = new Map(LEVELS.flatMap((operators, level) => operators.map((text) => [text, level])));

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z_π][\wπ]*|\*\*|[<>=!]=|&&|\|\||\S/g;
const NUMBER = /^\.?\d/;
const NAME = /^[A-Za-z_π]/;

/** What a writer used to another language probably meant. */
const HINTS = new Map([
  ['=', 'compare with =='],
  ['&', 'write && for "and"'],
  ['|', 'write || for "or", and abs(x) for |x|'],
  ['!', 'write a == 0 for "not a"'],
  ['.', 'write *, / and ^ without a point'],
]);

interface Token {
  /** Empty at the end of the expression. */
  text: string;
  start: number;
}

/** @throws ExpressionError */
export function parseExpression(text: string): Syntax {
  if (text.length > MAX_LENGTH) {
    throw new ExpressionError(`the expression has ${text.length} characters; the limit is ${MAX_LENGTH}`);
  }
  // Typeset operators come with formulas pasted from documents.
  const plain = text.replace(/[−–]/g, '-').replace(/[×·⋅]/g, '*').replace(/\s/g, ' ');
  if (plain.trim() === '') throw new ExpressionError('the expression is empty');
  checkCharacters(plain);
  return new Parser(plain).whole();
}

function checkCharacters(text: string): void {
  const stray = /[^\w π.+\-*/^(),<>=!?:&|]/u.exec(text);
  if (stray) throw new ExpressionError(`unexpected character ${JSON.stringify(stray[0])}`, stray.index);
  const open: number[] = [];
  for (const { 0: mark, index } of text.matchAll(/[(),]/g)) {
    if (mark === '(') {
      if (open.push(index) > MAX_DEPTH) throw new ExpressionError(TOO_DEEP, index);
    } else if (open.length === 0) {
      const cause = mark === ',' ? "unexpected ',': the decimal mark is a point" : "this ')' closes nothing";
      throw new ExpressionError(cause, index);
    } else if (mark === ')') {
      open.pop();
    }
  }
  if (open.length > 0) throw new ExpressionError("this '(' is never closed", open.pop());
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = Array.from(text.matchAll(TOKEN), (match) => ({ text: match[0], start: match.index }));
    this.tokens.push({ text: '', start: text.length });
  }

  whole(): Syntax {
    const tree = this.choice();
    this.expect('');
    return tree;
  }

  private choice(): Syntax {
    const test = this.binary(0);
    if (!this.accept('?')) return test;
    const ifTrue = this.nested(() => this.choice());
    this.expect(':');
    return { type: 'choice', test, ifTrue, ifFalse: this.nested(() => this.choice()) };
  }

  /** Operands joined by operators of this level or a tighter one. */
  private binary(loosest: number): Syntax {
    let left = this.signed();
    for (;;) {
      const operator = this.next.text;
      const level = LEVEL_OF.get(operator) ?? -1;
      if (level < loosest) return left;
      this.position++;
      left = { type: 'binary', operator, left, right: this.nested(() => this.binary(level + 1)) };
    }
  }

  /** A power is read inside its sign, so -x^2 is −(x²). Its exponent may be signed, or a power again. */
  private signed(): Syntax {
    const operator = this.next.text;
    if (this.accept('-') || this.accept('+'))
      return { type: 'sign', operator, operand: this.nested(() => this.signed()) };
    const base = this.operand();
    if (!this.accept('^') && !this.accept('**')) return base;
    return { type: 'binary', operator: '^', left: base, right: this.nested(() => this.signed()) };
  }

  private operand(): Syntax {
    const node = this.atom();
    if (node.type !== 'name') return node;
    const { name, start } = node;
    if (this.next.text === '.' && NAME.test(this.tokens[this.position + 1].text))
      throw new ExpressionError("names have no '.': write sin(x) and pi, without a prefix", start);
    if (!this.accept('(')) return node;
    const operands: Syntax[] = [];
    if (this.next.text !== ')') {
      do operands.push(this.choice());
      while (this.accept(','));
    }
    this.expect(')');
    return { type: 'call', name, start, operands };
  }

  private atom(): Syntax {
    const { text, start } = this.next;
    if (NUMBER.test(text) && this.accept(text)) return { type: 'number', value: Number(text) };
    if (NAME.test(text) && this.accept(text)) return { type: 'name', name: text, start };
    if (!this.accept('(')) {
      if (this.position === 0 || HINTS.has(text)) throw this.unexpected();
      throw new ExpressionError(`expected expression after ${this.tokens[this.position - 1].text}`, start);
    }
    const inner = this.choice();
    if (this.accept(',') && this.next.text !== ')')
      throw new ExpressionError(
        'expected a single value between parentheses; the decimal mark is a point',
        start,
      );
    this.expect(')');
    return inner;
  }

  /** Thousands of signs or powers in a row would exhaust the stack before there is a tree to measure. */
  private nested(parse: () => Syntax): Syntax {
    if (++this.depth > MAX_DEPTH) throw new ExpressionError(TOO_DEEP);
    const node = parse();
    this.depth--;
    return node;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(text: string): boolean {
    const found = this.next.text === text;
    if (found) this.position++;
    return found;
  }

  /** Takes the token that must follow a complete operand. */
  private expect(wanted: string): void {
    if (this.accept(wanted)) return;
    const { text, start } = this.next;
    if (text[0] === '.' && NUMBER.test(this.tokens[this.position - 1].text) && text !== '.')
      throw new ExpressionError('a number has one decimal point', start);
    if (text === '(' || NUMBER.test(text) || NAME.test(text))
      throw new ExpressionError('missing operator: write a product with *, as in 2*x', start);
    if (wanted === ':' && !HINTS.has(text)) throw new ExpressionError("expected ':', as in a ? b : c", start);
    throw this.unexpected();
  }

  private unexpected(): ExpressionError {
    const { text, start } = this.next;
    const hint = HINTS.get(text);
    return new ExpressionError(`unexpected '${text}'${hint ? `: ${hint}` : ''}`, start);
  }
}

// Configures jsep, which parses JavaScript's expressions, to parse those of mathematics.
import jsep from 'jsep';

export const MAX_LENGTH = 10_000;
export const MAX_DEPTH = 256;
export const TOO_DEEP = `the expression nests more than ${MAX_DEPTH} deep`;
const MISSING_OPERATOR = 'missing operator: write a product with *, as in 2*x';

/** `start` is the index of the first character, known for names. */
export type Syntax =
  | { type: 'Literal'; value: number }
  | { type: 'Identifier'; name: string; start: number }
  | { type: 'UnaryExpression'; operator: string; argument: Syntax }
  | { type: 'BinaryExpression'; operator: string; left: Syntax; right: Syntax }
  | { type: 'ConditionalExpression'; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: 'CallExpression'; callee: Syntax; arguments: Syntax[] }
  | { type: 'Compound' | 'SequenceExpression' | 'MemberExpression' };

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

type HookResult = { node?: jsep.Expression };

/** Reads numbers, which jsep would hide from `readPower`, and names, whose places it would not record. */
function readOperand(this: jsep.HookScope, result: HookResult): void {
  const start = this.index;
  if (/[\d.]/.test(this.char)) {
    result.node = this.gobbleNumericLiteral();
  } else if (/[a-zπ_]/i.test(this.char)) {
    result.node = this.gobbleTokenProperty({ type: 'Identifier', ...this.gobbleIdentifier(), start });
  }
}

/**
 * In jsep a sign binds tighter than any binary operator, which would make -x^2 mean (-x)^2. Reading a
 * power as part of its base puts it above the sign, groups it from the right, and admits 2^-x.
 */
function readPower(this: jsep.HookScope, result: HookResult): void {
  if (!result.node) return;
  this.gobbleSpaces();
  // jsep would take max(2 x) for max(2, x).
  if (/[\wπ.(]/.test(this.char)) this.throwError(MISSING_OPERATOR);
  const operator = ['^', '**'].find((spelling) => this.expr.startsWith(spelling, this.index));
  if (!operator) return;
  this.index += operator.length;
  const right = this.gobbleToken() || this.throwError(`expected expression after ${operator}`);
  result.node = { type: 'BinaryExpression', operator: '^', left: result.node, right };
}

jsep.hooks.add('gobble-token', readOperand);
jsep.hooks.add('after-token', readPower);
jsep.removeUnaryOp('!');
for (const operator of ['|', '&', '<<', '>>', '>>>', '===', '!==', '??']) jsep.removeBinaryOp(operator);

/** @throws ExpressionError */
export function parseExpression(text: string): Syntax {
  if (text.length > MAX_LENGTH) {
    throw new ExpressionError(`the expression has ${text.length} characters; the limit is ${MAX_LENGTH}`);
  }
  // Typeset operators come with formulas pasted from documents.
  const plain = text.replace(/[−–]/g, '-').replace(/[×·⋅]/g, '*').replace(/\s/g, ' ');
  if (plain.trim() === '') throw new ExpressionError('the expression is empty');
  checkCharacters(plain);
  try {
    return jsep(plain) as Syntax;
  } catch (error) {
    throw translate(error);
  }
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

function translate(error: unknown): unknown {
  // Thousands of signs or powers in a row exhaust the stack before there is a tree to measure.
  if (error instanceof RangeError) return new ExpressionError(TOO_DEEP);
  const { description, index } = error as { description?: string; index?: number };
  if (description === undefined) return error;
  const cause = description
    .replace(/^Variable names cannot start with a number.*/, MISSING_OPERATOR)
    .replace('missing unaryOp argument', 'expected expression after the sign');
  return new ExpressionError(cause[0].toLowerCase() + cause.slice(1), index);
}

import { shortened } from '../file-error.js';
import { suggestName } from '../nearest-name.js';
import { ExpressionError, MAX_DEPTH, parseExpression, TOO_DEEP, type Syntax } from './syntax.js';
import { add, binary, choose, divide, multiply, power, subtract, unary, VARIABLES } from './terms.js';
import type { Subexpression, Variable } from './terms.js';
import { COMPARISONS, CONSTANTS, FUNCTIONS } from './vocabulary.js';

export const POINT: readonly Variable[] = ['x', 'y', 'z'];
export const POINT_AND_NORMAL: readonly Variable[] = [...POINT, 'nx', 'ny', 'nz'];

type SyntaxOf<Type> = Extract<Syntax, { type: Type }>;

const OPERATORS = new Map<string, (a: Subexpression, b: Subexpression) => Subexpression>([
  ['+', add],
  ['-', subtract],
  ['*', multiply],
  ['/', divide],
  ['^', power],
  ['&&', (a, b) => choose(a, choose(b, 1, 0), 0)],
  ['||', (a, b) => choose(a, 1, choose(b, 1, 0))],
]);

/**
 * Turns a formula into a function of the given variables, or into a number if it uses none, since the
 * solver has faster paths for constants. The text is never run as code.
 *
 * @throws ExpressionError
 */
export function compileExpression(text: string, variables: readonly Variable[]): Subexpression {
  const term = compile(parseExpression(text), variables, 0);
  if (typeof term === 'number' && !Number.isFinite(term)) {
    throw new ExpressionError(`the expression evaluates to ${term}`);
  }
  return term;
}

/** For a part of an expression that `compileExpression` has accepted. */
export function compileSyntax(node: Syntax, variables: readonly Variable[]): Subexpression {
  return compile(node, variables, 0);
}

function compile(node: Syntax, variables: readonly Variable[], depth: number): Subexpression {
  if (depth > MAX_DEPTH) throw new ExpressionError(TOO_DEEP);
  const operand = (child: Syntax): Subexpression => compile(child, variables, depth + 1);
  switch (node.type) {
    case 'number':
      return node.value;
    case 'name':
      return lookUp(node, variables);
    case 'sign':
      return node.operator === '-' ? multiply(operand(node.operand), -1) : operand(node.operand);
    case 'binary':
      return operatorOf(node)(operand(node.left), operand(node.right));
    case 'choice':
      return choose(operand(node.test), operand(node.ifTrue), operand(node.ifFalse));
    case 'call':
      return call(node, operand);
  }
}

function lookUp({ name, start }: SyntaxOf<'name'>, variables: readonly Variable[]): Subexpression {
  const known = variables.map((given) =>
    typeof given === 'string' ? { name: given, read: VARIABLES[given] } : given,
  );
  const term = known.find((variable) => variable.name === name)?.read ?? CONSTANTS.get(name);
  if (term !== undefined) return term;
  if (FUNCTIONS.has(name)) throw new ExpressionError(`'${name}' is a function: write ${name}(...)`, start);
  if (Object.hasOwn(VARIABLES, name)) {
    const reason = variables.length > 0 ? 'only boundary and jump data have a normal' : 'this is a constant';
    throw new ExpressionError(`'${name}' cannot be used here: ${reason}`, start);
  }
  const suggestion = suggestName(name, [...known.map((variable) => variable.name), ...CONSTANTS.keys()]);
  throw new ExpressionError(`unknown name '${shortened(name)}'; ${suggestion}`, start);
}

function operatorOf({
  operator,
  left,
}: SyntaxOf<'binary'>): (a: Subexpression, b: Subexpression) => Subexpression {
  const arithmetic = OPERATORS.get(operator);
  if (arithmetic) return arithmetic;
  const compare = COMPARISONS.get(operator)!;
  // 0 < x < 1 would compare a truth value with 1.
  if (left.type === 'binary' && COMPARISONS.has(left.operator)) {
    throw new ExpressionError('comparisons do not chain: write a < x && x < b');
  }
  return (a, b) => binary(compare, a, b);
}

function call(
  { name, start, operands }: SyntaxOf<'call'>,
  operand: (child: Syntax) => Subexpression,
): Subexpression {
  const definition = FUNCTIONS.get(name);
  if (!definition) {
    const isValue = Object.hasOwn(VARIABLES, name) || CONSTANTS.has(name);
    const hint = isValue ? `for a product, write ${name}*(...)` : suggestName(name, [...FUNCTIONS.keys()]);
    throw new ExpressionError(`unknown function '${shortened(name)}'; ${hint}`, start);
  }
  const { arity, apply } = definition;
  const count = operands.length;
  if (arity === 'variadic' ? count < 2 : count !== arity) {
    const expected = { 1: '1 argument', 2: '2 arguments', variadic: '2 or more arguments' }[arity];
    throw new ExpressionError(`${name} takes ${expected}, not ${count}`, start);
  }
  if (count > MAX_DEPTH) throw new ExpressionError(`${name} takes at most ${MAX_DEPTH} arguments`, start);
  const terms = operands.map(operand);
  return arity === 1 ? unary(apply, terms[0]) : terms.reduce((a, b) => binary(apply, a, b));
}

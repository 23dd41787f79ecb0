// Every constant and function that an expression can name. Maps have no inherited entries to reach.

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['pi', Math.PI],
  ['π', Math.PI],
  ['e', Math.E],
]);

export type MathFunction =
  | { arity: 1; apply: (a: number) => number }
  /** A variadic function takes two or more arguments and combines them from the left. */
  | { arity: 2 | 'variadic'; apply: (a: number, b: number) => number };

// prettier-ignore
const UNARY_NAMES = [
  'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
  'exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'sqrt', 'cbrt', 'abs', 'sign', 'floor', 'ceil', 'round',
] as const;
const UNARY: Record<(typeof UNARY_NAMES)[number], (a: number) => number> = Math;

/** `Math.hypot` is slow, and its scaling is needed only where the squares leave the range of doubles. */
function hypot(a: number, b: number): number {
  const square = a * a + b * b;
  return square > 1e-290 && square < Infinity ? Math.sqrt(square) : Math.hypot(a, b);
}

export const FUNCTIONS: ReadonlyMap<string, MathFunction> = new Map<string, MathFunction>([
  ...UNARY_NAMES.map((name): [string, MathFunction] => [name, { arity: 1, apply: UNARY[name] }]),
  ['ln', { arity: 1, apply: Math.log }],
  ['atan2', { arity: 2, apply: Math.atan2 }],
  ['pow', { arity: 2, apply: Math.pow }],
  ['mod', { arity: 2, apply: (a, b) => a - b * Math.floor(a / b) }],
  ['min', { arity: 'variadic', apply: Math.min }],
  ['max', { arity: 'variadic', apply: Math.max }],
  ['hypot', { arity: 'variadic', apply: hypot }],
]);

/** Each gives 1 for true and 0 for false. */
export const COMPARISONS: ReadonlyMap<string, (a: number, b: number) => number> = new Map([
  ['<', (a: number, b: number) => Number(a < b)],
  ['<=', (a: number, b: number) => Number(a <= b)],
  ['>', (a: number, b: number) => Number(a > b)],
  ['>=', (a: number, b: number) => Number(a >= b)],
  ['==', (a: number, b: number) => Number(a === b)],
  ['!=', (a: number, b: number) => Number(a !== b)],
]);

// Builds closures from closures. A term that depends on no variable stays a number, which folds constants.

/** The normal is read only by terms that name it, so fields are called without one. */
export type Evaluator = (x: number, y: number, z: number, nx?: number, ny?: number, nz?: number) => number;
export type Subexpression = number | Evaluator;

export const VARIABLES = {
  x: (x) => x,
  y: (_x, y) => y,
  z: (_x, _y, z) => z,
  nx: (_x, _y, _z, nx = NaN) => nx,
  ny: (_x, _y, _z, _nx, ny = NaN) => ny,
  nz: (_x, _y, _z, _nx, _ny, nz = NaN) => nz,
} satisfies Record<string, Evaluator>;

/** One of those, or a name with an evaluator of its own. */
export type Variable = keyof typeof VARIABLES | { name: string; read: Evaluator };

export function toEvaluator(term: Subexpression): Evaluator {
  return typeof term === 'number' ? () => term : term;
}

export function unary(apply: (a: number) => number, a: Subexpression): Subexpression {
  if (typeof a === 'number') return apply(a);
  return (x, y, z, nx, ny, nz) => apply(a(x, y, z, nx, ny, nz));
}

export function binary(
  apply: (a: number, b: number) => number,
  a: Subexpression,
  b: Subexpression,
): Subexpression {
  if (typeof a === 'number' && typeof b === 'number') return apply(a, b);
  const [f, g] = [toEvaluator(a), toEvaluator(b)];
  return (x, y, z, nx, ny, nz) => apply(f(x, y, z, nx, ny, nz), g(x, y, z, nx, ny, nz));
}

// Sums and products make up most of any formula, so they get closures that make no further call.

export function add(a: Subexpression, b: Subexpression): Subexpression {
  if (typeof a === 'number') return typeof b === 'number' ? a + b : add(b, a);
  if (typeof b === 'number') return (x, y, z, nx, ny, nz) => a(x, y, z, nx, ny, nz) + b;
  return (x, y, z, nx, ny, nz) => a(x, y, z, nx, ny, nz) + b(x, y, z, nx, ny, nz);
}

export function subtract(a: Subexpression, b: Subexpression): Subexpression {
  if (typeof b === 'number') return add(a, -b);
  if (typeof a === 'number') return (x, y, z, nx, ny, nz) => a - b(x, y, z, nx, ny, nz);
  return (x, y, z, nx, ny, nz) => a(x, y, z, nx, ny, nz) - b(x, y, z, nx, ny, nz);
}

export function multiply(a: Subexpression, b: Subexpression): Subexpression {
  if (typeof a === 'number') return typeof b === 'number' ? a * b : multiply(b, a);
  if (typeof b === 'number') return (x, y, z, nx, ny, nz) => a(x, y, z, nx, ny, nz) * b;
  return (x, y, z, nx, ny, nz) => a(x, y, z, nx, ny, nz) * b(x, y, z, nx, ny, nz);
}

export function divide(a: Subexpression, b: Subexpression): Subexpression {
  return binary((p, q) => p / q, a, b);
}

export function power(base: Subexpression, exponent: Subexpression): Subexpression {
  if (exponent === 2) return unary((a) => a * a, base);
  if (exponent === 3) return unary((a) => a * a * a, base);
  return binary(Math.pow, base, exponent);
}

export function choose(test: Subexpression, ifTrue: Subexpression, ifFalse: Subexpression): Subexpression {
  if (typeof test === 'number') return test ? ifTrue : ifFalse;
  const [f, g] = [toEvaluator(ifTrue), toEvaluator(ifFalse)];
  return (x, y, z, nx, ny, nz) => (test(x, y, z, nx, ny, nz) ? f : g)(x, y, z, nx, ny, nz);
}

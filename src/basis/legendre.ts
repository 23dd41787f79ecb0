// Legendre polynomials and their quadrature rules, all on [0, 1].

export interface Rule1D {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** Pₙ and its first two derivatives at x in (−1, 1). */
function legendre(n: number, x: number): [number, number, number] {
  let [previous, value] = [1, x];
  for (let k = 1; k < n; k++) [previous, value] = [value, ((2 * k + 1) * x * value - k * previous) / (k + 1)];
  const slope = (n * (previous - x * value)) / (1 - x * x);
  return [value, slope, (2 * x * slope - n * (n + 1) * value) / (1 - x * x)];
}

/** The root of Pₙ (derivative 0) or Pₙ′ (derivative 1) nearest to x. */
function root(n: number, derivative: 0 | 1, x: number): number {
  for (let step = 0; step < 8; step++) {
    const values = legendre(n, x);
    x -= values[derivative] / values[derivative + 1];
  }
  return x;
}

const gaussRules: Rule1D[] = [];

export function gaussRule(n: number): Rule1D {
  if (!gaussRules[n]) {
    const roots = Float64Array.from({ length: n }, (_, i) =>
      root(n, 0, -Math.cos((Math.PI * (i + 0.75)) / (n + 0.5))),
    );
    gaussRules[n] = {
      points: roots.map((x) => (1 + x) / 2),
      weights: roots.map((x) => 1 / ((1 - x * x) * legendre(n, x)[1] ** 2)),
    };
  }
  return gaussRules[n];
}

export function lobattoPoints(n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) => {
    if (i === 0 || i === n - 1) return i / (n - 1);
    return (1 + root(n - 1, 1, -Math.cos((Math.PI * i) / (n - 1)))) / 2;
  });
}

/** Fills `values` with the orthonormal polynomials of degree 0, 1, … at t. */
export function orthonormalLegendre(t: number, values: Float64Array): Float64Array {
  const x = 2 * t - 1;
  for (let k = 0, previous = 0, value = 1; k < values.length; k++) {
    values[k] = Math.sqrt(2 * k + 1) * value;
    const next = ((2 * k + 1) * x * value - k * previous) / (k + 1);
    previous = value;
    value = next;
  }
  return values;
}

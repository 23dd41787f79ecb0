/** A dense matrix of a few rows, column-major, outside WebAssembly memory. */
export interface SmallMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
}

export function smallMatrix(
  rows: number,
  columns: number,
  entry: (i: number, j: number) => number,
): SmallMatrix {
  const values = new Float64Array(rows * columns);
  for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) values[i + j * rows] = entry(i, j);
  return { rows, columns, values };
}

export function identity(n: number): SmallMatrix {
  return smallMatrix(n, n, (i, j) => (i === j ? 1 : 0));
}

export function column(values: Float64Array): SmallMatrix {
  return { rows: values.length, columns: 1, values };
}

/** u vᵀ */
export function outer(u: Float64Array, v: Float64Array): SmallMatrix {
  return smallMatrix(u.length, v.length, (i, j) => u[i] * v[j]);
}

export function transposed(a: SmallMatrix): SmallMatrix {
  return smallMatrix(a.columns, a.rows, (i, j) => a.values[j + i * a.rows]);
}

export function times(a: SmallMatrix, b: SmallMatrix): SmallMatrix {
  return smallMatrix(a.rows, b.columns, (i, j) => {
    let sum = 0;
    for (let k = 0; k < a.columns; k++) sum += a.values[i + k * a.rows] * b.values[k + j * b.rows];
    return sum;
  });
}

/** outer ⊗ inner */
export function kroneckerProduct(inner: SmallMatrix, outer: SmallMatrix): SmallMatrix {
  const values = new Float64Array(inner.values.length * outer.values.length);
  for (let l = 0, to = 0; l < outer.columns; l++)
    for (let j = 0; j < inner.columns; j++)
      for (let k = 0; k < outer.rows; k++)
        for (let i = 0; i < inner.rows; i++)
          values[to++] = inner.values[i + j * inner.rows] * outer.values[k + l * outer.rows];
  return { rows: inner.rows * outer.rows, columns: inner.columns * outer.columns, values };
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

export function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}

export function maxAbs(values: ArrayLike<number>): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) {
    const size = Math.abs(values[index]);
    if (size > largest) largest = size;
  }
  return largest;
}

/** The Euclidean norm, without the overflow or underflow of its squares. */
export function safeNorm(values: Float64Array): number {
  const unit = maxAbs(values) || 1;
  return unit * Math.sqrt(values.reduce((total, value) => total + (value / unit) ** 2, 0));
}

/** Applies a matrix to one index of a tensor, whose entries are `inner` apart along it. */
export function applyAlong(
  { rows, columns, values }: SmallMatrix,
  x: Float64Array,
  inner: number,
  y: Float64Array = new Float64Array((x.length / columns) * rows),
): Float64Array {
  const slices = (y.length / (inner * rows)) | 0;
  for (let slice = 0, to = 0; slice < slices; slice++) {
    for (let i = 0; i < rows; i++) {
      for (let k = 0; k < inner; k++) {
        let sum = 0;
        for (let j = 0, from = k + inner * columns * slice; j < columns; j++, from += inner)
          sum += values[i + j * rows] * x[from];
        y[to++] = sum;
      }
    }
  }
  return y;
}

/** (… ⊗ factors[1] ⊗ factors[0]) x by sum factorisation; the first axis runs fastest. */
export function applyKronecker(factors: readonly SmallMatrix[], x: Float64Array): Float64Array {
  let inner = 1;
  for (const factor of factors) {
    x = applyAlong(factor, x, inner);
    inner *= factor.rows;
  }
  return x;
}

/** Splits `a` into at most `most` terms u vᵀ by full pivoting, or returns null if its rank is higher. */
export function rankOneTerms(
  a: SmallMatrix,
  most: number,
  tolerance: number,
): { u: Float64Array; v: Float64Array }[] | null {
  const rest = a.values.slice();
  const negligible = tolerance * maxAbs(rest);
  const terms = [];
  for (let size = maxAbs(rest); size > negligible; size = maxAbs(rest)) {
    if (terms.length === most) return null;
    const pivot = rest.includes(size) ? rest.indexOf(size) : rest.indexOf(-size);
    const row = pivot % a.rows;
    const u = rest.slice(pivot - row, pivot - row + a.rows);
    const v = new Float64Array(a.columns);
    for (let j = 0; j < a.columns; j++) {
      v[j] = rest[row + j * a.rows] / u[row];
      for (let i = 0; i < a.rows; i++) rest[i + j * a.rows] -= u[i] * v[j];
    }
    terms.push({ u, v });
  }
  return terms;
}

// An element's polynomials: products of 1D functions on its box, which a cut element combines into a basis of its own.
import { inverseFactor } from '../block-inverse';
import { gemm } from '../gemm';
import { entry, realAt, setReal } from '../spans';

@unmanaged export class Family {
  /** The 1D functions: how many, and in each column the coefficients of one in Legendre's Pₖ. */
  order: i32;
  coefficients: usize;
  /** The products that are used. Each is a word with one index per byte. */
  count: i32;
  modes: usize;
}

/** A cut element's record is followed by its factors, count × count: C on and above the diagonal, and Pᵀ below it. */
@unmanaged export class ElementBasis {
  lowerX: f64;
  lowerY: f64;
  lowerZ: f64;
  widthX: f64;
  widthY: f64;
  widthZ: f64;
  volume: f64;
  family: Family;
  /** The columns of C are its basis in terms of the products, and P C is the identity. */
  hasFactors: i32;

  @inline lower(axis: i32): f64 {
    return realAt(changetype<usize>(this), axis);
  }

  @inline width(axis: i32): f64 {
    return realAt(changetype<usize>(this), 3 + axis);
  }

  @inline get factors(): usize {
    return changetype<usize>(this) + offsetof<ElementBasis>();
  }
}

/** Writes the 1D functions at t in [0, 1], or with `slopes` their derivatives. */
export function lineValues(family: Family, t: f64, slopes: bool, values: usize): void {
  const n = family.order, x = 2 * t - 1;
  let value: f64 = 1, before: f64 = 0, slope: f64 = 0, slopeBefore: f64 = 0;
  for (let j = 0; j < n; j++) setReal(values, j, 0);
  for (let k = 0; k < n; k++) {
    const term = slopes ? 2 * slope : value, odd = <f64>(2 * k + 1);
    for (let j = 0; j < n; j++) setReal(values, j, realAt(values, j) + term * realAt(family.coefficients, k + j * n));
    const next = (odd * x * value - k * before) / (k + 1), nextSlope = slopeBefore + odd * value;
    before = value;
    value = next;
    slopeBefore = slope;
    slope = nextSlope;
  }
}

/** Products with a triangular matrix skip its zeros, so many rows or columns at a time. */
const PANEL = 8;

/** Writes C, or its left inverse P. Both are upper triangular, and get only the zeros that a panel reads. */
export function unpackFactor(element: ElementBasis, inverse: bool, target: usize): void {
  const n = element.family.count, factors = element.factors;
  for (let j = 0; j < n; j++, target = entry(target, n)) {
    const column = entry(factors, j * n), diagonal = realAt(column, j);
    if (inverse) for (let i = 0; i < j; i++) setReal(target, i, realAt(factors, j + i * n));
    else for (let i = 0; i < j; i += 2) v128.store(entry(target, i), v128.load(entry(column, i)));
    setReal(target, j, inverse && diagonal != 0 ? 1 / diagonal : diagonal);
    for (let i = j + 1, end = min(n, (j | (PANEL - 1)) + 1); i < end; i++) setReal(target, i, 0);
  }
}

/** result += U X, or Uᵀ X, for an upper triangular U of size n. X and the result have n rows. */
export function addUpperTimes(u: usize, transposed: bool, n: i32, x: usize, columns: i32, result: usize): void {
  const column = <usize>n << 3;
  for (let first = 0; first < n; first += PANEL) {
    const rows = min(PANEL, n - first), to = entry(result, first);
    if (transposed) gemm(rows, columns, first + rows, 1, entry(u, first * n), column, 8, x, 8, column, to, column);
    else gemm(rows, columns, n - first, 1, entry(u, first * (n + 1)), 8, column, entry(x, first), 8, column, to, column);
  }
}

/** result += X U. The columns of X have `rows` entries, and those of the result `height`. */
export function addTimesUpper(x: usize, rows: i32, u: usize, n: i32, result: usize, height: i32): void {
  for (let first = 0; first < n; first += PANEL) {
    const columns = min(PANEL, n - first), to = entry(result, first * height);
    gemm(rows, columns, first + columns, 1, x, 8, <usize>rows << 3, entry(u, first * n), 8, <usize>n << 3, to, <usize>height << 3);
  }
}

/** A mode is dropped if the modes before it reproduce it on the element to the square root of this. */
const DEPENDENCE = 1e-12;

/** Turns the Gram matrix ∫ u v, which lies in place of the factors, into those. The first product is the function 1. */
export function factorise(element: ElementBasis, work: usize): void {
  const n = element.family.count, factors = element.factors;
  element.volume = realAt(factors, 0);
  for (let at = 0; at < n * n; at++) setReal(factors, at, realAt(factors, at) / element.volume);
  inverseFactor(factors, n, work, DEPENDENCE);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i <= j; i++) {
      setReal(factors, j + i * n, realAt(factors, i + j * n));
      setReal(factors, i + j * n, realAt(work, i + j * n));
    }
  }
  element.hasFactors = 1;
}

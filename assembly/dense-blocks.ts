// Dense column-major blocks times vectors. Columns are not padded: the last load of one runs into the next,
// and those lanes land in the slack of the scratch slot that is y.
import { N1, N2, N3, N4, N5 } from './constants';
import { crossFace, Factored, FACTORED_BYTES } from './factored-blocks';
import { Kind, Operator, Term, TERM_BYTES } from './operator';
import { slot } from './scratch';
import { leadingMask, multiplyAdd, pairSums, storeLeading } from './simd';
import { SMALL_COLUMN_BYTES, sumSmallTerms } from './small-blocks';
import { zeroBytes } from './spans';

/** The processor's own prefetch keeps up with blocks of up to so many entries. */
const MOST_UNTOUCHED = 64 * 64;

/** WebAssembly has no prefetch. One word of each cache line, read in order, has them all on their way at once. */
function touch(start: usize, bytes: usize): void {
  let word = 0;
  for (const end = start + (bytes & ~255); start < end; start += 256) word |= load<i32>(start) | load<i32>(start, 64) | load<i32>(start, 128) | load<i32>(start, 192);
  store<i32>(slot(4), word);
}

/** y += scale · A x */
function addDense<T>(a: usize, rows: i32, columns: i32, scale: T, x: usize, y: usize): void {
  const size = sizeof<T>();
  const column = <usize>rows * size;
  if (rows * columns > MOST_UNTOUCHED) touch(a, column * columns);
  const factor = v128.splat<T>(scale);
  const xEnd = x + <usize>columns * size, yEnd = y + column;
  for (; x + 4 * size <= xEnd; x += 4 * size, a += 4 * column) {
    const x0 = v128.mul<T>(factor, v128.load_splat<T>(x));
    const x1 = v128.mul<T>(factor, v128.load_splat<T>(x, size));
    const x2 = v128.mul<T>(factor, v128.load_splat<T>(x, 2 * size));
    const x3 = v128.mul<T>(factor, v128.load_splat<T>(x, 3 * size));
    for (let to = y, from = a; to < yEnd; to += 16, from += 16) {
      const far = from + 2 * column;
      const first = multiplyAdd<T>(x1, v128.load(from + column), multiplyAdd<T>(x0, v128.load(from), v128.load(to)));
      const second = multiplyAdd<T>(x3, v128.load(far + column), v128.mul<T>(x2, v128.load(far)));
      v128.store(to, v128.add<T>(first, second));
    }
  }
  for (; x < xEnd; x += size, a += column) {
    const x0 = v128.mul<T>(factor, v128.load_splat<T>(x));
    for (let to = y, from = a; to < yEnd; to += 16, from += 16) {
      v128.store(to, multiplyAdd<T>(x0, v128.load(from), v128.load(to)));
    }
  }
}

/** Adds the sums of the lanes of four vectors to four entries. */
@inline function addToEntries<T>(y: usize, factor: v128, a: v128, b: v128, c: v128, d: v128): void {
  const first = pairSums<T>(a, b), second = pairSums<T>(c, d);
  if (sizeof<T>() == 4) v128.store(y, multiplyAdd<T>(factor, pairSums<T>(first, second), v128.load(y)));
  else {
    v128.store(y, multiplyAdd<T>(factor, first, v128.load(y)));
    v128.store(y, multiplyAdd<T>(factor, second, v128.load(y, 16)), 16);
  }
}

/** y += scale · Aᵀ x, for A with `columns` rows and `rows` columns. */
function addDenseTransposed<T>(a: usize, rows: i32, columns: i32, scale: T, x: usize, y: usize): void {
  const size = sizeof<T>();
  const length = <usize>columns * size;
  if (rows * columns > MOST_UNTOUCHED) touch(a, length * rows);
  const last = (length - 1) & ~15;
  const mask = leadingMask(length - last);
  const xLast = v128.load(x + last), factor = v128.splat<T>(scale);
  for (let i = 0; i < rows; i += 4, a += 4 * length, y += 4 * size) {
    const a1 = i + 1 < rows ? a + length : a;
    const a2 = i + 2 < rows ? a1 + length : a;
    const a3 = i + 3 < rows ? a2 + length : a;
    let sum0 = v128.and(mask, v128.mul<T>(xLast, v128.load(a + last)));
    let sum1 = v128.and(mask, v128.mul<T>(xLast, v128.load(a1 + last)));
    let sum2 = v128.and(mask, v128.mul<T>(xLast, v128.load(a2 + last)));
    let sum3 = v128.and(mask, v128.mul<T>(xLast, v128.load(a3 + last)));
    for (let at: usize = 0; at < last; at += 16) {
      const part = v128.load(x + at);
      sum0 = multiplyAdd<T>(part, v128.load(a + at), sum0);
      sum1 = multiplyAdd<T>(part, v128.load(a1 + at), sum1);
      sum2 = multiplyAdd<T>(part, v128.load(a2 + at), sum2);
      sum3 = multiplyAdd<T>(part, v128.load(a3 + at), sum3);
    }
    addToEntries<T>(y, factor, sum0, sum1, sum2, sum3);
  }
}

function addFactored(factored: Factored, transposed: bool, rows: i32, columns: i32, scale: f32, x: usize, y: usize): void {
  const entries = changetype<usize>(factored) + FACTORED_BYTES, face = slot(3);
  const spreads = rows > columns, size = max(rows, columns), onFace = size / factored.order;
  zeroBytes(face, <usize>((onFace + 3) & ~3) << 2);
  if (spreads) rows = onFace;
  else {
    crossFace(factored, x, size, face, false);
    columns = onFace;
  }
  if (transposed) addDenseTransposed<f32>(entries, rows, columns, scale, spreads ? x : face, spreads ? face : y);
  else addDense<f32>(entries, rows, columns, scale, spreads ? x : face, spreads ? face : y);
  if (spreads) crossFace(factored, y, size, face, true);
}

/** y = keep · source + sign · (the dense terms of [terms, end)) x, where x points at the row's base column. */
export function sumDenseTerms<T>(operator: Operator, terms: usize, end: usize, sign: f64, x: usize, keep: f64, source: usize, y: usize, backward: bool): void {
  const bytes = <usize>operator.rowSize * sizeof<T>(), inputBytes = <usize>operator.columnSize * sizeof<T>();
  const isSmall = bytes <= SMALL_COLUMN_BYTES;
  if (bytes <= 16) sumSmallTerms<T, N1>(terms, end, bytes, inputBytes, sign, x, keep, source, y, backward);
  else if (bytes <= 32) sumSmallTerms<T, N2>(terms, end, bytes, inputBytes, sign, x, keep, source, y, backward);
  else if (bytes <= 48) sumSmallTerms<T, N3>(terms, end, bytes, inputBytes, sign, x, keep, source, y, backward);
  else if (bytes <= 64) sumSmallTerms<T, N4>(terms, end, bytes, inputBytes, sign, x, keep, source, y, backward);
  else if (isSmall) sumSmallTerms<T, N5>(terms, end, bytes, inputBytes, sign, x, keep, source, y, backward);
  else {
    const kept = v128.splat<T>(<T>keep);
    for (let at: usize = 0; at < bytes; at += 16) v128.store(y + at, source ? v128.mul<T>(kept, v128.load(source + at)) : f32x4.splat(0));
  }
  if (isSmall && !operator.hasTransposed) return;
  const firstKind = isSmall ? Kind.DenseTransposed : Kind.Dense;
  for (; terms < end; terms += TERM_BYTES) {
    const term = changetype<Term>(terms);
    const input = x + <usize>term.offset * inputBytes, rows = <i32>term.y, columns = <i32>term.z;
    if (firstKind > term.kind || term.kind > Kind.FactoredTransposed) continue;
    // All write up to three entries too many, which behind a trimmed block belong to the element.
    const spills = rows & 3 && rows < operator.rowSize, beyond = y + <usize>rows * sizeof<T>();
    let first = f32x4.splat(0), second = first;
    if (spills) {
      first = v128.load(beyond);
      if (sizeof<T>() == 8) second = v128.load(beyond, 16);
    }
    if (term.kind == Kind.Dense) addDense<T>(term.x, rows, columns, <T>(sign * term.scale), input, y);
    else if (sizeof<T>() == 4 && term.kind >= Kind.Factored) {
      addFactored(changetype<Factored>(term.x), term.kind == Kind.FactoredTransposed, rows, columns, <f32>(sign * term.scale), input, y);
    } else addDenseTransposed<T>(term.x, rows, columns, <T>(sign * term.scale), input, y);
    if (!spills) continue;
    v128.store(beyond, first);
    if (sizeof<T>() == 8) v128.store(beyond, second, 16);
  }
}

/** target = keep · old + weight · (dense inverse) defect */
@inline export function relaxDense<T>(operator: Operator, inverse: Term, weight: f64, defect: usize, keep: f64, old: usize, work: usize, target: usize, backward: bool): void {
  const terms = changetype<usize>(inverse);
  sumDenseTerms<T>(operator, terms, terms + TERM_BYTES, weight, defect, keep, old, work, backward);
  copyElement(work, target, <usize>operator.rowSize * sizeof<T>());
}

@inline export function copyElement(source: usize, target: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) storeLeading(target + at, v128.load(source + at), bytes - at);
}

// Dense blocks whose columns fit in V SIMD vectors: a whole block row is summed in registers.
// Transposed blocks are left to the caller.
import { Kind, Term, TERM_BYTES } from './operator';
import { multiplyAdd } from './simd';

/** Such short columns are never trimmed. */
@inline export const SMALL_COLUMN_BYTES: usize = 80;

/** y = keep · source + sign · (the dense terms of [terms, end)) x, where x points at the row's base column. */
export function sumSmallTerms<T, V>(
  terms: usize, end: usize, columnBytes: usize, inputBytes: usize, sign: f64, x: usize, keep: f64, source: usize, y: usize, backward: bool,
): void {
  const vectors = offsetof<V>();
  let sum0 = f32x4.splat(0), sum1 = sum0, sum2 = sum0, sum3 = sum0, sum4 = sum0;
  if (source) {
    const kept = v128.splat<T>(<T>keep);
    sum0 = v128.mul<T>(kept, v128.load(source));
    if (vectors > 1) sum1 = v128.mul<T>(kept, v128.load(source, 16));
    if (vectors > 2) sum2 = v128.mul<T>(kept, v128.load(source, 32));
    if (vectors > 3) sum3 = v128.mul<T>(kept, v128.load(source, 48));
    if (vectors > 4) sum4 = v128.mul<T>(kept, v128.load(source, 64));
  }
  // A backward sweep reads every address in descending order, or the processor would not prefetch.
  const direction = <usize>(1 - 2 * i32(backward));
  const termStep = direction * TERM_BYTES, columnStep = direction * columnBytes, inputStep = direction * sizeof<T>();
  for (let at = backward ? end - TERM_BYTES : terms; at - terms < end - terms; at += termStep) {
    const term = changetype<Term>(at);
    if (term.kind != Kind.Dense) continue;
    // Each block has sums of its own, so that the processor can overlap one block with the next.
    let part0 = f32x4.splat(0), part1 = part0, part2 = part0, part3 = part0, part4 = part0;
    const first = select<usize>(term.z - 1, 0, backward);
    let column = term.x + first * columnBytes, input = x + first * sizeof<T>() + <usize>term.offset * inputBytes;
    const inputEnd = input + term.z * inputStep;
    do {
      const entry = v128.load_splat<T>(input);
      part0 = multiplyAdd<T>(entry, v128.load(column), part0);
      if (vectors > 1) part1 = multiplyAdd<T>(entry, v128.load(column, 16), part1);
      if (vectors > 2) part2 = multiplyAdd<T>(entry, v128.load(column, 32), part2);
      if (vectors > 3) part3 = multiplyAdd<T>(entry, v128.load(column, 48), part3);
      if (vectors > 4) part4 = multiplyAdd<T>(entry, v128.load(column, 64), part4);
      column += columnStep;
    } while ((input += inputStep) != inputEnd);
    const scale = v128.splat<T>(<T>(sign * term.scale));
    sum0 = multiplyAdd<T>(scale, part0, sum0);
    if (vectors > 1) sum1 = multiplyAdd<T>(scale, part1, sum1);
    if (vectors > 2) sum2 = multiplyAdd<T>(scale, part2, sum2);
    if (vectors > 3) sum3 = multiplyAdd<T>(scale, part3, sum3);
    if (vectors > 4) sum4 = multiplyAdd<T>(scale, part4, sum4);
  }
  v128.store(y, sum0);
  if (vectors > 1) v128.store(y, sum1, 16);
  if (vectors > 2) v128.store(y, sum2, 32);
  if (vectors > 3) v128.store(y, sum3, 48);
  if (vectors > 4) v128.store(y, sum4, 64);
}

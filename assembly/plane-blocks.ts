// The rank-one and face terms of a 2D row whose lines each fit one SIMD vector of singles. Its sum stays in registers.
import { unrolled } from './constants';
import { Kind, Term, TERM_BYTES } from './operator';
import { slot } from './scratch';
import { multiplyAdd } from './simd';

@inline export function isLowRank(kind: Kind): bool {
  return <u32>(kind - Kind.Diagonal) >= <u32>(Kind.FaceX - Kind.Diagonal);
}

@inline function lane(a: v128, index: i32): v128 {
  return index == 0 ? v128.shuffle<f32>(a, a, 0, 0, 0, 0) : index == 1 ? v128.shuffle<f32>(a, a, 1, 1, 1, 1)
    : index == 2 ? v128.shuffle<f32>(a, a, 2, 2, 2, 2) : v128.shuffle<f32>(a, a, 3, 3, 3, 3);
}

/** The sums of the lanes of four vectors. */
@inline function laneSums(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const second = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f32>(first, second, 0, 1, 4, 5), v128.shuffle<f32>(first, second, 2, 3, 6, 7));
}

/** scale · trace, taken along the face by the term's matrix if it has one. */
@inline function moved<N>(term: Term, sign: f64, trace: v128): v128 {
  trace = f32x4.mul(trace, f32x4.splat(<f32>(sign * term.scale)));
  const matrix = term.y;
  if (!matrix) return trace;
  let even = f32x4.mul(v128.load(matrix), lane(trace, 0)), odd = f32x4.mul(v128.load(matrix, 16), lane(trace, 1));
  if (offsetof<N>() > 2) even = multiplyAdd<f32>(v128.load(matrix, 32), lane(trace, 2), even);
  if (offsetof<N>() > 3) odd = multiplyAdd<f32>(v128.load(matrix, 48), lane(trace, 3), odd);
  return f32x4.add(even, odd);
}

/** slot 0 = source + sign · (those of [terms, end)) x. Returns whether there are tensor terms of other kinds. */
@inline export function sumPlaneTerms<N>(terms: usize, end: usize, sign: f64, x: usize, source: usize, direction: i32): bool {
  const n = <i32>offsetof<N>(), line = 4 * n;
  let sum0 = v128.load(source), sum1 = v128.load(source, line), sum2 = v128.load(source, 2 * line), sum3 = v128.load(source, 3 * line);
  let hasOthers = false;
  for (let at = direction < 0 ? end - TERM_BYTES : terms; at - terms < end - terms; at += <usize>direction * TERM_BYTES) {
    const term = changetype<Term>(at), kind = term.kind, factors = term.x, input = x + <usize>(term.offset * n * line);
    if (!isLowRank(kind)) {
      hasOthers = hasOthers || kind < Kind.Dense;
      continue;
    }
    const x0 = v128.load(input), x1 = v128.load(input, line), x2 = n > 2 ? v128.load(input, 2 * line) : x0, x3 = n > 3 ? v128.load(input, 3 * line) : x0;
    if (kind == Kind.RankOneX || kind == Kind.FaceX) {
      const v = v128.load(factors);
      const trace = moved<N>(term, sign, laneSums(f32x4.mul(v, x0), f32x4.mul(v, x1), f32x4.mul(v, x2), f32x4.mul(v, x3)));
      const u = v128.load(factors, 16);
      sum0 = multiplyAdd<f32>(u, lane(trace, 0), sum0);
      sum1 = multiplyAdd<f32>(u, lane(trace, 1), sum1);
      if (n > 2) sum2 = multiplyAdd<f32>(u, lane(trace, 2), sum2);
      if (n > 3) sum3 = multiplyAdd<f32>(u, lane(trace, 3), sum3);
    } else {
      let even = f32x4.mul(v128.load(factors), x0), odd = f32x4.mul(v128.load(factors, 16), x1);
      if (n > 2) even = multiplyAdd<f32>(v128.load(factors, 32), x2, even);
      if (n > 3) odd = multiplyAdd<f32>(v128.load(factors, 48), x3, odd);
      const trace = moved<N>(term, sign, f32x4.add(even, odd));
      sum0 = multiplyAdd<f32>(v128.load(factors, 16 * n), trace, sum0);
      sum1 = multiplyAdd<f32>(v128.load(factors, 16 * n + 16), trace, sum1);
      if (n > 2) sum2 = multiplyAdd<f32>(v128.load(factors, 16 * n + 32), trace, sum2);
      if (n > 3) sum3 = multiplyAdd<f32>(v128.load(factors, 16 * n + 48), trace, sum3);
    }
  }
  for (let j = 0; j < unrolled(n); j++) v128.store(slot(0), j == 0 ? sum0 : j == 1 ? sum1 : j == 2 ? sum2 : sum3, 16 * j);
  return hasOthers;
}

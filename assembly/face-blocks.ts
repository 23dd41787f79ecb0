// The blocks at a hanging face: u vᵀ across the face, times a matrix along each of its sides. Only the trace on the
// face, `planes` padded lines in slots 2 and 3, goes through those matrices.
import { N0, unrolled } from './constants';
import { Kind, Term } from './operator';
import { slot } from './scratch';
import { laneSum, multiplyAdd } from './simd';
import { contract, contractAcrossLines } from './tensor-blocks';

/** sum += scale · block · x. The term holds u and v as a rank-one term does. */
@inline export function addFace<T, N>(term: Term, scale: v128, x: usize, planes: i32, sum: usize): void {
  const n = <i32>offsetof<N>(), size = <i32>sizeof<T>(), line = n * size, vectors = (line + 15) >> 4, pitch = vectors << 4;
  const factors = term.x, alongX = term.kind == Kind.FaceX, traces = slot(2), extent = <usize>(planes * pitch);
  // In lines: from one layer of the element to the next, and from one line of the trace to the next.
  const step = term.kind == Kind.FaceY ? 1 : n, advance = term.kind == Kind.FaceZ ? 1 : n;
  let at: usize = 0;
  do {
    if (alongX) {
      for (let j = 0; j < unrolled(n); j++) {
        let trace = v128.mul<T>(v128.load(factors), v128.load(x, j * line));
        for (let c: usize = 16; c < <usize>pitch; c += 16) trace = multiplyAdd<T>(v128.load(factors + c), v128.load(x + c, j * line), trace);
        v128.store_lane<T>(traces + at, v128.mul<T>(scale, laneSum<T>(trace)), 0, j * size);
      }
    } else {
      let c: usize = 0;
      do {
        let trace = v128.mul<T>(v128.load(factors), v128.load(x + c));
        for (let j = 0; j < unrolled(n - 1); j++) trace = multiplyAdd<T>(v128.load(factors, 16 * j + 16), v128.load(x + c + (j + 1) * step * line), trace);
        v128.store(traces + at + c, v128.mul<T>(scale, trace));
      } while (vectors > 1 && (c += 16) < <usize>pitch);
    }
    contract<T, N, N0>(term.y, traces + at, size, slot(3) + at, 16);
    x += advance * line;
  } while ((at += pitch) < extent);

  if (term.z) contractAcrossLines<T, N>(term.z, slot(3), pitch, 1, 1, traces);
  let moved = term.z ? traces : slot(3);
  const end = moved + extent;
  do {
    let c: usize = 0;
    do {
      if (alongX) {
        const u = v128.load(factors + c, pitch);
        for (let j = 0; j < unrolled(n); j++) {
          v128.store(sum + c, multiplyAdd<T>(u, v128.load_splat<T>(moved, j * size), v128.load(sum + c, j * pitch)), j * pitch);
        }
      } else {
        const trace = v128.load(moved + c);
        for (let j = 0; j < unrolled(n); j++) {
          const to = sum + c + j * step * pitch;
          v128.store(to, multiplyAdd<T>(v128.load(factors, 16 * (n + j)), trace, v128.load(to)));
        }
      }
    } while (vectors > 1 && (c += 16) < <usize>pitch);
    sum += advance * pitch;
  } while ((moved += pitch) < end);
}

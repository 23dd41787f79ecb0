// The commonest row: a diagonal block that is diagonal, and a rank-one block to either side on each axis.
// Its terms are the lower ones by axis, the upper ones by axis, and the diagonal. The neighbours along x are adjacent.
// A run of such rows takes one pass each, with all their factors gathered where one register finds them.
import { N1, N2, N3, unrolled } from './constants';
import { Term, TERM_BYTES } from './operator';
import { slot, SLOT_BYTES } from './scratch';
import { laneSum, multiplyAdd, storeLeading } from './simd';

/** Bytes from the factors of one side to those of the next: v, and half-way u times the term's scale. */
const SIDE = 288;
const U = SIDE / 2;
const WEST = 0, EAST = SIDE, SOUTH = 2 * SIDE, NORTH = 3 * SIDE, BELOW = 4 * SIDE, ABOVE = 5 * SIDE;
/** Then follow the traces of the neighbours along y, and along z. */
const TRACES_Y = 6 * SIDE, TRACES_Z = 7 * SIDE;

@inline function termOf(terms: usize, dimension: i32, axis: i32, upper: i32): Term {
  return changetype<Term>(terms + <usize>(axis + upper * dimension) * TERM_BYTES);
}

/** target = scale · table + offset, or the offset alone without a table. */
function copyScaled<T>(table: usize, scale: f64, offset: f64, bytes: usize, target: usize): void {
  const scales = v128.splat<T>(<T>scale), offsets = v128.splat<T>(<T>offset);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, table ? multiplyAdd<T>(scales, v128.load(table + at), offsets) : offsets);
  }
}

/**
 * Prepares target = P ⊙ (source + sign · (the blocks off the diagonal) x) + Q ⊙ x, with P in slot 1 and Q in slot 2.
 * For a sweep, `diagonal` is the inverse.
 */
export function gatherStar<T>(terms: usize, n: i32, dimension: i32, sign: f64, diagonal: Term, isSweep: bool, weight: f64): void {
  const pitch = (<usize>n * sizeof<T>() + 15) & ~15, bytes = pitch * <usize>(dimension == 3 ? n * n : n);
  for (let side = 0; side < 2 * dimension; side++) {
    const term = termOf(terms, dimension, side >> 1, side & 1), half = side < 2 ? pitch : <usize>n << 4;
    copyScaled<T>(term.x, 1, 0, half, slot(0) + side * SIDE);
    copyScaled<T>(term.x + half, sign * term.scale, 0, half, slot(0) + side * SIDE + U);
  }
  copyScaled<T>(diagonal.x, (isSweep ? weight : sign) * diagonal.scale, 0, bytes, slot(isSweep ? 1 : 2));
  copyScaled<T>(0, 0, isSweep ? 1 - weight : 1, bytes, slot(isSweep ? 2 : 1));
}

/** vᵀ x along y (Axis = N1) or z (N2), as one padded line for the lower neighbour and one for the upper. */
@inline function traceAcrossLines<T, N, Axis>(factors: usize, lower: usize, upper: usize, traces: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const alongY = offsetof<Axis>() == 1, step = alongY ? line : n * line;
  const end = traces + pitch;
  do {
    for (let side = 0; side < unrolled(2); side++) {
      const v = (alongY ? SOUTH : BELOW) + side * SIDE;
      const x = side == 0 ? lower : upper;
      let sum = v128.mul<T>(v128.load(factors, v), v128.load(x));
      for (let j = 0; j < unrolled(n - 1); j++) {
        sum = multiplyAdd<T>(v128.load(factors, v + 16 * j + 16), v128.load(x, (j + 1) * step), sum);
      }
      v128.store(traces, sum, alongY ? TRACES_Y + side * pitch : TRACES_Z + side * n * pitch);
    }
    lower += 16;
    upper += 16;
  } while (vectors > 1 && (traces += 16) < end);
}

function applyStarRows<T, N, D>(terms: usize, count: i32, direction: i32, x: usize, source: usize, sourceStep: i32, target: usize): void {
  const n = <i32>offsetof<N>(), line = n * sizeof<T>(), vectors = (line + 15) >> 4, pitch = vectors << 4;
  const dimension = <i32>offsetof<D>(), planes = dimension == 3 ? n : 1, bytes = planes * n * line;
  // Short lines are unrolled, a plane at a time.
  const lines = vectors == 1 ? n : 1;
  const factors = slot(0);
  const south = termOf(terms, dimension, 1, 0).offset * bytes, north = termOf(terms, dimension, 1, 1).offset * bytes;
  const below = dimension == 3 ? termOf(terms, 3, 2, 0).offset * bytes : 0, above = dimension == 3 ? termOf(terms, 3, 2, 1).offset * bytes : 0;
  const advance = (direction - 1) * bytes, sourceAdvance = (sourceStep - 1) * bytes;
  do {
    for (let j = 0; dimension == 3 && j < n; j++) {
      traceAcrossLines<T, N, N2>(factors, x + below + j * line, x + above + j * line, factors + j * pitch);
    }
    let tables = factors, plane = factors;
    do {
      traceAcrossLines<T, N, N1>(factors, x + south, x + north, factors);
      let shares = factors, tracesZ = factors;
      do {
        const west = x - bytes;
        for (let j = 0; j < unrolled(lines); j++) {
          let westTrace = f32x4.splat(0), eastTrace = westTrace;
          for (let side = 0; side < unrolled(2); side++) {
            let trace = westTrace;
            for (let c = 0; c < unrolled(vectors); c++) {
              // One of the two was just stored. A load that spans several stores would wait for them to reach the cache.
              const at = 2 * side * bytes + j * line + 16 * c, left = line - 16 * c;
              let values = left >= 16 ? v128.load(west, at) : left == 4 ? v128.load32_zero(west, at) : v128.load64_zero(west, at);
              if (left == 12) values = v128.load32_lane(west, values, 2, at + 8);
              const v = v128.load(factors, WEST + side * SIDE + 16 * c);
              trace = c == 0 ? v128.mul<T>(v, values) : multiplyAdd<T>(v, values, trace);
            }
            if (side == 0) westTrace = laneSum<T>(trace);
            else eastTrace = laneSum<T>(trace);
          }
          const southShare = v128.load(shares, SOUTH + U + 16 * j), northShare = v128.load(shares, NORTH + U + 16 * j);
          for (let c = 0; c < unrolled(vectors); c++) {
            const packed = j * line + 16 * c, padded = j * pitch + 16 * c;
            let sum = multiplyAdd<T>(southShare, v128.load(factors, TRACES_Y + 16 * c), v128.load(source, packed));
            sum = multiplyAdd<T>(northShare, v128.load(factors, TRACES_Y + pitch + 16 * c), sum);
            if (dimension == 3) {
              sum = multiplyAdd<T>(v128.load(plane, BELOW + U), v128.load(tracesZ, TRACES_Z + padded), sum);
              sum = multiplyAdd<T>(v128.load(plane, ABOVE + U), v128.load(tracesZ, TRACES_Z + n * pitch + padded), sum);
            }
            const alongX = multiplyAdd<T>(
              eastTrace, v128.load(factors, EAST + U + 16 * c), v128.mul<T>(westTrace, v128.load(factors, WEST + U + 16 * c)),
            );
            const old = line - 16 * c > 8 ? v128.load(west, bytes + packed) : v128.load64_zero(west, bytes + packed);
            const own = v128.mul<T>(v128.load(tables, 2 * SLOT_BYTES + padded), old);
            storeLeading(target + packed, multiplyAdd<T>(v128.load(tables, SLOT_BYTES + padded), v128.add<T>(sum, alongX), own), line - 16 * c);
          }
        }
        x += lines * line;
        source += lines * line;
        target += lines * line;
        tables += lines * pitch;
        tracesZ += lines * pitch;
      } while (lines < n && (shares += 16) < factors + 16 * n);
    } while (dimension == 3 && (plane += 16) < factors + 16 * n);
    x += advance;
    source += sourceAdvance;
    target += advance;
  } while (--count > 0);
}

/** Applies what `gatherStar` prepared to `count` rows, from those at x, `source` and `target` on. Steps are ±1, or 0. */
@inline export function applyStar<T, N>(terms: usize, dimension: i32, count: i32, direction: i32, x: usize, source: usize, sourceStep: i32, target: usize): void {
  if (dimension == 2) applyStarRows<T, N, N2>(terms, count, direction, x, source, sourceStep, target);
  else applyStarRows<T, N, N3>(terms, count, direction, x, source, sourceStep, target);
}

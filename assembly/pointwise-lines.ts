// Σ Gᵀ M_μ G + T along one axis of a cell, in the basis of its Gauss points. M_μ is diagonal there, so each line of
// points is a 1D problem of its own. With l and r for the values of the basis at the lower and the upper end:
//   below = l·u − r·u₋ and above = l·u₊ − r·u    are the jumps to the neighbours' lines,
//   f = μ ⊙ (F u + l below)                       is the flux, and f₊ that of the upper neighbour,
//   A u = c Gᵀ f + τ₋ below l − (c l·f₊ + τ₊ above) r.
// Along x (Axis = N0) a line fills SIMD vectors. Along y and z (N1, N2) several lines go side by side.
import { unrolled } from './constants';
import { slot } from './scratch';
import { laneSum, multiplyAdd } from './simd';

/** The tables of one kind of line, in order. Each takes the room of n² vectors. */
export const enum Table {
  Forward,
  Backward,
  NextForward,
  ToModes,
  FromModes,
  AtLower,
  AtUpper,
  Eigenvalues,
}

@inline function input<T, Axis>(address: usize): v128 {
  return offsetof<Axis>() ? v128.load(address) : v128.load_splat<T>(address);
}

@inline function rowTimes<T, N>(row: usize, x0: v128, x1: v128, x2: v128, x3: v128, x4: v128, x5: v128, x6: v128, x7: v128, x8: v128): v128 {
  const n = <i32>offsetof<N>();
  let even = v128.mul<T>(x0, v128.load(row)), odd = v128.mul<T>(x1, v128.load(row, 16));
  if (n > 2) even = multiplyAdd<T>(x2, v128.load(row, 32), even);
  if (n > 3) odd = multiplyAdd<T>(x3, v128.load(row, 48), odd);
  if (n > 4) even = multiplyAdd<T>(x4, v128.load(row, 64), even);
  if (n > 5) odd = multiplyAdd<T>(x5, v128.load(row, 80), odd);
  if (n > 6) even = multiplyAdd<T>(x6, v128.load(row, 96), even);
  if (n > 7) odd = multiplyAdd<T>(x7, v128.load(row, 112), odd);
  if (n > 8) even = multiplyAdd<T>(x8, v128.load(row, 128), even);
  return v128.add<T>(even, odd);
}

/** sum += A u on every line along the axis. The factors are c, τ₋ and τ₊, and `sum` is padded. */
export function addAxis<T, N, Axis>(
  tables: usize, own: usize, lower: usize, upper: usize, mu: usize, nextMu: usize,
  stiffness: T, lowerPenalty: T, upperPenalty: T, planes: i32, sum: usize,
): void {
  const n = <i32>offsetof<N>(), size = <i32>sizeof<T>(), line = n * size, vectors = (line + 15) >> 4, pitch = vectors << 4;
  const axis = <i32>offsetof<Axis>(), table = 16 * n * n, l = Table.AtLower * table, r = Table.AtUpper * table;
  // A line is `outputs` vectors, `step` bytes apart. A matrix takes it as n inputs, `inputStep` bytes apart.
  const outputs = axis == 0 ? vectors : n, step = axis == 0 ? 16 : axis == 1 ? line : n * line;
  const inputStep = axis == 0 ? size : step, sumStep = axis == 0 ? 16 : axis == 1 ? pitch : n * pitch;
  const fluxStep = axis == 0 ? size : 16, advance = axis == 1 ? n : 1, columns = axis == 0 ? 16 : pitch;
  const end = sum + <usize>(planes * (axis == 2 ? 1 : n) * pitch), flux = slot(1);
  const c = v128.splat<T>(stiffness), lowerTau = v128.splat<T>(lowerPenalty), upperTau = v128.splat<T>(upperPenalty);
  let start: usize = 0;
  do {
    let column: usize = 0;
    do {
      const at = start + column;
      let x = own + at, below = f32x4.splat(0), above = below, outflow = below;
      const previous = lower + at, next = upper + at;
      for (let i = 0; i < unrolled(outputs); i++) {
        const atLower = v128.load(tables, l + 16 * i), atUpper = v128.load(tables, r + 16 * i), u = v128.load(x, i * step);
        const down = v128.sub<T>(v128.mul<T>(atLower, u), v128.mul<T>(atUpper, v128.load(previous, i * step)));
        const up = v128.sub<T>(v128.mul<T>(atLower, v128.load(next, i * step)), v128.mul<T>(atUpper, u));
        below = i == 0 ? down : v128.add<T>(below, down);
        above = i == 0 ? up : v128.add<T>(above, up);
      }
      if (axis == 0) {
        below = laneSum<T>(below);
        above = laneSum<T>(above);
      }
      // The three products: this cell's flux, the next cell's, and Gᵀ of the first.
      for (let stage = 0; stage < unrolled(3); stage++) {
        const stride = stage == 2 ? fluxStep : inputStep;
        if (stage > 0) x = stage == 1 ? next : flux;
        const x0 = input<T, Axis>(x), x1 = input<T, Axis>(x + stride);
        const x2 = n > 2 ? input<T, Axis>(x + 2 * stride) : x0, x3 = n > 3 ? input<T, Axis>(x + 3 * stride) : x0;
        const x4 = n > 4 ? input<T, Axis>(x + 4 * stride) : x0, x5 = n > 5 ? input<T, Axis>(x + 5 * stride) : x0;
        const x6 = n > 6 ? input<T, Axis>(x + 6 * stride) : x0, x7 = n > 7 ? input<T, Axis>(x + 7 * stride) : x0;
        const x8 = n > 8 ? input<T, Axis>(x + 8 * stride) : x0;
        let row = tables + (stage == 0 ? Table.Forward : stage == 1 ? Table.NextForward : Table.Backward) * table;
        let point = stage == 0 ? mu + at : stage == 1 ? nextMu + at : sum + column, output: usize = 0;
        if (stage == 2) {
          below = v128.mul<T>(lowerTau, below);
          above = multiplyAdd<T>(c, axis == 0 ? laneSum<T>(outflow) : outflow, v128.mul<T>(upperTau, above));
        }
        do {
          const product = rowTimes<T, N>(row, x0, x1, x2, x3, x4, x5, x6, x7, x8), atLower = v128.load(tables + output, l);
          if (stage == 0) v128.store(flux + output, v128.mul<T>(v128.load(point), multiplyAdd<T>(atLower, below, product)));
          else if (stage == 1) outflow = multiplyAdd<T>(v128.mul<T>(atLower, v128.load(point)), multiplyAdd<T>(atLower, above, product), outflow);
          else {
            const kept = v128.sub<T>(v128.load(point), v128.mul<T>(v128.load(tables + output, r), above));
            v128.store(point, multiplyAdd<T>(c, product, multiplyAdd<T>(atLower, below, kept)));
          }
          row += 16 * n;
          point += stage == 2 ? sumStep : step;
        } while (outputs > 1 && (output += 16) < <usize>(16 * outputs));
      }
    } while (columns > 16 && (column += 16) < <usize>columns);
    start += advance * line;
  } while ((sum += advance * pitch) < end);
}

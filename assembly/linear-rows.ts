// Products and Gauss–Seidel sweeps on the blocks of linear-cells.ts.
// Slot 0 holds the lower neighbours' traces, 1 what the upper neighbours send back, and 2 the defect.
import { N2, N3, unrolled } from './constants';
import { LinearBlocks, nodeOf } from './linear-cells';
import { BACKWARD, MULTIPLY } from './operator';
import { slot, zeros } from './scratch';
import { wordAt } from './setup/list';
import { laneSum, multiplyAdd } from './simd';

function linearRows<T, D>(begin: i32, end: i32, blocks: LinearBlocks, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const dimension = <i32>offsetof<D>(), n = 1 << dimension, half = n >> 1, size = <i32>sizeof<T>();
  const bytes = n * size, vectors = bytes >> 4, coupling = half * bytes;
  const below = slot(0), above = slot(1), defect = slot(2), traces = blocks.traces;
  const r0 = v128.load_splat<T>(traces), r1 = v128.load_splat<T>(traces, size);
  const isSweep = task != MULTIPLY, direction = isSweep && task & BACKWARD ? -1 : 1;
  // A sweep takes keep · x + factor · D⁻¹ (b − the neighbours' part), and a product b + factor · (that part + D x).
  const weight = v128.splat<T>(<T>factor), sign = v128.splat<T>(<T>(isSweep ? -1 : factor));
  const keep = v128.splat<T>(<T>(isSweep ? 1 - factor : 1)), centres = isSweep ? blocks.inverses : blocks.diagonals;
  for (let cell = direction < 0 ? end - 1 : begin; cell >= begin && cell < end; cell += direction) {
    const at = <usize>cell * bytes, own = blocks.couplings + at * (dimension * half);
    for (let axis = 0; axis < unrolled(dimension); axis++) {
      const lower = wordAt(blocks.neighbours, 2 * (dimension * cell + axis)), upper = wordAt(blocks.neighbours, 2 * (dimension * cell + axis) + 1);
      const previous = lower < 0 ? zeros() : x + <usize>lower * bytes, next = upper < 0 ? zeros() : x + <usize>upper * bytes;
      const back = upper < 0 ? zeros() : blocks.couplings + <usize>(dimension * upper + axis) * coupling;
      for (let j = 0; j < unrolled(half); j++) {
        const first = v128.mul<T>(r0, v128.load_splat<T>(previous + size * nodeOf(axis, j, 0)));
        v128.store(below, multiplyAdd<T>(r1, v128.load_splat<T>(previous + size * nodeOf(axis, j, 1)), first), 16 * (axis * half + j));
        let sum = v128.mul<T>(v128.load(back, j * bytes), v128.load(next));
        for (let v = 0; v < unrolled(vectors - 1); v++) sum = multiplyAdd<T>(v128.load(back, j * bytes + 16 * v + 16), v128.load(next, 16 * v + 16), sum);
        v128.store(above, laneSum<T>(sum), 16 * (axis * half + j));
      }
    }
    const source = b ? b + at : zeros();
    for (let v = 0; v < unrolled(vectors); v++) {
      let sum = f32x4.splat(0);
      // Along x last, since in a sweep it waits for the cell before.
      for (let last = 0; last < unrolled(dimension); last++) {
        const axis = dimension - 1 - last;
        let part = f32x4.splat(0);
        for (let j = 0; j < unrolled(half); j++) {
          const column = axis * half + j, w = v128.load(own, column * bytes + 16 * v), trace = v128.load(below, 16 * column);
          part = j == 0 ? v128.mul<T>(w, trace) : multiplyAdd<T>(w, trace, part);
          if ((size * nodeOf(axis, j, 0)) >> 4 == v || (size * nodeOf(axis, j, 1)) >> 4 == v) {
            part = multiplyAdd<T>(v128.load(traces, column * bytes + 16 * v), v128.load(above, 16 * column), part);
          }
        }
        sum = last == 0 ? part : v128.add<T>(sum, part);
      }
      v128.store(defect, multiplyAdd<T>(sign, sum, v128.load(source, 16 * v)), 16 * v);
    }
    const input = isSweep ? defect : x + at, kept = isSweep ? x + at : defect, centre = centres + at * n;
    for (let v = 0; v < unrolled(vectors); v++) {
      let even = v128.mul<T>(v128.load(centre, 16 * v), v128.load_splat<T>(input));
      let odd = v128.mul<T>(v128.load(centre, bytes + 16 * v), v128.load_splat<T>(input, size));
      for (let pair = 0; pair < unrolled(half - 1); pair++) {
        const j = 2 * pair + 2;
        even = multiplyAdd<T>(v128.load(centre, j * bytes + 16 * v), v128.load_splat<T>(input, j * size), even);
        odd = multiplyAdd<T>(v128.load(centre, (j + 1) * bytes + 16 * v), v128.load_splat<T>(input, (j + 1) * size), odd);
      }
      v128.store(target + at, multiplyAdd<T>(weight, v128.add<T>(even, odd), v128.mul<T>(keep, v128.load(kept, 16 * v))), 16 * v);
    }
  }
}

/** One sweep over the cells [begin, end) if `task` holds its flags, or else their product. */
export function runLinear(begin: i32, end: i32, address: usize, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const blocks = changetype<LinearBlocks>(address);
  if (blocks.bytesPerValue == 4) {
    if (blocks.dimension == 2) linearRows<f32, N2>(begin, end, blocks, factor, task, x, b, target);
    else linearRows<f32, N3>(begin, end, blocks, factor, task, x, b, target);
  } else if (blocks.dimension == 2) linearRows<f64, N2>(begin, end, blocks, factor, task, x, b, target);
  else linearRows<f64, N3>(begin, end, blocks, factor, task, x, b, target);
}

/** target = source + sign · A x, on the cells [begin, end). `source` may be absent, or the target itself. */
export function multiplyLinear(begin: i32, end: i32, blocks: usize, sign: f64, x: usize, source: usize, target: usize): void {
  runLinear(begin, end, blocks, sign, MULTIPLY, x, source, target);
}

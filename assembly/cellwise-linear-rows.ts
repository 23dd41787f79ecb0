// The rows of cellwise-cells.ts at degree 1, where l = (1, −√3), r = (1, √3) and D u = (2√3 u₁, 0).
// The lines along an axis go side by side: one vector holds their means, and one their slopes. Slot 0 holds the defect,
// and slot 1 the constants √3, 2√3 and −2: an engine would build each anew from integers wherever it is used.
import { CellLine, CellwiseCells, Lifts, lineAt, valueIn } from './cellwise-cells';
import { N0, N1, N2, unrolled } from './constants';
import { BACKWARD, MULTIPLY } from './operator';
import { slot, zeros } from './scratch';
import { multiplyAdd } from './simd';

const ROOT_3 = 1.7320508075688772;

/** Mode 0 or 1 along an axis, of a group of lines. `stride` is the bytes from a mean to its slope, and `bytes` those of a cell. */
@inline function modeOf(at: usize, mode: i32, stride: i32, bytes: i32): v128 {
  if (stride >= 16) return v128.load(at + mode * stride);
  const a = v128.load(at), b = bytes > 16 ? v128.load(at, 16) : a;
  if (stride == 8) return mode ? v128.shuffle<f64>(a, b, 1, 3) : v128.shuffle<f64>(a, b, 0, 2);
  return mode ? v128.shuffle<f32>(a, b, 1, 3, 5, 7) : v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

/** The way back, added to what is there. */
@inline function addModes<T>(at: usize, means: v128, slopes: v128, stride: i32, bytes: i32): void {
  const first = stride >= 16 ? means : stride == 8 ? v128.shuffle<f64>(means, slopes, 0, 2) : v128.shuffle<f32>(means, slopes, 0, 4, 1, 5);
  v128.store(at, v128.add<T>(v128.load(at), first));
  if (bytes == 16) return;
  const second = stride >= 16 ? slopes : stride == 8 ? v128.shuffle<f64>(means, slopes, 1, 3) : v128.shuffle<f32>(means, slopes, 2, 6, 3, 7);
  v128.store(at + max(stride, 16), v128.add<T>(v128.load(at + max(stride, 16)), second));
}

@inline function cellAt(x: usize, cell: i32, bytes: i32, none: usize): usize {
  return select(none, x + <usize>cell * bytes, cell < 0);
}

/** The jump from the cell at `lower` to that at `upper`. */
@inline function jump<T>(root: v128, lower: usize, upper: usize, stride: i32, bytes: i32): v128 {
  const slopes = v128.add<T>(modeOf(lower, 1, stride, bytes), modeOf(upper, 1, stride, bytes));
  return v128.sub<T>(v128.sub<T>(modeOf(upper, 0, stride, bytes), modeOf(lower, 0, stride, bytes)), v128.mul<T>(root, slopes));
}

/** Adds `sign` times an axis's part of a cell's row to the defect. */
@inline function addAxis<T, D, Axis>(lines: usize, cell: i32, x: usize, sign: v128, defect: usize, none: usize): void {
  const dimension = <i32>offsetof<D>(), axis = <i32>offsetof<Axis>(), bytes = <i32>sizeof<T>() << dimension, stride = <i32>sizeof<T>() << axis;
  const line = lineAt<T>(lines, dimension * cell + axis), lifts = line.kind;
  const lowerLine = lineAt<T>(lines, dimension * line.lower + axis), upperLine = lineAt<T>(lines, dimension * line.upper + axis);
  const own = x + <usize>cell * bytes, lower = cellAt(x, line.lower, bytes, none), upper = cellAt(x, line.upper, bytes, none);
  // Each c is read from where it is, or from zeros, since a branch on the flags could not be predicted.
  const c = valueIn<T>(line, 0), liftsLower = lifts & Lifts.Lower, liftsUpper = lifts & Lifts.Upper;
  const ownLower = select(c, none, liftsLower), ownUpper = select(c, none, liftsUpper);
  const atLower = v128.load_splat<T>(select(ownLower, valueIn<T>(lowerLine, 0), liftsLower | (line.lower >>> 31)));
  const atUpper = v128.load_splat<T>(select(ownUpper, valueIn<T>(upperLine, 0), liftsUpper | (line.upper >>> 31)));
  const root = v128.load(slot(1)), twice = v128.load(slot(1), 16);
  for (let group = 0; group < unrolled((bytes + 31) >> 5); group++) {
    const at = group * (stride == 32 ? 16 : 32);
    const below = jump<T>(root, lower + at, own + at, stride, bytes), above = jump<T>(root, own + at, upper + at, stride, bytes);
    let lowerSlope = v128.mul<T>(twice, modeOf(select(own, lower, liftsLower) + at, 1, stride, bytes));
    let upperSlope = v128.mul<T>(twice, modeOf(select(own, upper, liftsUpper) + at, 1, stride, bytes));
    if (lifts & Lifts.BothAtLower) {
      const other = liftsLower ? above : jump<T>(root, cellAt(x, lowerLine.lower, bytes, none) + at, lower + at, stride, bytes);
      lowerSlope = multiplyAdd<T>(v128.load(slot(1), 32), other, lowerSlope);
    }
    if (lifts & Lifts.BothAtUpper) {
      const other = liftsUpper ? below : jump<T>(root, upper + at, cellAt(x, upperLine.upper, bytes, none) + at, stride, bytes);
      upperSlope = multiplyAdd<T>(v128.load(slot(1), 32), other, upperSlope);
    }
    const lowerFlux = multiplyAdd<T>(v128.load_splat<T>(valueIn<T>(line, 1)), below, v128.mul<T>(atLower, lowerSlope));
    const upperFlux = multiplyAdd<T>(v128.load_splat<T>(valueIn<T>(line, 2)), above, v128.mul<T>(atUpper, upperSlope));
    let mean = v128.mul<T>(v128.load_splat<T>(c), v128.mul<T>(twice, modeOf(own + at, 1, stride, bytes)));
    mean = multiplyAdd<T>(v128.load_splat<T>(ownLower), below, multiplyAdd<T>(v128.load_splat<T>(ownUpper), above, mean));
    const slopes = v128.mul<T>(v128.mul<T>(sign, root), v128.sub<T>(v128.add<T>(mean, mean), v128.add<T>(lowerFlux, upperFlux)));
    addModes<T>(defect + at, v128.mul<T>(sign, v128.sub<T>(lowerFlux, upperFlux)), slopes, stride, bytes);
  }
}

/** Vector `index` of a cell, with the two modes along an axis exchanged. */
@inline function exchanged(index: i32, stride: i32, v0: v128, v1: v128, v2: v128, v3: v128): v128 {
  const other = index ^ (stride >> 4), v = other == 0 ? v0 : other == 1 ? v1 : other == 2 ? v2 : v3;
  return stride >= 16 ? v : stride == 8 ? v128.shuffle<f64>(v, v, 1, 0) : v128.shuffle<f32>(v, v, 1, 0, 3, 2);
}

/** The table of a rotation's sines (1) or of the eigenvalues (2), for vector `index`. Each has a vector for mode 0 and one for mode 1. */
@inline function entriesFor(line: CellLine, table: i32, index: i32, stride: i32): v128 {
  return v128.load(line.tables + 32 * table + (index & (stride >> 4) ? 16 : 0));
}

/** x += weight · D⁻¹ defect. Along each axis a rotation makes the cell's block D diagonal. */
@inline function relaxCell<T, D>(cells: CellwiseCells, cell: i32, weight: v128, defect: usize, x: usize): void {
  const dimension = <i32>offsetof<D>(), size = <i32>sizeof<T>(), vectors = size << dimension >> 4;
  let v0 = v128.load(defect), v1 = vectors > 1 ? v128.load(defect, 16) : v0;
  let v2 = vectors > 2 ? v128.load(defect, 32) : v0, v3 = vectors > 2 ? v128.load(defect, 48) : v0;
  for (let stage = 0; stage < unrolled(2 * dimension + 1); stage++) {
    const axis = stage % (dimension + 1), line = lineAt<T>(cells.lines, dimension * cell + axis);
    const w0 = v0, w1 = v1, w2 = v2, w3 = v3;
    for (let index = 0; index < unrolled(vectors); index++) {
      let v = index == 0 ? w0 : index == 1 ? w1 : index == 2 ? w2 : w3;
      if (stage == dimension) {
        let eigenvalue = cells.reactions ? v128.load_splat<T>(cells.reactions + <usize>cell * size) : f32x4.splat(0);
        for (let k = 0; k < unrolled(dimension); k++) {
          const along = lineAt<T>(cells.lines, dimension * cell + k);
          eigenvalue = multiplyAdd<T>(v128.load_splat<T>(valueIn<T>(along, 0)), entriesFor(along, 2, index, size << k), eigenvalue);
        }
        v = v128.mul<T>(v, v128.div<T>(weight, eigenvalue));
      } else {
        const kept = v128.mul<T>(v128.load(line.tables), v);
        const turned = v128.mul<T>(entriesFor(line, 1, index, size << axis), exchanged(index, size << axis, w0, w1, w2, w3));
        v = stage < dimension ? v128.add<T>(kept, turned) : v128.sub<T>(kept, turned);
      }
      if (stage == 2 * dimension) v128.store(x, v128.add<T>(v128.load(x, 16 * index), v), 16 * index);
      else if (index == 0) v0 = v;
      else if (index == 1) v1 = v;
      else if (index == 2) v2 = v;
      else v3 = v;
    }
  }
}

export function linearCellRows<T, D>(begin: i32, end: i32, cells: CellwiseCells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const bytes = sizeof<T>() << offsetof<D>(), vectors = <i32>bytes >> 4, lines = cells.lines, reactions = cells.reactions, none = zeros();
  const isSweep = task != MULTIPLY, direction = isSweep && task & BACKWARD ? -1 : 1;
  const weight = v128.splat<T>(<T>factor), sign = v128.splat<T>(<T>(isSweep ? -1 : factor));
  v128.store(slot(1), v128.splat<T>(<T>ROOT_3));
  v128.store(slot(1), v128.splat<T>(<T>(2 * ROOT_3)), 16);
  v128.store(slot(1), v128.splat<T>(-2), 32);
  for (let cell = direction < 0 ? end - 1 : begin; cell >= begin && cell < end; cell += direction) {
    const at = <usize>cell * bytes, source = b ? b + at : none, defect = isSweep ? slot(0) : target + at;
    for (let v = 0; v < unrolled(vectors); v++) v128.store(defect, v128.load(source, 16 * v), 16 * v);
    if (reactions) {
      const reaction = v128.mul<T>(sign, v128.load_splat<T>(reactions + <usize>cell * sizeof<T>()));
      for (let v = 0; v < unrolled(vectors); v++) v128.store(defect, multiplyAdd<T>(reaction, v128.load(x + at, 16 * v), v128.load(defect, 16 * v)), 16 * v);
    }
    if (offsetof<D>() == 3) addAxis<T, D, N2>(lines, cell, x, sign, defect, none);
    addAxis<T, D, N1>(lines, cell, x, sign, defect, none);
    // Last, since in a sweep it waits for the cell before.
    addAxis<T, D, N0>(lines, cell, x, sign, defect, none);
    if (isSweep) relaxCell<T, D>(cells, cell, weight, defect, x + at);
  }
}

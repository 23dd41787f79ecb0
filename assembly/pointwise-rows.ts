// Products and Gauss–Seidel sweeps from μ and σ at Gauss points. The smoother takes S D S for a diagonal block, where
// D is that of a constant μ, which fast diagonalisation inverts, and the diagonal S makes the two diagonals agree.
// Slot 0 holds the padded sum, 1 a line's flux, 2 and 3 Kronecker products, and 4 their Term.
import { N0, N1, N2, N3, N4, N5, N6, N7, N8, N9, unrolled } from './constants';
import { BACKWARD, Term } from './operator';
import { Cells, integerAt, isOwnRow, realAt } from './pointwise-cells';
import { addAxis, Table } from './pointwise-lines';
import { slot, zeros } from './scratch';
import { multiplyAdd } from './simd';
import { applyDiagonal, applyKronecker, pad, relaxLines, unpad } from './tensor-blocks';

@inline function tableOf<N>(cells: Cells, cell: i32, axis: i32, table: Table): usize {
  const n = offsetof<N>(), kind = <usize>integerAt(cells.kinds, cell * cells.dimension + axis);
  return cells.tables + (kind * (Table.Eigenvalues + 1) + <usize>table) * 16 * n * n;
}

/** Without `x`, the neighbours count as zero. */
@inline function addAlong<T, N, Axis>(cells: Cells, cell: i32, factor: f64, own: usize, x: usize, planes: i32): void {
  const n = offsetof<N>(), axis = <i32>offsetof<Axis>(), bytes = <usize>planes * n * n * sizeof<T>();
  const at = cell * cells.dimension + axis, lower = integerAt(cells.neighbours, 2 * at), upper = integerAt(cells.neighbours, 2 * at + 1);
  addAxis<T, N, Axis>(
    tableOf<N>(cells, cell, axis, Table.Forward), own,
    x && lower >= 0 ? x + <usize>lower * bytes : zeros(), x && upper >= 0 ? x + <usize>upper * bytes : zeros(),
    cells.mu + <usize>cell * bytes, upper >= 0 ? cells.mu + <usize>upper * bytes : zeros(),
    <T>(factor * cells.muUnit * realAt(cells.stiffness, at)),
    <T>(factor * realAt(cells.penalties, 2 * at)), <T>(factor * realAt(cells.penalties, 2 * at + 1)), planes, slot(0),
  );
}

/** slot 0 = source + sign · (the cell's row) x, with `own` for the cell's part of x. */
function sumRow<T, N>(cells: Cells, cell: i32, sign: f64, own: usize, x: usize, source: usize, planes: i32): void {
  const n = offsetof<N>(), line = n * sizeof<T>(), factor = sign * cells.scale;
  pad<T, N>(source, planes, slot(0));
  if (cells.sigma) {
    pad<T, N>(cells.sigma + <usize>(cell * planes) * n * line, planes, slot(2));
    const weight = v128.splat<T>(<T>(factor * cells.sigmaUnit * realAt(cells.volumes, cell)));
    applyDiagonal<T, N, N1>(slot(2), weight, own, line, planes, slot(0));
  }
  addAlong<T, N, N0>(cells, cell, factor, own, x, planes);
  addAlong<T, N, N1>(cells, cell, factor, own, x, planes);
  if (planes > 1) addAlong<T, N, N2>(cells, cell, factor, own, x, planes);
}

function changeBasis<T, N>(cells: Cells, cell: i32, table: Table, x: usize, planes: i32): usize {
  const term = changetype<Term>(slot(4));
  term.x = tableOf<N>(cells, cell, 0, table);
  term.y = tableOf<N>(cells, cell, 1, table);
  term.z = planes > 1 ? tableOf<N>(cells, cell, 2, table) : 0;
  return applyKronecker<T, N>(term, x, (offsetof<N>() * sizeof<T>() + 15) & ~15, planes);
}

/** Divides the modes by the eigenvalues of D, which are in units of c along x. */
@inline function divideModes<T, N>(cells: Cells, cell: i32, modes: usize, planes: i32): void {
  const n = <i32>offsetof<N>(), vectors = (n * sizeof<T>() + 15) >> 4, at = cell * cells.dimension, unit = 1 / realAt(cells.stiffness, at);
  const alongX = tableOf<N>(cells, cell, 0, Table.Eigenvalues), alongY = tableOf<N>(cells, cell, 1, Table.Eigenvalues);
  const shift = v128.splat<T>(<T>(unit * realAt(cells.shifts, cell))), weightY = v128.splat<T>(<T>(unit * realAt(cells.stiffness, at + 1)));
  const alongZ = planes > 1 ? tableOf<N>(cells, cell, 2, Table.Eigenvalues) : zeros();
  const weightZ = v128.splat<T>(planes > 1 ? <T>(unit * realAt(cells.stiffness, at + 2)) : 0);
  for (let k = 0; k < planes; k++) {
    const ofPlane = multiplyAdd<T>(weightZ, v128.load(alongZ + 16 * k), shift);
    for (let j = 0; j < n; j++, modes += 16 * vectors) {
      const ofLine = multiplyAdd<T>(weightY, v128.load(alongY + 16 * j), ofPlane);
      for (let c = 0; c < unrolled(vectors); c++) {
        v128.store(modes, v128.div<T>(v128.load(modes, 16 * c), v128.add<T>(ofLine, v128.load(alongX, 16 * c))), 16 * c);
      }
    }
  }
}

/** target = keep · old + weight · (S D S)⁻¹ slot 0 */
function relaxCell<T, N>(cells: Cells, cell: i32, weight: f64, keep: f64, old: usize, planes: i32, target: usize): void {
  const n = offsetof<N>(), line = n * sizeof<T>(), scaling = cells.scaling + <usize>(cell * planes) * n * line;
  applyDiagonal<T, N, N0>(slot(0), v128.splat<T>(1), scaling, line, planes, slot(0));
  const modes = changeBasis<T, N>(cells, cell, Table.ToModes, slot(0), planes);
  divideModes<T, N>(cells, cell, modes, planes);
  const result = changeBasis<T, N>(cells, cell, Table.FromModes, modes, planes);
  pad<T, N>(scaling, planes, slot(0));
  relaxLines<T, N, N1>(slot(0), <T>weight, result, <T>keep, old, planes, target);
}

const POWER_STEPS = 5;
/** Most eigenvalues of (S D S)⁻¹ A are near 1, so the power method finds the outliers faster with this taken off. */
const POWER_SHIFT = 0.75;

function dot<T>(x: usize, y: usize, bytes: usize): f64 {
  let sum: f64 = 0;
  for (let at: usize = 0; at < bytes; at += sizeof<T>()) sum += <f64>load<T>(x + at) * <f64>load<T>(y + at);
  return sum;
}

/** Shrinks S⁻¹ until no eigenvalue of (S D S)⁻¹ A, on the cell's own block, is above `most`. `v` is room for two cells. */
function dampCell<T, N>(cells: Cells, cell: i32, most: f64, v: usize, planes: i32): void {
  const n = offsetof<N>(), bytes = <usize>planes * n * n * sizeof<T>(), image = v + bytes, scaling = cells.scaling + <usize>cell * bytes;
  let seed: u32 = 1;
  for (let at: usize = 0; at < bytes; at += sizeof<T>()) store<T>(v + at, <T>(0.5 + <f64>(<i32>(seed = seed * 1664525 + 1013904223)) / 2147483648.0));
  let energy: f64 = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    sumRow<T, N>(cells, cell, 1, v, 0, 0, planes);
    if (step == POWER_STEPS - 1) {
      unpad<T, N>(slot(0), planes, image);
      energy = dot<T>(v, image, bytes);
    }
    relaxCell<T, N>(cells, cell, 1, step == POWER_STEPS - 1 ? 0 : -POWER_SHIFT, v, planes, v);
  }
  const largest = dot<T>(v, image, bytes) / energy;
  if (largest <= most) return;
  // An estimate that overflowed stands for a block that the smoother had better leave alone.
  const factor = <T>(isFinite(largest) ? sqrt(most / largest) : 0);
  for (let at: usize = 0; at < bytes; at += sizeof<T>()) store<T>(scaling + at, <T>(factor * load<T>(scaling + at)));
  memory.fill(v, 0, 2 * bytes);
}

export const MULTIPLY = -1, DAMP = -2;

function runCells<T, N>(begin: i32, end: i32, cells: Cells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const n = offsetof<N>(), planes = cells.dimension == 3 ? <i32>n : 1, bytes = <usize>planes * n * n * sizeof<T>();
  const direction = task >= 0 && task & BACKWARD ? -1 : 1;
  for (let cell = direction < 0 ? end - 1 : begin; cell >= begin && cell < end; cell += direction) {
    if (!isOwnRow(cells, cell)) continue;
    const at = <usize>cell * bytes;
    if (task == DAMP) {
      if (load<u8>(b + <usize>cell)) dampCell<T, N>(cells, cell, factor, target, planes);
      continue;
    }
    sumRow<T, N>(cells, cell, task == MULTIPLY ? factor : -1, x + at, x, b ? b + at : 0, planes);
    if (task == MULTIPLY) unpad<T, N>(slot(0), planes, target + at);
    else relaxCell<T, N>(cells, cell, factor, 1, x + at, planes, target + at);
  }
}

@inline function runPrecision<T>(begin: i32, end: i32, cells: Cells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const order = cells.order;
  if (order == 3) runCells<T, N3>(begin, end, cells, factor, task, x, b, target);
  else if (order == 4) runCells<T, N4>(begin, end, cells, factor, task, x, b, target);
  else if (order == 5) runCells<T, N5>(begin, end, cells, factor, task, x, b, target);
  else if (order == 6) runCells<T, N6>(begin, end, cells, factor, task, x, b, target);
  else if (order == 7) runCells<T, N7>(begin, end, cells, factor, task, x, b, target);
  else if (order == 8) runCells<T, N8>(begin, end, cells, factor, task, x, b, target);
  else runCells<T, N9>(begin, end, cells, factor, task, x, b, target);
}

/** One sweep over the cells [begin, end) if `task` holds its flags, or else that task. */
export function runPointwise(begin: i32, end: i32, address: usize, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const cells = changetype<Cells>(address);
  if (cells.bytesPerValue == 4) runPrecision<f32>(begin, end, cells, factor, task, x, b, target);
  else runPrecision<f64>(begin, end, cells, factor, task, x, b, target);
}

/** target = source + sign · A x, on the cells [begin, end). `source` may be absent, or the target itself. */
export function multiplyPointwise(begin: i32, end: i32, cells: usize, sign: f64, x: usize, source: usize, target: usize): void {
  runPointwise(begin, end, cells, sign, MULTIPLY, x, source, target);
}

// Products and Gauss–Seidel sweeps from μ and σ at Gauss points. For a cell's diagonal block the smoother takes D, that
// of the separable fit in src/backends/pointwise/separable-fit.ts, which fast diagonalisation inverts.
// Slot 0 holds the padded sum, 1 a line's flux, 2 and 3 Kronecker products, and 4 their Term.
import { N0, N1, N2, N3, N4, N5, N6, N7, N8, N9 } from './constants';
import { BACKWARD, MULTIPLY, Term } from './operator';
import { Cells, HANGING } from './pointwise-cells';
import { addHangingSide, standInBelow } from './pointwise-faces';
import { addAxis, Table } from './pointwise-lines';
import { slot, zeros } from './scratch';
import { wordAt } from './setup/list';
import { realAt } from './spans';
import { applyDiagonal, applyKronecker, divideModes, pad, relaxLines, unpad } from './tensor-blocks';

@inline function tableOf<N>(cells: Cells, cell: i32, axis: i32, table: Table): usize {
  const n = offsetof<N>(), kind = <usize>wordAt(cells.kinds, cell * cells.dimension + axis);
  return cells.tables + (kind * (Table.Eigenvalues + 1) + <usize>table) * 16 * n * n;
}

@inline function addAlong<T, N, Axis>(cells: Cells, cell: i32, factor: f64, x: usize, planes: i32): void {
  const n = offsetof<N>(), axis = <i32>offsetof<Axis>(), bytes = <usize>planes * n * n * sizeof<T>();
  const at = cell * cells.dimension + axis, lower = wordAt(cells.neighbours, 2 * at), upper = wordAt(cells.neighbours, 2 * at + 1);
  if (lower <= HANGING) addHangingSide<T>(cells, x, cell, 2 * axis, factor);
  if (upper <= HANGING) addHangingSide<T>(cells, x, cell, 2 * axis + 1, factor);
  const below = lower >= 0 ? x + <usize>lower * bytes : lower > HANGING ? zeros() : standInBelow<T>(cells, x, cell, axis);
  addAxis<T, N, Axis>(
    tableOf<N>(cells, cell, axis, Table.Forward), x + <usize>cell * bytes,
    below, upper >= 0 ? x + <usize>upper * bytes : zeros(),
    cells.mu + <usize>cell * bytes, upper >= 0 ? cells.mu + <usize>upper * bytes : zeros(),
    <T>(factor * cells.muUnit * realAt(cells.stiffness, at)),
    <T>(factor * realAt(cells.penalties, 2 * at)), <T>(factor * realAt(cells.penalties, 2 * at + 1)), planes, slot(0),
  );
}

/** slot 0 = source + sign · (the cell's row) x */
@inline function sumRow<T, N>(cells: Cells, cell: i32, sign: f64, x: usize, source: usize, planes: i32): void {
  const n = offsetof<N>(), line = n * sizeof<T>(), factor = sign * cells.scale, at = <usize>(cell * planes) * n * line;
  pad<T, N>(source, planes, slot(0));
  if (cells.sigma) {
    pad<T, N>(cells.sigma + at, planes, slot(2));
    const weight = v128.splat<T>(<T>(factor * cells.sigmaUnit * realAt(cells.volumes, cell)));
    applyDiagonal<T, N, N1>(slot(2), weight, x + at, line, planes, slot(0));
  }
  if (planes > 1) addAlong<T, N, N2>(cells, cell, factor, x, planes);
  addAlong<T, N, N1>(cells, cell, factor, x, planes);
  // Last, since in a sweep it waits for the cell before.
  addAlong<T, N, N0>(cells, cell, factor, x, planes);
}

function changeBasis<T, N>(cells: Cells, cell: i32, table: Table, x: usize, planes: i32): usize {
  const term = changetype<Term>(slot(4));
  term.x = tableOf<N>(cells, cell, 0, table);
  term.y = tableOf<N>(cells, cell, 1, table);
  term.z = planes > 1 ? tableOf<N>(cells, cell, 2, table) : 0;
  return applyKronecker<T, N>(term, x, (offsetof<N>() * sizeof<T>() + 15) & ~15, planes);
}

/** Divides the modes by the eigenvalues of D. */
@inline function divideByFit<T, N>(cells: Cells, cell: i32, modes: usize, planes: i32): void {
  const at = cell * cells.dimension, unit = cells.scale * realAt(cells.muScales, cell);
  divideModes<T, N>(
    modes, planes, v128.splat<T>(<T>(cells.scale * realAt(cells.volumes, cell) * realAt(cells.sigmaScales, cell))),
    tableOf<N>(cells, cell, 0, Table.Eigenvalues), tableOf<N>(cells, cell, 1, Table.Eigenvalues),
    planes > 1 ? tableOf<N>(cells, cell, 2, Table.Eigenvalues) : zeros(),
    v128.splat<T>(<T>(unit * realAt(cells.stiffness, at))), v128.splat<T>(<T>(unit * realAt(cells.stiffness, at + 1))),
    v128.splat<T>(planes > 1 ? <T>(unit * realAt(cells.stiffness, at + 2)) : 0),
  );
}

/** x += weight · D⁻¹ slot 0 */
@inline function relaxCell<T, N>(cells: Cells, cell: i32, weight: f64, planes: i32, x: usize): void {
  const modes = changeBasis<T, N>(cells, cell, Table.ToModes, slot(0), planes);
  divideByFit<T, N>(cells, cell, modes, planes);
  relaxLines<T, N, N0>(0, <T>weight, changeBasis<T, N>(cells, cell, Table.FromModes, modes, planes), 1, x, planes, x);
}

function runRows<T, N>(begin: i32, end: i32, cells: Cells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const n = offsetof<N>(), planes = cells.dimension == 3 ? <i32>n : 1, bytes = <usize>planes * n * n * sizeof<T>();
  const direction = task != MULTIPLY && task & BACKWARD ? -1 : 1;
  for (let cell = direction < 0 ? end - 1 : begin; cell >= begin && cell < end; cell += direction) {
    if (wordAt(cells.kinds, cell * cells.dimension) < 0) continue;
    const at = <usize>cell * bytes;
    sumRow<T, N>(cells, cell, task == MULTIPLY ? factor : -1, x, b ? b + at : 0, planes);
    if (task == MULTIPLY) unpad<T, N>(slot(0), planes, target + at);
    else relaxCell<T, N>(cells, cell, factor, planes, x + at);
  }
}

@inline function runPrecision<T>(begin: i32, end: i32, cells: Cells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const order = cells.order;
  // At degree 1 only CG reads point values.
  if (sizeof<T>() == 8 && order == 2) runRows<f64, N2>(begin, end, cells, factor, task, x, b, target);
  else if (order == 3) runRows<T, N3>(begin, end, cells, factor, task, x, b, target);
  else if (order == 4) runRows<T, N4>(begin, end, cells, factor, task, x, b, target);
  else if (order == 5) runRows<T, N5>(begin, end, cells, factor, task, x, b, target);
  else if (order == 6) runRows<T, N6>(begin, end, cells, factor, task, x, b, target);
  else if (order == 7) runRows<T, N7>(begin, end, cells, factor, task, x, b, target);
  else if (order == 8) runRows<T, N8>(begin, end, cells, factor, task, x, b, target);
  else runRows<T, N9>(begin, end, cells, factor, task, x, b, target);
}

/** One sweep over the cells [begin, end) if `task` holds its flags, or else their product. */
export function runPointwise(begin: i32, end: i32, address: usize, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const cells = changetype<Cells>(address);
  if (cells.bytesPerValue == 4) runPrecision<f32>(begin, end, cells, factor, task, x, b, target);
  else runPrecision<f64>(begin, end, cells, factor, task, x, b, target);
}

/** target = source + sign · A x, on the cells [begin, end). `source` may be absent, or the target itself. */
export function multiplyPointwise(begin: i32, end: i32, cells: usize, sign: f64, x: usize, source: usize, target: usize): void {
  runPointwise(begin, end, cells, sign, MULTIPLY, x, source, target);
}

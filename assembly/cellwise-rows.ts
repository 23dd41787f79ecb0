// Products and Gauss–Seidel sweeps on the cells of cellwise-cells.ts. With sₘ = √(2m + 1), mode m has rₘ = sₘ and lₘ = (−1)ᵐ sₘ.
// Its derivative is m (m + 1) rₘ at the upper end, and −m (m + 1) lₘ at the lower. Slot 0 holds the padded defect.
import { CellwiseCells, Lifts, lineAt, valueIn } from './cellwise-cells';
import { linearCellRows } from './cellwise-linear-rows';
import { N0, N2, N3, N4, N5, N6, N7, N8, N9, unrolled } from './constants';
import { BACKWARD, MULTIPLY, Term } from './operator';
import { slot, zeros } from './scratch';
import { addLines, applyKronecker, divideModes, pad, relaxLines, unpad } from './tensor-blocks';

/** The smoother's tables for one kind of line, as in pointwise-lines.ts. */
const enum Table {
  ToModes,
  FromModes,
  Eigenvalues,
}

@inline function valueAt<T>(m: i32, end: i32): T {
  return <T>((end < 0 && m & 1 ? -1 : 1) * sqrt<f64>(2 * m + 1));
}

@inline function slopeAt<T>(m: i32, end: i32): T {
  return <T>(end * m * (m + 1)) * valueAt<T>(m, end);
}

/** A line at its lower end (−1) or its upper (1), less its mean. With `isSlope`, its derivative there. */
@inline function endOf<T, N>(line: usize, step: i32, n: i32, end: i32, isSlope: bool): T {
  let sum: T = 0;
  for (let k = 0; k < unrolled(<i32>offsetof<N>() - 1); k++) if (k < 2 || k + 1 < n) {
    const term = (isSlope ? slopeAt<T>(k + 1, end) : valueAt<T>(k + 1, end)) * load<T>(line + (k + 1) * step);
    sum = k == 0 ? term : sum + term;
  }
  return sum;
}

@inline function jump<T, N>(lower: usize, upper: usize, step: i32, n: i32): T {
  return load<T>(upper) - load<T>(lower) + (endOf<T, N>(upper, step, n, -1, false) - endOf<T, N>(lower, step, n, 1, false));
}

@inline function cellAt(x: usize, cell: i32, bytes: usize): usize {
  return cell < 0 ? zeros() : x + <usize>cell * bytes;
}

/** Adds `sign` times an axis's part of a cell's row to the defect. To keep the binary small, N9 serves every order from 5 on. */
function addAxis<T, N>(cells: CellwiseCells, cell: i32, axis: i32, x: usize, sign: T, planes: i32): void {
  const most = <i32>offsetof<N>(), n = most == 9 ? cells.order : most;
  const size = <i32>sizeof<T>(), pitch = (n * size + 15) & ~15, bytes = <usize>(planes * n * n * size);
  const line = lineAt<T>(cells.lines, cells.dimension * cell + axis), lifts = line.kind;
  const lowerLine = lineAt<T>(cells.lines, cells.dimension * line.lower + axis), upperLine = lineAt<T>(cells.lines, cells.dimension * line.upper + axis);
  const liftsLower = lifts & Lifts.Lower, liftsUpper = lifts & Lifts.Upper;
  const own = cellAt(x, cell, bytes), lower = cellAt(x, line.lower, bytes), upper = cellAt(x, line.upper, bytes);
  const c = sign * load<T>(valueIn<T>(line, 0)), ownLower = liftsLower ? c : 0, ownUpper = liftsUpper ? c : 0;
  const atLower = liftsLower || line.lower < 0 ? ownLower : sign * load<T>(valueIn<T>(lowerLine, 0));
  const atUpper = liftsUpper || line.upper < 0 ? ownUpper : sign * load<T>(valueIn<T>(upperLine, 0));
  const lowerSpring = sign * load<T>(valueIn<T>(line, 1)), upperSpring = sign * load<T>(valueIn<T>(line, 2));
  // l·r
  const overlap = <T>(n & 1 ? n : -n);
  // The steps along a line and to the next lines, in a cell and in the defect.
  const step = axis == 0 ? size : axis == 1 ? n * size : n * n * size, sumStep = axis == 0 ? size : axis == 1 ? pitch : n * pitch;
  for (let k = 0; k < planes; k++) {
    let at = k * n * (axis == 2 ? size : n * size), sum = slot(0) + k * (axis == 2 ? pitch : n * pitch);
    for (let j = 0; j < n; j++, at += axis == 0 ? n * size : size, sum += axis == 0 ? pitch : size) {
      const below = jump<T, N>(lower + at, own + at, step, n), above = jump<T, N>(own + at, upper + at, step, n);
      const atLowerEnd = endOf<T, N>(own + at, step, n, -1, true), atUpperEnd = endOf<T, N>(own + at, step, n, 1, true);
      let lowerSlope = liftsLower ? atLowerEnd : endOf<T, N>(lower + at, step, n, 1, true);
      let upperSlope = liftsUpper ? atUpperEnd : endOf<T, N>(upper + at, step, n, -1, true);
      if (lifts & Lifts.BothAtLower) lowerSlope += overlap * (liftsLower ? above : jump<T, N>(cellAt(x, lowerLine.lower, bytes) + at, lower + at, step, n));
      if (lifts & Lifts.BothAtUpper) upperSlope += overlap * (liftsUpper ? below : jump<T, N>(upper + at, cellAt(x, upperLine.upper, bytes) + at, step, n));
      const lowerFlux = lowerSpring * below + atLower * lowerSlope, upperFlux = upperSpring * above + atUpper * upperSlope;
      const lowerLift = ownLower * below, upperLift = ownUpper * above;
      store<T>(sum, load<T>(sum) + (lowerFlux - upperFlux));
      for (let before = 0; before < unrolled(most - 1); before++) if (before + 1 < n) {
        const m = before + 1;
        // Entry (m, i) of DᵀD is 2 sₘ sᵢ k (k + 1) if m + i is even, where k is the lesser.
        let stiffness: T = 0;
        for (let pair = 0; pair < unrolled((most - 1 + (m & 1)) >> 1); pair++) if (pair == 0 || 2 * pair + 2 - (m & 1) < n) {
          const i = 2 * pair + 2 - (m & 1), term = <T>2 * slopeAt<T>(min(m, i), 1) * valueAt<T>(max(m, i), 1) * load<T>(own + at + i * step);
          stiffness = pair == 0 ? term : stiffness + term;
        }
        const lifted = m & 1 ? upperLift + lowerLift : upperLift - lowerLift, lost = m & 1 ? upperFlux + lowerFlux : upperFlux - lowerFlux;
        store<T>(sum + m * sumStep, load<T>(sum + m * sumStep) + c * stiffness + (slopeAt<T>(m, 1) * lifted - valueAt<T>(m, 1) * lost));
      }
    }
  }
}

@inline function tableOf<T, N>(cells: CellwiseCells, cell: i32, axis: i32, table: Table): usize {
  return lineAt<T>(cells.lines, cells.dimension * cell + axis).tables + <usize>table * 16 * offsetof<N>() * offsetof<N>();
}

function changeBasis<T, N>(cells: CellwiseCells, cell: i32, table: Table, x: usize, planes: i32): usize {
  const term = changetype<Term>(slot(4));
  term.x = tableOf<T, N>(cells, cell, 0, table);
  term.y = tableOf<T, N>(cells, cell, 1, table);
  term.z = planes > 1 ? tableOf<T, N>(cells, cell, 2, table) : 0;
  return applyKronecker<T, N>(term, x, (offsetof<N>() * sizeof<T>() + 15) & ~15, planes);
}

@inline function weightOf<T>(cells: CellwiseCells, cell: i32, axis: i32): v128 {
  return v128.load_splat<T>(valueIn<T>(lineAt<T>(cells.lines, cells.dimension * cell + axis), 0));
}

/** x += weight · D⁻¹ slot 0, by fast diagonalisation. */
@inline function relaxCell<T, N>(cells: CellwiseCells, cell: i32, weight: T, reaction: T, planes: i32, x: usize): void {
  const modes = changeBasis<T, N>(cells, cell, Table.ToModes, slot(0), planes), last = planes > 1 ? 2 : 1;
  divideModes<T, N>(
    modes, planes, v128.splat<T>(reaction),
    tableOf<T, N>(cells, cell, 0, Table.Eigenvalues), tableOf<T, N>(cells, cell, 1, Table.Eigenvalues), tableOf<T, N>(cells, cell, last, Table.Eigenvalues),
    weightOf<T>(cells, cell, 0), weightOf<T>(cells, cell, 1), planes > 1 ? weightOf<T>(cells, cell, 2) : f32x4.splat(0),
  );
  relaxLines<T, N, N0>(0, weight, changeBasis<T, N>(cells, cell, Table.FromModes, modes, planes), 1, x, planes, x);
}

function cellRows<T, N>(begin: i32, end: i32, cells: CellwiseCells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const n = offsetof<N>(), planes = cells.dimension == 3 ? <i32>n : 1, bytes = <usize>planes * n * n * sizeof<T>();
  const isSweep = task != MULTIPLY, direction = isSweep && task & BACKWARD ? -1 : 1, sign = <T>(isSweep ? -1 : factor);
  for (let cell = direction < 0 ? end - 1 : begin; cell >= begin && cell < end; cell += direction) {
    const at = <usize>cell * bytes, reaction = cells.reactions ? load<T>(cells.reactions + <usize>cell * sizeof<T>()) : 0;
    pad<T, N>(b ? b + at : 0, planes, slot(0));
    if (reaction) addLines<T, N>(v128.splat<T>(sign * reaction), x + at, n * sizeof<T>(), planes, slot(0));
    for (let axis = 0; axis < cells.dimension; axis++) {
      if (n < 5) addAxis<T, N>(cells, cell, axis, x, sign, planes);
      else addAxis<T, N9>(cells, cell, axis, x, sign, planes);
    }
    if (isSweep) relaxCell<T, N>(cells, cell, <T>factor, reaction, planes, x + at);
    else unpad<T, N>(slot(0), planes, target + at);
  }
}

@inline function runPrecision<T>(begin: i32, end: i32, cells: CellwiseCells, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const order = cells.order;
  if (order == 2 && cells.dimension == 2) linearCellRows<T, N2>(begin, end, cells, factor, task, x, b, target);
  else if (order == 2) linearCellRows<T, N3>(begin, end, cells, factor, task, x, b, target);
  else if (order == 3) cellRows<T, N3>(begin, end, cells, factor, task, x, b, target);
  else if (order == 4) cellRows<T, N4>(begin, end, cells, factor, task, x, b, target);
  else if (order == 5) cellRows<T, N5>(begin, end, cells, factor, task, x, b, target);
  else if (order == 6) cellRows<T, N6>(begin, end, cells, factor, task, x, b, target);
  else if (order == 7) cellRows<T, N7>(begin, end, cells, factor, task, x, b, target);
  else if (order == 8) cellRows<T, N8>(begin, end, cells, factor, task, x, b, target);
  else cellRows<T, N9>(begin, end, cells, factor, task, x, b, target);
}

/** One sweep over the cells [begin, end) if `task` holds its flags, or else their product. */
export function runCellwise(begin: i32, end: i32, address: usize, factor: f64, task: i32, x: usize, b: usize, target: usize): void {
  const cells = changetype<CellwiseCells>(address);
  if (cells.bytesPerValue == 4) runPrecision<f32>(begin, end, cells, factor, task, x, b, target);
  else runPrecision<f64>(begin, end, cells, factor, task, x, b, target);
}

/** target = source + sign · A x, on the cells [begin, end). `source` may be absent, or the target itself. */
export function multiplyCellwise(begin: i32, end: i32, cells: usize, sign: f64, x: usize, source: usize, target: usize): void {
  runCellwise(begin, end, cells, sign, MULTIPLY, x, source, target);
}

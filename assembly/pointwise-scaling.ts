// Finds the smoother's S, as in pointwise-rows.ts.
import { Cells, integerAt, isOwnRow, realAt } from './pointwise-cells';
import { DAMP, runPointwise } from './pointwise-rows';
import { slot } from './scratch';

@inline function valueAt(cells: Cells, array: usize, index: usize): f64 {
  return cells.bytesPerValue == 4 ? <f64>load<f32>(array + (index << 2)) : load<f64>(array + (index << 3));
}

/**
 * Adds an axis's share to the diagonals of the cell's block, in slot 0, and of D, in slot 1. `squares` holds for each
 * kind of line the squares of the entries of G, l and r, and then the diagonal of D.
 */
function addDiagonals(cells: Cells, cell: i32, axis: i32, size: i32, stride: i32, squares: usize): void {
  const n = cells.order, at = cell * cells.dimension + axis, upper = integerAt(cells.neighbours, 2 * at + 1);
  const gradient = squares + <usize>(8 * n * (n + 3) * integerAt(cells.kinds, at)), ends = gradient + <usize>(8 * n * n);
  const c = realAt(cells.stiffness, at), weight = c * cells.muUnit, relative = c / realAt(cells.stiffness, at - axis);
  const lowerPenalty = realAt(cells.penalties, 2 * at), upperPenalty = realAt(cells.penalties, 2 * at + 1), mu = slot(2);
  for (let block = 0; block < size; block += n * stride) for (let first = block; first < block + stride; first++) {
    let outflow: f64 = 0;
    for (let j = 0; j < n; j++) {
      store<f64>(mu + 8 * j, valueAt(cells, cells.mu, <usize>cell * size + first + j * stride));
      if (upper >= 0) outflow += realAt(ends, j) * valueAt(cells, cells.mu, <usize>upper * size + first + j * stride);
    }
    for (let i = 0; i < n; i++) {
      let sum = outflow * realAt(ends, n + i);
      for (let j = 0; j < n; j++) sum += realAt(gradient, i * n + j) * realAt(mu, j);
      const point = <usize>(first + i * stride) << 3, penalty = lowerPenalty * realAt(ends, i) + upperPenalty * realAt(ends, n + i);
      store<f64>(slot(0) + point, load<f64>(slot(0) + point) + weight * sum + penalty);
      store<f64>(slot(1) + point, load<f64>(slot(1) + point) + relative * realAt(ends, 2 * n + i));
    }
  }
}

/**
 * Writes S⁻¹ for the cells [begin, end), and damps it to the eigenvalue `most` on those that are `doubtful`.
 * `work` has room for two cells, and slack, per thread.
 */
export function scalePointwise(
  begin: i32, end: i32, address: usize, squares: usize, doubtful: usize, most: f64, work: usize, workBytes: usize, thread: usize,
): void {
  const cells = changetype<Cells>(address), n = cells.order, size = cells.dimension == 3 ? n * n * n : n * n;
  for (let cell = begin; cell < end; cell++) {
    if (!isOwnRow(cells, cell)) continue;
    const first = <usize>cell * size, reaction = cells.sigmaUnit * realAt(cells.volumes, cell);
    const shift = realAt(cells.shifts, cell) / realAt(cells.stiffness, cell * cells.dimension);
    for (let point = 0; point < size; point++) {
      store<f64>(slot(0) + 8 * point, cells.sigma ? reaction * valueAt(cells, cells.sigma, first + point) : 0);
      store<f64>(slot(1) + 8 * point, shift);
    }
    for (let axis = 0, stride = 1; axis < cells.dimension; axis++, stride *= n) addDiagonals(cells, cell, axis, size, stride, squares);
    for (let point = 0; point < size; point++) {
      const value = sqrt(realAt(slot(1), point) / (cells.scale * realAt(slot(0), point)));
      if (cells.bytesPerValue == 4) store<f32>(cells.scaling + ((first + point) << 2), <f32>value);
      else store<f64>(cells.scaling + ((first + point) << 3), value);
    }
  }
  runPointwise(begin, end, address, most, DAMP, 0, doubtful, work + workBytes * thread);
}

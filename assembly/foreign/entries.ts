// Products with a matrix whose blocks have one entry. Its pattern is then compressed rows already, and needs no compiling.
import { denseAddress, Pattern } from '../setup/blocks';
import { realAt, setReal } from '../spans';

/** target = source + sign · A x, in doubles. */
export function multiplyPattern(begin: i32, end: i32, matrix: Pattern, sign: f64, x: usize, source: usize, target: usize): void {
  for (let row = begin; row < end; row++) {
    let sum = 0.0;
    for (let term = matrix.startOf(row), last = matrix.startOf(row + 1); term < last; term++)
      sum += matrix.scaleAt(term) * load<f64>(denseAddress(matrix.blockAt(term))) * realAt(x, matrix.columnAt(term));
    setReal(target, row, (source ? realAt(source, row) : 0) + sign * sum);
  }
}

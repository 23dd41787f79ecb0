// Many codes impose a value by clearing its row but for the diagonal. Its column stays, so the matrix is not symmetric.
// Such unknowns get no slot: each is known from b, and its column moves to the right-hand side.
import type { CsrMatrix } from '../../blocks/csr.js';
import { InputError } from '../../errors.js';
import type { Lifted } from './blocks-from-csr.js';
import { checkEntries, entryOf } from './sparse-input.js';

/** The rows with only a diagonal entry, unless all are so. It seldom reads beyond the first entries of a row. */
export function loneRows(matrix?: CsrMatrix): Int32Array {
  if (!matrix) return new Int32Array(0);
  const { rows, rowPointers, columnIndices, values } = matrix;
  const lone = [];
  for (let row = 0; row < rows; row++) {
    let at = rowPointers[row];
    while (at < rowPointers[row + 1] && (values[at] === 0 || columnIndices[at] === row)) at++;
    if (at < rowPointers[row + 1]) continue;
    checkEntries('system.matrix', matrix, rowPointers[row], at);
    if (entryOf(matrix, row, row) === 0) refuseDiagonal(row, 0);
    lone.push(row);
  }
  return Int32Array.from(lone.length < rows ? lone : []);
}

export function refuseDiagonal(row: number, entry: number): never {
  const fault =
    entry === 0
      ? 'is zero, so the matrix is singular or indefinite'
      : 'differs in sign from the first, so the matrix is indefinite';
  throw new InputError('system.matrix', `is not positive definite: diagonal entry ${row} ${fault}`);
}

export class ImposedValues {
  private readonly diagonal: Float64Array;

  constructor(
    matrix: CsrMatrix,
    private readonly rows: Int32Array,
    private readonly lifted: Lifted,
  ) {
    this.diagonal = Float64Array.from(rows, (row) => entryOf(matrix, row, row));
  }

  /** Writes the imposed values to the caller's x, and takes their columns from the solver's right-hand side. */
  apply(b: ArrayLike<number>, x: Float64Array, rest: Float64Array): void {
    const { slots, columns, values } = this.lifted;
    this.rows.forEach((row, index) => (x[row] = b[row] / this.diagonal[index]));
    slots.forEach((slot, at) => (rest[slot] -= values[at] * x[columns[at]]));
  }
}

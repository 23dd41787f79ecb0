// Random block matrices, each with a plain dense twin that is built without the library.
import { MatrixBuilder } from '../../src/blocks/matrix-builder.js';
import { Vector } from '../../src/runtime/vector.js';

export function seeded(seed) {
  let state = seed >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 31 - 1;
}

export const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
export const transpose = (a) => table(a[0].length, a.length, (i, j) => a[j][i]);
export const matVec = (a, x) => a.map((row) => row.reduce((sum, value, j) => sum + value * x[j], 0));
export const matMul = (a, b) => transpose(transpose(b).map((column) => matVec(a, column)));
export const eye = (n) => table(n, n, (i, j) => +(i === j));
export const small = (a) => ({
  rows: a.length,
  columns: a[0].length,
  values: Float64Array.from(transpose(a).flat()),
});

export function kron(factors) {
  return factors.reduce((inner, outer) => {
    const [m, n] = [inner.length, inner[0].length];
    return table(
      m * outer.length,
      n * outer[0].length,
      (i, j) => inner[i % m][j % n] * outer[Math.floor(i / m)][Math.floor(j / n)],
    );
  });
}

/** The largest difference of two arrays or tables, relative to the largest entry of the second. */
export function mismatch(actual, expected) {
  const [a, b] = [Array.from(actual).flat(), Array.from(expected).flat()];
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return a.length === b.length ? largest(a.map((value, i) => value - b[i])) / (largest(b) || 1) : Infinity;
}

export function vectorOf(store, values, precision) {
  const vector = new Vector(store.heap, values.length, precision);
  vector.values.set(values);
  return vector;
}

/** Builds a block matrix and its dense twin side by side. */
export class Twin {
  constructor(store, rows, columns, rowSize, columnSize) {
    this.builder = new MatrixBuilder(store, { rows, columns, rowSize, columnSize });
    this.dense = table(rows * rowSize, columns * columnSize, () => 0);
  }

  addKronecker(row, column, factors) {
    const { block, scale } = this.builder.store.kronecker(factors.map(small));
    this.builder.add(row, column, block, scale);
    this.record(row, column, kron(factors));
  }

  addDense(row, column, entries, storedTransposed = false) {
    if (storedTransposed)
      this.builder.add(
        row,
        column,
        this.builder.store.transpose(this.builder.newDense(small(transpose(entries)).values)).block,
        1,
      );
    else this.builder.add(row, column, this.builder.newDense(small(entries).values), 1);
    this.record(row, column, entries);
  }

  /** One of every form that the kernels know. */
  addRandom(row, column, [m, n], dimension, random, denseOnly = false) {
    const form = Math.floor((denseOnly ? 1 : 4) * (random() + 1));
    const axes = [0, 1, 2].slice(0, dimension);
    if (form < 2)
      return this.addDense(row, column, table(m ** dimension, n ** dimension, random), form === 1);
    if (form === 2 || m !== n)
      return this.addKronecker(
        row,
        column,
        axes.map(() => table(m, n, random)),
      );
    const along = Math.floor((dimension * (random() + 1)) / 2);
    const factor =
      form === 5 ? eye(n) : matMul(table(n, 2 - (form % 2), random), table(2 - (form % 2), n, random));
    // At a hanging face, the other axes have matrices too.
    const across = () => (form > 5 && random() > -0.5 ? table(n, n, random) : eye(n));
    this.addKronecker(
      row,
      column,
      axes.map((axis) => (axis === along ? factor : across())),
    );
  }

  record(row, column, entries) {
    entries.forEach((line, i) =>
      line.forEach((value, j) => (this.dense[row * entries.length + i][column * line.length + j] += value)),
    );
  }
}

export function randomTwin(store, [rows, columns], orders, dimension, random, denseOnly = false) {
  const twin = new Twin(store, rows, columns, orders[0] ** dimension, orders[1] ** dimension);
  for (let term = 0; term < 2 * rows * columns; term++) {
    twin.addRandom(
      term % rows,
      Math.floor((columns * (random() + 1)) / 2),
      orders,
      dimension,
      random,
      denseOnly,
    );
  }
  return twin;
}

export function toTable({ rows, columns, rowPointers, columnIndices, values }) {
  const dense = table(rows, columns, () => 0);
  dense.forEach((line, row) => {
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++) line[columnIndices[at]] += values[at];
  });
  return dense;
}

/** Gaussian elimination, for a positive definite matrix. */
export function solveDense(matrix, b) {
  const a = matrix.map((row, i) => [...row, b[i]]);
  a.forEach((pivot, k) => {
    for (const row of a) {
      const factor = row === pivot ? 0 : row[k] / pivot[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  });
  return a.map((row, i) => row[a.length] / row[i]);
}

// Matrices whose elements use different numbers of the unknowns in their slots.
import { describe, expect, test } from 'vitest';
import { Operator } from '../../src/backends/stencil/operator.js';
import { invertBlockDiagonal } from '../../src/blocks/block-inverse.js';
import { BlockStore, denseAddress } from '../../src/blocks/block-store.js';
import { toCsr } from '../../src/blocks/csr.js';
import { storedLength } from '../../src/blocks/matrix-builder.js';
import { sumOfProducts, tripleProduct } from '../../src/blocks/spmm.js';
import { toStencils } from '../../src/blocks/stencil-matrix.js';
import {
  eye,
  matMul,
  matVec,
  mismatch,
  seeded,
  table,
  toTable,
  transpose,
  Twin,
  vectorOf,
} from '../support/random-blocks.js';

/** A random matrix between elements that use `rows` and `columns` unknowns. Whole ones also get Kronecker blocks. */
function ragged(store, [rows, columns], [m, n], random) {
  const [rowSize, columnSize] = [m ** 3, n ** 3];
  const twin = new Twin(store, rows.length, columns.length, rowSize, columnSize);
  rows.forEach((height, row) =>
    columns.forEach((width, column) => {
      if (height === rowSize && width === columnSize) return twin.addRandom(row, column, [m, n], 3, random);
      const entries = table(rowSize, columnSize, (i, j) => (i < height && j < width ? random() : 0));
      const block = twin.builder.newTrimmed(height, width);
      const { f64 } = store.heap;
      for (let j = 0; j < width; j++)
        for (let i = 0; i < height; i++)
          f64[denseAddress(block) / 8 + i + j * storedLength(height, rowSize)] = entries[i][j];
      twin.builder.add(row, column, block, 1);
      twin.record(row, column, entries);
    }),
  );
  return { matrix: twin.builder.build(), dense: twin.dense };
}

describe.each([
  [3, [27, 17, 5, 27]],
  [4, [32, 64, 13, 50]],
])('at order %i, with elements of %j unknowns', (order, sizes) => {
  const inUse = (index) => index % order ** 3 < sizes[Math.floor(index / order ** 3)];
  const make = () => {
    const [store, random] = [new BlockStore(), seeded(order)];
    const g = ragged(store, [sizes, sizes], [order, order], random);
    const a = sumOfProducts([{ left: g.matrix.transpose(), right: g.matrix }], { symmetric: true });
    return { store, random, g, a, dense: matMul(transpose(g.dense), g.dense) };
  };

  test('products agree with dense ones, also down to degree 1', () => {
    const { store, random, a, dense } = make();
    const injection = ragged(store, [sizes, [8, 8]], [order, 2], random);
    const coarse = tripleProduct(injection.matrix.transpose(), a, injection.matrix);
    expect(mismatch(toTable(toCsr(a)), dense)).toBeLessThan(1e-14);
    expect(
      mismatch(toTable(toCsr(coarse)), matMul(transpose(injection.dense), matMul(dense, injection.dense))),
    ).toBeLessThan(1e-14);
  });

  test('an inverse is that of the part in use', () => {
    const { a, dense } = make();
    const element = (index) => Math.floor(index / order ** 3);
    const diagonal = dense.map((row, i) => row.map((value, j) => (element(i) === element(j) ? value : 0)));
    const expected = eye(dense.length).map((row, i) => row.map((value) => value * +inUse(i)));
    expect(mismatch(matMul(toTable(toCsr(invertBlockDiagonal(a))), diagonal), expected)).toBeLessThan(1e-11);
  });

  test.each([8, 4])('products and sweeps with %i bytes leave the other unknowns at zero', (precision) => {
    const { store, random, a, dense } = make();
    const operator = new Operator(toStencils(a), { precision, symmetric: true, inverses: new Map() });
    const solution = dense.map((_, index) => (inUse(index) ? random() : 0));
    const [x, b] = [vectorOf(store, solution, precision), vectorOf(store, solution, precision)];
    operator.multiply(x, b);
    expect(mismatch(b.values, matVec(dense, solution))).toBeLessThan(precision === 8 ? 1e-14 : 1e-5);
    operator.smooth(x, b, { weight: 1.2, backward: true, fromZero: false });
    expect(mismatch(x.values, solution)).toBeLessThan(precision === 8 ? 1e-11 : 1e-2);
    expect(x.values.every((value, index) => inUse(index) || value === 0)).toBe(true);
  });
});

test.each([
  [3, 17],
  [4, 32],
  [5, 53],
])('at order %i, a block through a trace takes less memory in singles, and acts alike', (order, cut) => {
  const [size, random] = [order ** 3, seeded(order)];
  // Element 0 is cut. Elements 1 to 3 meet it across one axis each, and element 4 in no such way.
  const build = (throughTraces) => {
    const store = new BlockStore();
    const twin = new Twin(store, 5, 5, size, size);
    for (let whole = 1; whole < 5; whole++) {
      twin.addRandom(whole, whole, [order, order], 3, random);
      const [e, stride] = [table(1, order, random)[0], order ** (whole - 1)];
      const rest = table(size, cut, random);
      const along = (i) => Math.floor(i / stride) % order;
      const entry = (i, j) =>
        throughTraces && whole < 4 ? e[along(i)] * rest[i - stride * along(i)][j] : rest[i][j];
      const entries = table(size, size, (i, j) => (j < cut ? entry(i, j) : 0));
      for (const [row, column, values, rows, columns] of [
        [whole, 0, entries, size, cut],
        [0, whole, transpose(entries), cut, size],
      ]) {
        const block = twin.builder.newTrimmed(rows, columns);
        for (let j = 0; j < columns; j++)
          for (let i = 0; i < rows; i++)
            store.heap.f64[denseAddress(block) / 8 + i + j * rows] = values[i][j];
        twin.builder.add(row, column, block, 1);
        twin.record(row, column, values);
      }
    }
    return { store, matrix: twin.builder.build(), dense: twin.dense };
  };
  const { store, matrix, dense } = build(true);
  const x = dense.map((_, index) => (index < cut || index >= size ? random() : 0));
  for (const [blocks, expected] of [
    [matrix, dense],
    [matrix.transpose(), transpose(dense)],
  ]) {
    const product = vectorOf(store, x, 4);
    new Operator(toStencils(blocks), { precision: 4 }).multiply(vectorOf(store, x, 4), product);
    expect(mismatch(product.values, matVec(expected, x))).toBeLessThan(1e-5);
  }
  const [lean, full] = [build(true), build(false)].map(({ store: { heap }, matrix }) => {
    const written = () => heap.i32.subarray(0, heap.peakBytes / 4).reduce((sum, word) => sum + +!!word, 0);
    const before = written();
    new Operator(toStencils(matrix), { precision: 4 });
    return written() - before;
  });
  expect(lean).toBeLessThan(0.7 * full);
});

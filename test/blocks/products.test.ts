import fc from 'fast-check';
import { expect, test } from 'vitest';
import { invertBlockDiagonal } from '../../src/blocks/block-inverse.js';
import { BlockStore } from '../../src/blocks/block-store.js';
import { toCsr } from '../../src/blocks/csr.js';
import { DirectSolver } from '../../src/backends/stencil/direct-solver.js';
import { multiply, sumOfProducts } from '../../src/blocks/spmm.js';
import { toStencils } from '../../src/blocks/stencil-matrix.js';
import {
  eye,
  matMul,
  matVec,
  mismatch,
  randomTwin,
  seeded,
  table,
  toTable,
  transpose,
  Twin,
  vectorOf,
} from '../support/random-blocks.js';

test('SpMM agrees with the dense product for every mix of block forms and sizes', () => {
  const order = fc.integer({ min: 2, max: 4 });
  const property = fc.property(
    fc.nat(),
    order,
    order,
    order,
    fc.constantFrom(2, 3),
    (seed, m, k, n, dimension) => {
      const [store, random] = [new BlockStore(), seeded(seed)];
      const a = randomTwin(store, [2, 3], [m, k], dimension, random);
      const b = randomTwin(store, [3, 2], [k, n], dimension, random);
      const product = multiply(a.builder.build(), b.builder.build());
      const expected = matMul(a.dense, b.dense);
      expect(mismatch(toTable(toCsr(product)), expected)).toBeLessThan(1e-14);
      expect(mismatch(toTable(toCsr(product.transpose())), transpose(expected))).toBeLessThan(1e-14);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a symmetric product is complete although only half is computed', () => {
  const twin = randomTwin(new BlockStore(), [4, 4], [3, 3], 2, seeded(2));
  const right = twin.builder.build();
  const product = sumOfProducts([{ left: right.transpose(), right }], { symmetric: true });
  expect(mismatch(toTable(toCsr(product)), matMul(transpose(twin.dense), twin.dense))).toBeLessThan(4e-15);
});

test.each([1, 3, 4, 10, 27, 300])(
  'blocks of size %i are inverted, and singular ones pseudo-inverted',
  (n) => {
    const twin = new Twin(new BlockStore(), 2, 2, n, n);
    for (const [row, rank] of [2 * n, Math.ceil(n / 2)].entries()) {
      const root = table(n, rank, seeded(n));
      twin.addDense(row, row, matMul(root, transpose(root)));
    }
    const product = matMul(twin.dense, toTable(toCsr(invertBlockDiagonal(twin.builder.build()))));
    expect(
      mismatch(
        table(n, n, (i, j) => product[i][j]),
        eye(n),
      ),
    ).toBeLessThan(4e-14);
    expect(mismatch(matMul(product, twin.dense), twin.dense)).toBeLessThan(5e-11);
  },
);

test('the direct solver solves a sparse positive definite system', () => {
  const [store, random] = [new BlockStore(), seeded(3)];
  const twin = new Twin(store, 9, 9, 4, 4);
  for (let row = 0; row < 9; row++) {
    twin.addKronecker(row, row, [eye(2), table(2, 2, (i, j) => (i === j ? 20 : 1))]);
    const [column, block] = [(4 * row + 3) % 9, table(4, 4, random)];
    twin.addDense(row, column, block);
    twin.addDense(column, row, transpose(block));
  }
  const expected = Array.from({ length: 36 }, random);
  const b = vectorOf(store, matVec(twin.dense, expected));
  new DirectSolver(toStencils(twin.builder.build()), [], 1).solve(b, b);
  expect(mismatch(b.values, expected)).toBeLessThan(2e-15);
});

import { describe, expect, test } from 'vitest';
import { BlockStore } from '../../src/blocks/block-store.js';
import { Operator } from '../../src/backends/stencil/operator.js';
import { summed } from '../../src/blocks/spmm.js';
import { toStencils } from '../../src/blocks/stencil-matrix.js';
import {
  eye,
  matVec,
  mismatch,
  randomTwin,
  seeded,
  solveDense,
  table,
  Twin,
  vectorOf,
} from '../support/random-blocks.js';

const SHAPES = [
  ...[2, 3, 4, 5, 6, 7, 8, 9].map((order) => [2, order]),
  ...[2, 3, 4, 5].map((order) => [3, order]),
];
const ROWS = 4;

/** Diagonal blocks that are diagonal, a Kronecker sum, a Kronecker product, and dense. */
function smoothable(store, order, dimension, random, denseOnly) {
  const size = order ** dimension;
  const twin = new Twin(store, ROWS, ROWS, size, size);
  const axes = [0, 1, 2].slice(0, dimension);
  const definite = (n, coupling) => table(n, n, (i, j) => (i === j ? 9 + i : coupling / (1 + i + j)));
  for (let row = 0; row < ROWS; row++) {
    if (row === 3 || denseOnly) twin.addDense(row, row, definite(size, 1));
    else if (row === 2)
      twin.addKronecker(
        row,
        row,
        axes.map(() => definite(order, 1)),
      );
    else
      for (const along of axes)
        twin.addKronecker(
          row,
          row,
          axes.map((axis) => (axis === along ? definite(order, row) : eye(order))),
        );
    for (let column = 0; column < ROWS; column++)
      if (column !== row) twin.addRandom(row, column, [order, order], dimension, random, denseOnly);
  }
  return twin;
}

function plainSweep(a, start, b, { weight, backward, fromZero }, jacobi) {
  const size = a.length / ROWS;
  const x = start.map((value) => (fromZero ? 0 : value));
  const old = jacobi ? [...x] : x;
  for (let step = 0; step < ROWS; step++) {
    const first = size * (backward ? ROWS - 1 - step : step);
    const defect = matVec(a.slice(first, first + size), old).map((value, i) => b[first + i] - value);
    solveDense(
      table(size, size, (i, j) => a[first + i][first + j]),
      defect,
    ).forEach((change, i) => (x[first + i] += weight * change));
  }
  return x;
}

describe.each([
  [8, 3e-14],
  [4, 4e-6],
])('with %i bytes per value', (precision, tolerance) => {
  test.each(SHAPES)('products in %iD at order %i agree with a plain loop', (dimension, order) => {
    const lower = Math.max(2, order - 2);
    for (const [orders, denseOnly] of [
      [[order, order], false],
      [[order, lower], false],
      [[lower, order], false],
      [[order, lower], true],
    ]) {
      const [store, random] = [new BlockStore(), seeded(order)];
      const twin = randomTwin(store, [4, 3], orders, dimension, random, denseOnly);
      const [x, b] = [twin.dense[0].map(random), twin.dense.map(random)];
      const result = vectorOf(store, b, precision);
      new Operator(toStencils(twin.builder.build()), { precision }).multiply(
        vectorOf(store, x, precision),
        result,
        result,
        -1,
      );
      expect(
        mismatch(
          result.values,
          matVec(twin.dense, x).map((value, i) => b[i] - value),
        ),
      ).toBeLessThan(tolerance);
    }
  });

  test.each(SHAPES)('sweeps in %iD at order %i agree with a plain loop', (dimension, order) => {
    for (const denseOnly of [false, true]) {
      const [store, random] = [new BlockStore(), seeded(order)];
      const twin = smoothable(store, order, dimension, random, denseOnly);
      const operator = new Operator(toStencils(summed(twin.builder)), {
        precision,
        symmetric: true,
        inverses: new Map(),
      });
      const [start, b] = [twin.dense.map(random), twin.dense.map(random)];
      for (const [backward, fromZero, jacobi] of [
        [false, false, false],
        [true, false, false],
        [false, true, false],
        [false, false, true],
      ]) {
        const sweep = { weight: 1.2, backward, fromZero };
        const x = vectorOf(store, start, precision);
        const target = jacobi ? vectorOf(store, start, precision) : x;
        if (jacobi) operator.jacobi(x, vectorOf(store, b, precision), sweep.weight, target);
        else operator.smooth(x, vectorOf(store, b, precision), sweep);
        expect(mismatch(target.values, plainSweep(twin.dense, start, b, sweep, jacobi))).toBeLessThan(
          tolerance,
        );
      }
    }
  });
});

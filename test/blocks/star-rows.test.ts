import { expect, test } from 'vitest';
import { MatrixBuilder } from '../../src/blocks/matrix-builder.js';
import { squareShape } from '../../src/blocks/shape.js';
import { BlockStore } from '../../src/blocks/block-store.js';
import { Operator } from '../../src/backends/stencil/operator.js';
import { toStencils } from '../../src/blocks/stencil-matrix.js';
import { eye, mismatch, seeded, small, table, vectorOf } from '../support/random-blocks.js';

const ROWS = 12;

/** A band of like rows: on each axis a diagonal factor, and a factor of rank one to either side. */
function starTerms(dimension, order, random) {
  const line = () => Array.from({ length: order }, random);
  return [0, 1, 2].slice(0, dimension).flatMap((axis) => [
    { axis, offset: 0, factor: table(order, order, (i, j) => (i === j ? 9 + i + axis : 0)) },
    ...[-1, 1].map((side) => {
      const [u, v] = [line(), line()];
      return { axis, offset: side * (axis + 1), factor: table(order, order, (i, j) => u[i] * v[j]) };
    }),
  ]);
}

/** Entry `at` of one block row of A x, by a plain loop. */
function rowTimes(terms, order, size, x, at) {
  let sum = 0;
  for (const { axis, offset, factor } of terms) {
    const stride = order ** axis;
    const i = Math.floor((at % size) / stride) % order;
    for (let j = 0; j < order; j++) sum += factor[i][j] * (x[at + offset * size + (j - i) * stride] ?? 0);
  }
  return sum;
}

const SHAPES = [2, 3].flatMap((dimension) => [2, 3, 4, 5, 6, 7, 8, 9].map((order) => [dimension, order]));

test.each(SHAPES)('runs of regular rows in %iD at order %i agree with a plain loop', (dimension, order) => {
  const [store, random] = [new BlockStore(), seeded(order)];
  const size = order ** dimension;
  const terms = starTerms(dimension, order, random);
  const builder = new MatrixBuilder(store, squareShape(ROWS, size));
  for (const { axis, offset, factor } of terms) {
    const factors = [0, 1, 2].slice(0, dimension).map((k) => small(k === axis ? factor : eye(order)));
    const { block, scale } = store.kronecker(factors);
    for (let row = 0; row < ROWS; row++)
      if (row + offset >= 0 && row + offset < ROWS) builder.add(row, row + offset, block, scale);
  }
  const matrix = toStencils(builder.build());
  const [start, b] = [0, 1].map(() => Array.from({ length: ROWS * size }, random));
  const product = start.map((_, at) => rowTimes(terms, order, size, start, at));
  const [own, ones] = [terms.filter(({ offset }) => offset === 0), start.map(() => 1)];
  const step = (x, at) =>
    (1.2 * (b[at] - rowTimes(terms, order, size, x, at))) / rowTimes(own, order, size, ones, at);

  for (const [precision, tolerance] of [
    [8, 2e-14],
    [4, 1e-6],
  ]) {
    const operator = new Operator(matrix, { precision, symmetric: true, inverses: new Map() });
    const vector = (values) => vectorOf(store, values, precision);
    const check = (actual, expected) => expect(mismatch(actual.values, expected)).toBeLessThan(tolerance);
    const result = vector(b);
    operator.multiply(vector(start), result, result, -1);
    check(
      result,
      product.map((value, at) => b[at] - value),
    );
    operator.multiply(vector(start), result);
    check(result, product);
    operator.jacobi(vector(start), vector(b), 1.2, result);
    check(
      result,
      start.map((value, at) => value + step(start, at)),
    );
    for (const backward of [false, true]) {
      const [x, expected] = [vector(start), [...start]];
      operator.smooth(x, vector(b), { weight: 1.2, backward, fromZero: false });
      for (const at of backward ? [...start.keys()].reverse() : start.keys())
        expected[at] += step(expected, at);
      check(x, expected);
    }
  }
});

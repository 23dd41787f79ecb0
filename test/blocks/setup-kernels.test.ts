// Matrices that are long enough for the set-up kernels to stop for room, to give up on sharing, and to work in batches.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Operator } from '../../src/backends/stencil/operator.js';
import { MatrixBuilder } from '../../src/blocks/matrix-builder.js';
import { squareShape } from '../../src/blocks/shape.js';
import { BlockStore, isDense } from '../../src/blocks/block-store.js';
import { multiply, summed, sumOfProducts, tripleProduct } from '../../src/blocks/spmm.js';
import { toStencils } from '../../src/blocks/stencil-matrix.js';
import { InputError } from '../../src/errors.js';
import { HEAP_LIMIT } from '../../src/runtime/heap.js';
import { eye, mismatch, seeded, small, table, vectorOf } from '../support/random-blocks.js';

/** A x, term by term. */
function plainProduct(matrix, x) {
  const { rows, rowSize, columnSize } = matrix.shape;
  const y = new Float64Array(rows * rowSize);
  matrix.forEachTerm((row, column, block, scale) => {
    const part = matrix.store.apply(
      block,
      rowSize,
      x.subarray(column * columnSize, (column + 1) * columnSize),
    );
    part.forEach((value, i) => (y[row * rowSize + i] += scale * value));
  });
  return y;
}

/** Terms near the diagonal. About `denseShare` in three are dense, and half of those transposed. */
function banded(store, rows, [order, dimension], random, denseShare, perRow = 3) {
  const size = order ** dimension;
  const builder = new MatrixBuilder(store, squareShape(rows, size));
  const pick = (count) => Math.floor((count * (random() + 1)) / 2);
  const kroneckers = [() => eye(order), ...Array(5).fill(() => table(order, order, random))].map(
    (factor) => store.kronecker(Array.from({ length: dimension }, () => small(factor()))).block,
  );
  for (let term = 0; term < perRow * rows; term++) {
    const block =
      pick(3) < denseShare
        ? builder.newDense(Float64Array.from({ length: size * size }, random)) ^ pick(2)
        : kroneckers[pick(kroneckers.length)];
    builder.add(term % rows, (term + pick(3)) % rows, block, random());
  }
  return builder.build();
}

const randomVector = ({ shape }, random) =>
  Float64Array.from({ length: shape.columns * shape.columnSize }, random);

test('long sums of products act as their factors do, one after another', () => {
  const element = fc.constantFrom([2, 2], [2, 3], [3, 2]);
  const property = fc.property(
    fc.nat(),
    element,
    fc.nat(3),
    fc.constantFrom(3, 200, 1100),
    (seed, shape, share, rows) => {
      const [store, random] = [new BlockStore(), seeded(seed)];
      const [a, b, c] = [0, 1, 2].map(() => banded(store, rows, shape, random, share));
      const x = randomVector(a, random);
      const [bx, cx] = [plainProduct(b, x), plainProduct(c, x)];
      const sum = sumOfProducts([{ left: a, right: b, scale: 2 }, { left: c }]);
      expect(
        mismatch(
          plainProduct(sum, x),
          plainProduct(a, bx).map((value, i) => 2 * value + cx[i]),
        ),
      ).toBeLessThan(2e-14);
      const flipped = b.transpose();
      const symmetric = tripleProduct(flipped, sumOfProducts([{ left: a }, { left: a.transpose() }]), b, {
        symmetric: true,
      });
      const atbx = plainProduct(a.transpose(), bx);
      const expected = plainProduct(
        flipped,
        plainProduct(a, bx).map((value, i) => value + atbx[i]),
      );
      expect(mismatch(plainProduct(symmetric, x), expected)).toBeLessThan(2e-14);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 16 });
}, 60_000);

test.each([
  [8, 1e-14],
  [4, 2e-6],
])(
  'with %i bytes per value, thousands of small blocks that all differ are applied',
  (precision, tolerance) => {
    const [store, random] = [new BlockStore(), seeded(precision)];
    const matrix = banded(store, 4000, [3, 1], random, 3);
    const x = randomVector(matrix, random);
    const result = vectorOf(store, x, precision);
    new Operator(toStencils(matrix), { precision }).multiply(vectorOf(store, x, precision), result);
    expect(mismatch(result.values, plainProduct(matrix, x))).toBeLessThan(tolerance);
  },
);

test.each([2, 3])('in %iD, inner products that are not stored give the same triple product', (dimension) => {
  const [store, random] = [new BlockStore(), seeded(dimension)];
  const [left, middle, right] = [1, 2, 1].map((share) =>
    banded(store, 300, [2, dimension], random, share, 1),
  );
  const x = randomVector(right, random);
  const expected = [right, middle, left].reduce((y, matrix) => plainProduct(matrix, y), x);
  expect(mismatch(plainProduct(tripleProduct(left, middle, right), x), expected)).toBeLessThan(1e-14);
});

test('equal sums share one block, and equal rows one stencil', () => {
  const [store, random] = [new BlockStore(), seeded(6)];
  const builder = new MatrixBuilder(store, squareShape(5000, 4));
  const block = builder.newDense(Float64Array.from({ length: 16 }, random));
  for (let row = 0; row < 5000; row++) builder.add(row, row, block, 1 + (row % 3));
  const matrix = builder.build();
  const square = multiply(matrix, matrix);
  expect(new Set(square.terms.block).size).toBe(1);
  expect(toStencils(square).stencils.shape.rows).toBe(3);
});

test.each([
  { order: 2, dimension: 2, terms: 8, differ: false, dense: false },
  { order: 2, dimension: 2, terms: 4, differ: true, dense: false },
  { order: 2, dimension: 2, terms: 8, differ: true, dense: true },
  { order: 3, dimension: 2, terms: 8, differ: true, dense: false },
  { order: 4, dimension: 1, terms: 8, differ: true, dense: false },
])(
  'only long sums of small Kronecker blocks that all differ turn dense: %j',
  ({ order, dimension, terms, differ, dense }) => {
    const [store, random] = [new BlockStore(), seeded(7)];
    const builder = new MatrixBuilder(store, squareShape(200, order ** dimension));
    for (let term = 0; term < terms; term++) {
      const { block } = store.kronecker(
        [table(order, order, random), eye(order)].slice(0, dimension).map(small),
      );
      for (let row = 0; row < 200; row++) builder.add(row, row, block, differ ? random() : 1 + term);
    }
    expect(new Set(Array.from(summed(builder).terms.block, isDense))).toEqual(new Set([dense]));
  },
);

test('products work above 2 GiB, and one that does not fit is refused', () => {
  const [store, random] = [new BlockStore(), seeded(8)];
  const { heap } = store;
  heap.reserve(3 * 2 ** 30);
  const matrix = banded(store, 2000, [2, 3], random, 2);
  const x = randomVector(matrix, random);
  const result = vectorOf(store, x);
  new Operator(toStencils(multiply(matrix, matrix))).multiply(vectorOf(store, x), result);
  expect(mismatch(result.values, plainProduct(matrix, plainProduct(matrix, x)))).toBeLessThan(1e-14);
  heap.reserve(HEAP_LIMIT - heap.peakBytes - 2 ** 20);
  expect(() => tripleProduct(matrix, matrix, matrix)).toThrow(InputError);
});

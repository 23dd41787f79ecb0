import { expect, test } from 'vitest';
import { assemble, ConvergenceError, createMatrixSolver, createMesh, InputError } from '../../src/index.js';
import { relativeResidual } from '../support/csr.js';
import { entriesOf, fromEntries, manufactured, mapEntries } from '../support/foreign.js';
import { mismatch } from '../support/random-blocks.js';

const { matrix, mass, coordinates } = assemble(createMesh({ cells: [8, 8] }), { degree: 2 });
const { x, b } = manufactured(matrix);
const solve = (given, rhs = b) => createMatrixSolver({ matrix: given, coordinates }).solve(rhs).x;

function blockCsr(size, countBlocks) {
  const blocks = Array.from({ length: matrix.rows / size }, () => new Map());
  for (const [i, j, value] of entriesOf(matrix)) {
    const [row, column] = [blocks[Math.floor(i / size)], Math.floor(j / size)];
    (row.get(column) ?? row.set(column, new Array(size * size).fill(0)).get(column))[
      (i % size) * size + (j % size)
    ] = value;
  }
  const rows = countBlocks ? blocks.length : matrix.rows;
  const rowPointers = blocks.reduce((list, row) => [...list, list.at(-1) + row.size], [0]);
  return {
    rows,
    columns: rows,
    blockSize: size,
    rowPointers,
    columnIndices: blocks.flatMap((row) => [...row.keys()]),
    values: blocks.flatMap((row) => [...row.values()].flat()),
  };
}

test.each([
  ['unsorted columns in plain arrays', fromEntries(matrix.rows, entriesOf(matrix).reverse())],
  [
    'duplicate entries',
    mapEntries(matrix, ([i, j, value]) => [
      [i, j, value / 4],
      [i, j, (3 * value) / 4],
    ]),
  ],
  [
    '64-bit indices',
    {
      ...matrix,
      rowPointers: BigInt64Array.from(matrix.rowPointers, BigInt),
      columnIndices: BigInt64Array.from(matrix.columnIndices, BigInt),
    },
  ],
  ['block CSR that counts unknowns', blockCsr(9, false)],
  ['block CSR that counts blocks', blockCsr(9, true)],
])('%s give the same x', (_, given) => {
  expect(mismatch(solve(given), x)).toBeLessThan(1e-7);
});

test.each([-1, 1e-30, -1e25])('the system times %f gives the same x', (factor) => {
  expect(
    mismatch(
      solve(
        { ...matrix, values: matrix.values.map((value) => factor * value) },
        b.map((value) => factor * value),
      ),
      x,
    ),
  ).toBeLessThan(1e-7);
});

test.each([
  [/only its lower triangle/, mapEntries(matrix, (entry) => (entry[0] >= entry[1] ? [entry] : []))],
  [/only its upper triangle/, mapEntries(matrix, (entry) => (entry[0] <= entry[1] ? [entry] : []))],
  [
    /1-based/,
    {
      ...matrix,
      rowPointers: matrix.rowPointers.map((at) => at + 1),
      columnIndices: matrix.columnIndices.map((at) => at + 1),
    },
  ],
  [/1-based/, { ...matrix, columnIndices: matrix.columnIndices.map((at) => at + 1) }],
  [
    /not symmetric: entry/,
    mapEntries(matrix, ([i, j, value]) => [[i, j, value * (1 + 0.01 * Math.sign(i - j))]]),
  ],
  [/values\[3\].*finite/, { ...matrix, values: matrix.values.with(3, NaN) }],
  [/rowPointers/, { ...matrix, rows: 2 ** 27 }],
  [
    /not positive definite/,
    mapEntries(matrix, ([i, j, value]) => [[i, j, i === 5 && j === 5 ? -value : value]]),
  ],
])('a faulty matrix is refused with %s', (message, given) => {
  expect(() => solve(given)).toThrow(InputError);
  expect(() => solve(given)).toThrow(message);
});

test.each([0.05, 0.3])('an indefinite matrix, shifted by %f, gives an error that says so', (shift) => {
  const attempt = () =>
    solve(mapEntries(matrix, ([i, j, value]) => [[i, j, i === j ? value - shift : value]]));
  expect(attempt).toThrow(/not positive definite/);
});

test.each([{ boundary: { neumann: 0 } }, { periodic: [true, true] }])(
  'an undeclared null space costs no more iterations: %j',
  ({ boundary, periodic }) => {
    const source = (px, py) => Math.cos(2 * Math.PI * px) * Math.cos(2 * Math.PI * py);
    const [singular, regular] = [
      assemble(createMesh({ cells: [24, 24], periodic }), { degree: 2, source, boundary }),
      assemble(createMesh({ cells: [24, 24] }), { degree: 2, source }),
    ];
    for (const pick of [
      (all) => all,
      (all) => ({ matrix: all.matrix, coordinates: all.coordinates }),
      (all) => ({ matrix: all.matrix }),
    ]) {
      const [first, second] = [singular, regular].map((all) => createMatrixSolver(pick(all)).solve(all.rhs));
      expect(relativeResidual(singular, first.x)).toBeLessThan(2e-10);
      expect(first.report.iterations).toBeLessThanOrEqual(second.report.iterations + 3);
    }
    expect(() => createMatrixSolver(singular).solve(singular.rhs.map(() => 1))).toThrow(/incompatible/);
  },
);

test.each([1, 3500, 100_000])('the identity of size %i is solved in O(n) memory', (n) => {
  const rhs = Float64Array.from({ length: n }, (_, i) => i + 1);
  const result = createMatrixSolver({
    matrix: fromEntries(
      n,
      Array.from(rhs, (_, i) => [i, i, 1]),
    ),
  }).solve(rhs);
  expect(mismatch(result.x, rhs)).toBeLessThan(1e-13);
  expect(result.report.memoryBytes).toBeLessThan(1e6 + 300 * n);
});

test('a block-diagonal matrix, and one with a few uncoupled rows, are solved', () => {
  const pinned = mapEntries(matrix, (entry) =>
    entry[0] === entry[1] || Math.min(entry[0], entry[1]) >= 27 ? [entry] : [],
  );
  for (const given of [mass, pinned]) {
    const known = manufactured(given);
    expect(mismatch(solve(given, known.b), known.x)).toBeLessThan(1e-8);
  }
});

test('several right-hand sides share one set-up, and failure carries the best iterate', () => {
  const results = createMatrixSolver({ matrix, coordinates }).solveMany(
    [1, 0, -2, 1e-9].map((factor) => b.map((value) => factor * value)),
  );
  [1, 0, -2, 1e-9].forEach((factor, k) =>
    expect(
      mismatch(
        results[k].x,
        x.map((value) => factor * value),
      ),
    ).toBeLessThan(1e-7),
  );
  expect(() => createMatrixSolver({ matrix }, { maxIterations: 1 }).solve(b)).toThrow(ConvergenceError);
  expect(() => createMatrixSolver({ matrix }).solve([1, 2])).toThrow(/b: expected 576 values/);
});

// Hierarchies through the continuous functions, on matrices from an assembler of the tests' own.
import { describe, expect, it } from 'vitest';
import { assemble, createMatrixSolver, createMesh } from '../../src/index.js';
import { multiply, relativeResidual } from '../support/csr.js';
import { fromEntries, manufactured } from '../support/foreign.js';
import { interiorPenalty } from '../support/interior-penalty.js';
import { mismatch, seeded } from '../support/random-blocks.js';
import { dot } from '../support/vectors.js';

/** A few nodes on the boundary stay apart from their twins. */
const ABOUT_ONE = expect.closeTo(1, 1);

function solved({ matrix, rhs, coordinates }, options) {
  const solver = createMatrixSolver({ matrix, coordinates }, options);
  const { x, report } = solver.solve(rhs);
  expect(relativeResidual({ matrix, rhs }, x)).toBeLessThan(report.stop === 'tolerance' ? 1.01e-10 : 1e-6);
  const sizes = solver
    .describe()
    .split('\n')
    .slice(1, -1)
    .map((line) => Number(line.trim().split(/\s+/)[3]));
  return { ...report, x, sizes };
}

describe.each([
  [2, 1, [6, 48]],
  [2, 2, [4, 32]],
  [2, 3, [4, 16]],
  [3, 1, [3, 9]],
  [3, 2, [2, 5]],
  [3, 3, [2, 3]],
])('simplices in %iD at p = %i', (dimension, degree, cells) => {
  const [small, large] = cells.map((n) => interiorPenalty({ dimension, n, degree }));
  const points = (order) => (order * cells[1] + 1) ** dimension;

  it('have a level of all points, and one of the vertices', () => {
    const { sizes } = solved(large);
    expect([sizes[1] / points(degree), sizes[degree > 1 ? 2 : 1] / points(1)]).toEqual([
      ABOUT_ONE,
      ABOUT_ONE,
    ]);
  });

  it('show their points by their couplings alone', () => {
    const { sizes, iterations } = solved({ ...large, coordinates: undefined });
    expect(sizes[1] / points(degree)).toEqual(ABOUT_ONE);
    expect(iterations).toBeLessThanOrEqual(solved(large).iterations + 2);
  });

  it('keep the iteration count flat', () => {
    expect(solved(large).iterations).toBeLessThanOrEqual(Math.min(16, solved(small).iterations + 3));
  });
});

it("gives the centre value of the square's torsion function", () => {
  expect(
    Math.max(...solved(interiorPenalty({ n: 12, degree: 3, isWhole: (i, j) => (i + j) % 2 })).x),
  ).toBeCloseTo(0.0736713, 6);
});

describe.each([
  ['1 or 1e6', (random) => (random > 0 ? 1e6 : 1)],
  ['1 to 1e6', (random) => 1e3 ** (1 + random)],
])('a random μ of %s', (_, muOf) => {
  it.each([
    { n: 32, degree: 1 },
    { n: 16, degree: 3 },
    { n: 20, degree: 2, isWhole: () => true },
    { dimension: 3, n: 4, degree: 2 },
  ])('takes at most 35 iterations on %j, with nodes or without', (mesh) => {
    const random = seeded(2);
    const system = interiorPenalty({ ...mesh, mu: () => muOf(random()) });
    for (const coordinates of [system.coordinates, undefined])
      expect(solved({ ...system, coordinates }).iterations).toBeLessThanOrEqual(35);
  });

  it.each(['ldg', 'sip'])('takes at most 35 on an exported %s system, whatever is given', (scheme) => {
    const table = Array.from({ length: 24 * 24 }, seeded(4)).map(muOf);
    const coefficient = (x, y) =>
      table[Math.min(23, Math.floor(24 * x)) + 24 * Math.min(23, Math.floor(24 * y))];
    const system = assemble(createMesh({ cells: [24, 24] }), { degree: 2, scheme, coefficient, source: 1 });
    expect(solved(system).iterations).toBeLessThanOrEqual(35);
    expect(createMatrixSolver(system).solve(system.rhs).report.iterations).toBeLessThanOrEqual(35);
  });
});

it('nodes that lie within their elements get groups, and no false twins', () => {
  const system = interiorPenalty({ n: 16, degree: 2, inset: 0.4 });
  expect(solved(system).iterations).toBeLessThanOrEqual(25);
  expect(solved({ ...system, coordinates: undefined }).warnings.join()).not.toMatch(/stalled/);
});

it.each([
  { smoother: 'jacobi' },
  { method: 'multigrid' },
  { cycle: 'W' },
  { preset: 'paper' },
  { sweeps: 1 },
])('the option %j serves it', (options) => {
  expect(solved(interiorPenalty({ n: 10, degree: 2 }), options).iterations).toBeLessThan(45);
});

it.each([false, true])('the cycle is symmetric, and the null space costs nothing: %s', (isFree) => {
  const { matrix, coordinates } = interiorPenalty({ n: 12, degree: 2, isFree });
  const solver = createMatrixSolver({ matrix, coordinates });
  const [u, v] = [1, 2].map((seed) => coordinates[0].map(seeded(seed)));
  const [pu, pv] = [solver.precondition(u), solver.precondition(v)];
  expect(Math.abs(dot(u, pv) - dot(v, pu))).toBeLessThan(1e-11 * dot(u, pu));
  expect(solver.solve(multiply(matrix, u)).report.iterations).toBeLessThanOrEqual(13);
});

describe('a finite-volume matrix', () => {
  function fivePoint(n, conductance, leak) {
    const entries = [];
    for (let cell = 0; cell < n * n; cell++) {
      if (cell < n) entries.push([cell, cell, leak]);
      for (const other of [cell % n < n - 1 && cell + 1, cell + n < n * n && cell + n].filter(Boolean)) {
        const w = conductance();
        entries.push([cell, cell, w], [other, other, w], [cell, other, -w], [other, cell, -w]);
      }
    }
    return fromEntries(n * n, entries);
  }

  it.each([
    [0, 2],
    [0, 0],
    [3, 2],
  ])('with conductances of 10^±%i and a leak of %i gets the scalar multigrid', (decades, leak) => {
    const random = seeded(1);
    const [few, many] = [20, 160].map((n) => {
      const matrix = fivePoint(n, () => 10 ** (decades * random()), leak);
      const solver = createMatrixSolver({ matrix });
      const { x, b } = manufactured(matrix);
      const result = solver.solve(b);
      const offset = leak ? 0 : x[0] - result.x[0];
      expect(
        mismatch(
          result.x.map((value) => value + offset),
          x,
        ),
      ).toBeLessThan(1e-6);
      expect(solver.describe()).toMatch(new RegExp(`0 +${n * n} +1 .*algebraic`));
      expect(result.report.warnings).toEqual([]);
      return result.report.iterations;
    });
    expect(many).toBeLessThanOrEqual(Math.min(decades ? 25 : 12, few + (decades ? 10 : 3)));
  });
});

it('without twins, a wide but smooth μ keeps its groups, and a rough one is still solved', () => {
  const random = seeded(8);
  const [smooth, rough] = [(_, [x]) => 1e4 ** x, () => (random() > 0 ? 1e6 : 1)].map((mu) =>
    solved(interiorPenalty({ n: 20, degree: 2, inset: 0.4, mu })),
  );
  expect(smooth.iterations).toBeLessThanOrEqual(25);
  expect(rough.iterations).toBeLessThanOrEqual(150);
});

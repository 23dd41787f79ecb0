// The back end that applies a varying μ or σ from its values at the Gauss points.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble, createMesh, createPoissonSolver, solvePoisson } from '../../src/index.js';
import { PoissonSetup } from '../../src/solvers/poisson/setup.js';
import { relativeResidual } from '../support/csr.js';
import { seeded } from '../support/random-blocks.js';
import { dot, relativeDistance } from '../support/vectors.js';

const { cos, exp, hypot, sin, tanh } = Math;
const mu = (x, y, z) => exp(2 * sin(3 * x + y) + z * x);
const sigma = (x, y) => 40 * x * y;
const radius = (x, y, z) => hypot(x - 0.5, y - 0.5, z && z - 0.5);
const data = (x, y, z) => 1 + x * y - z;
const MIXED = {
  xMin: { neumann: data },
  yMax: { robin: { alpha: 3, value: data } },
  default: { dirichlet: data },
};
const pointwiseShare = (solver) => Number(/(\d+) % pointwise/.exec(solver.describe())?.[1] ?? 0);

/** `assemble` multiplies out Gᵀ M_μ G in dense blocks, and shares none of the kernels. */
function expectToSolveAssembled(meshOptions, problem, options = {}) {
  const mesh = createMesh(meshOptions);
  const solver = createPoissonSolver(mesh, problem, { tolerance: 1e-13, ...options });
  expect(relativeResidual(assemble(mesh, problem), solver.solve().values)).toBeLessThan(1e-11);
  return pointwiseShare(solver);
}

describe('solves the system that `assemble` gives', () => {
  const problem = { coefficient: mu, reaction: sigma, source: data, boundary: MIXED };

  it.each([2, 3, 4, 5, 6, 7, 8])('at p = %i in 2D, in both precisions', (degree) => {
    for (const precision of ['mixed', 'double'])
      expect(
        expectToSolveAssembled({ cells: [5, 4], upper: [1, 0.6] }, { ...problem, degree }, { precision }),
      ).toBe(100);
  });

  it.each([2, 3, 4, 5])('at p = %i in 3D', (degree) => {
    expect(expectToSolveAssembled({ cells: [2, 3, 2], upper: [0.4, 0.5, 0.6] }, { ...problem, degree })).toBe(
      100,
    );
  });

  const corner = (size) => (x, y, z) => (x + y + z < 0.6 ? size : 1);
  it.each([
    ['a tree', { cells: [4, 4], size: corner(0.07) }, [2, 3, 5, 8]],
    ['a tree that is finest at the top', { cells: [4, 4], size: (x, y) => (x + y > 1.3 ? 0.04 : 1) }, [2, 4]],
    [
      'a periodic tree',
      { cells: [3, 2], periodic: [false, true], size: (x, y) => (y < 0.4 && x < 0.7 ? 0.2 : 1) },
      [3],
    ],
    ['an octree', { cells: [3, 3, 3], size: corner(0.2) }, [2, 3]],
    [
      'an octree that is finest at the top',
      { cells: [2, 2, 2], size: (x, y, z) => (x + y + z > 2.1 ? 0.2 : 1) },
      [2, 4],
    ],
    ['a stretched tree', { cells: [12, 3], size: corner(0.2) }, [2]],
  ])('across the hanging faces of %s', (_, mesh, degrees) => {
    const boundary = mesh.periodic ? { dirichlet: data } : MIXED;
    // Where μ is not periodic it jumps, and those rows are assembled.
    const coefficient = mesh.periodic ? (x, y, z) => mu(x, y * (1 - y), z) : mu;
    for (const degree of degrees)
      expect(expectToSolveAssembled(mesh, { ...problem, coefficient, degree, boundary })).toBe(100);
  });

  it.each([
    [
      'a cut tree',
      { cells: [6, 6], size: (x, y) => (x + y < 0.9 ? 0.05 : 1), domain: (x, y) => x + 0.3 * y - 0.9 },
      {},
    ],
    ['a disc', { cells: [12, 12], domain: (...x) => radius(...x) - 0.45 }, { boundary: { dirichlet: data } }],
    [
      'two phases',
      { cells: [12, 12], interfaces: [(...x) => radius(...x) - 0.3] },
      { coefficient: [50, mu], jump: { value: 1, flux: data } },
    ],
    [
      'phases that meet at faces',
      { cells: [8, 8], interfaces: [(x) => x - 0.5] },
      { coefficient: [mu, 3], jump: { value: data } },
    ],
    ['a varying α', { cells: [6, 6] }, { boundary: { robin: { alpha: (x) => x * x, value: 1 } } }],
    ['a jump inside cells', { cells: [9, 9] }, { coefficient: (x, y) => (x + y < 0.9 ? 100 : 1) }],
  ])('with some assembled rows, on %s', (_, mesh, changes) => {
    const share = expectToSolveAssembled(mesh, { ...problem, degree: 2, ...changes });
    expect(share).toBeGreaterThan(25);
    expect(share).toBeLessThan(100);
  });

  // In 3D `assemble` gives cut elements more polynomials than the solver does.
  it('or that dense blocks give, on a cut box', () => {
    const mesh = createMesh({ cells: [5, 4, 4], domain: (x, y) => x + 0.1 * y - 0.9 });
    const [pointwise, dense] = [undefined, 'h'].map((hierarchy) =>
      createPoissonSolver(mesh, { ...problem, degree: 2 }, { tolerance: 1e-13, hierarchy }),
    );
    expect([pointwiseShare(pointwise) > 25, pointwiseShare(dense)]).toEqual([true, 0]);
    expect(relativeDistance(pointwise.solve().values, dense.solve().values)).toBeLessThan(1e-10);
  });

  it('on any small grid, with any sides', () => {
    const side = fc.constantFrom(
      { dirichlet: data },
      { neumann: data },
      { robin: { alpha: 2, value: data } },
    );
    const axis = fc.record({
      cells: fc.integer({ min: 1, max: 4 }),
      periodic: fc.boolean(),
      lower: side,
      upper: side,
    });
    const property = fc.property(
      fc.array(axis, { minLength: 2, maxLength: 3 }),
      fc.boolean(),
      (axes, onlySigma) => {
        const sides = axes.flatMap(({ periodic, lower, upper }, k) =>
          periodic
            ? []
            : [
                [`${'xyz'[k]}Min`, lower],
                [`${'xyz'[k]}Max`, upper],
              ],
        );
        expectToSolveAssembled(
          { cells: axes.map(({ cells }) => cells), periodic: axes.map(({ periodic }) => periodic) },
          {
            ...problem,
            degree: 2,
            coefficient: onlySigma ? 2 : mu,
            boundary: sides.length ? Object.fromEntries(sides) : undefined,
          },
        );
      },
    );
    fc.assert(property, { seed: 12, numRuns: 40 });
  });
});

it.each([6, 7, 8])('reproduces a polynomial at p = %i in 3D', (degree) => {
  const exact = (x, y, z) => x ** 5 + y * y * z;
  const source = (x, y, z) => -(1 + x) * (20 * x ** 3 + 2 * z) - 5 * x ** 4;
  const problem = { degree, coefficient: (x) => 1 + x, source, boundary: { dirichlet: exact } };
  expect(
    solvePoisson(createMesh({ cells: [2, 2, 2] }), problem, { tolerance: 1e-13 }).l2Error(exact),
  ).toBeLessThan(1e-11);
});

it.each([{ cells: [6, 5] }, { cells: [4, 4], size: (x, y) => (x + y < 0.6 ? 0.07 : 1) }])(
  'has a symmetric cycle on %j',
  (mesh) => {
    const { iteration } = new PoissonSetup(
      createMesh(mesh),
      { degree: 3, coefficient: mu },
      { precision: 'double' },
    ).solver;
    const [u, v] = [1, 2].map((seed) => iteration.r.doubles.map(seeded(seed)));
    const [ofU, ofV] = [u, v].map((values) => {
      iteration.r.doubles.set(values);
      return iteration.correctionFor(iteration.r).doubles.slice();
    });
    expect(dot(v, ofU) / dot(u, ofV)).toBeCloseTo(1, 11);
  },
);

describe.each([
  ['a smooth μ', (x, y, z) => 1 / (0.05 + 2 * (x * x + y * y + z * z)), 9],
  ['a wavy μ', (x, y) => exp(3 * sin(9 * x) * cos(7 * y + x)), 11],
  ['a bubble of ratio 1000', (...x) => 500.5 - 499.5 * tanh((radius(...x) - 0.25) / 0.02), 13],
])('%s', (_, coefficient, most) => {
  const solve = (cells, options?) =>
    solvePoisson(createMesh({ cells }), { degree: 3, coefficient, source: 1 }, options);

  it.each([32, 64])('takes few iterations on %i² cells', (n) => {
    expect(solve([n, n]).report.iterations).toBeLessThanOrEqual(most);
  });

  it.each([[[1, 1]], [[3, 3]], [[8, 8]], [[4, 4, 4]]])(
    'converges on %j cells, as dense blocks do',
    (cells) => {
      expect(relativeDistance(solve(cells).values, solve(cells, { hierarchy: 'h' }).values)).toBeLessThan(
        1e-8,
      );
    },
  );
});

it('steps in time from a solution in another basis, and recovers its gradient', () => {
  const mesh = createMesh({ cells: [6, 6] });
  const start = solvePoisson(mesh, { degree: 3, source: 1 });
  const [pointwise, dense] = [{}, { hierarchy: 'h' }].map((options) =>
    createPoissonSolver(mesh, { degree: 3, coefficient: mu, reaction: 1 }, options).solve({
      source: start,
      initialGuess: start,
    }),
  );
  expect(relativeDistance(pointwise.values, dense.values)).toBeLessThan(1e-8);
  expect(relativeDistance(pointwise.gradientAt(0.3, 0.4), dense.gradientAt(0.3, 0.4))).toBeLessThan(1e-7);
  const back = solvePoisson(mesh, { degree: 3, source: pointwise });
  expect(relativeDistance(back.values, solvePoisson(mesh, { degree: 3, source: dense }).values)).toBeLessThan(
    1e-8,
  );
});

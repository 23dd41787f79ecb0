// The levels that a uniform grid has below point values: from moments at degree 1, and of a constant μ above it.
import { describe, expect, it } from 'vitest';
import { assemble, createMesh, createPoissonSolver, solvePoisson } from '../../src/index.js';
import { symmetricEigen } from '../../src/dense/symmetric-eigen.js';
import { Vector } from '../../src/runtime/vector.js';
import { PoissonSetup } from '../../src/solvers/poisson/setup.js';
import { relativeResidual } from '../support/csr.js';
import { eye, mismatch, small, transpose } from '../support/random-blocks.js';
import { relativeDistance } from '../support/vectors.js';

const { exp, sin } = Math;
const steep = (x, y, z) => exp(2 * sin(3 * x + y) + z * x);
const gentle = (x, y, z) => 1 + 0.5 * x + 0.3 * y * y + 0.2 * z;
const data = (x, y, z) => 1 + x * y - z;
const MIXED = {
  xMin: { neumann: data },
  yMax: { robin: { alpha: 3, value: data } },
  default: { dirichlet: data },
};
const formsOf = (mesh, problem) => createPoissonSolver(createMesh(mesh), problem).describe().split('\n');

/** Eigenvalues do not depend on which orthonormal basis a back end works in. */
function linearSpectra(mesh, problem, options) {
  const { discretisation, settings } = new PoissonSetup(createMesh(mesh), problem, options);
  const { heap } = discretisation.domain.store;
  const levels = discretisation
    .levels(settings)
    .filter(({ matrix }) => matrix.blockSize === 2 ** mesh.cells.length);
  return levels.map(({ matrix }) => {
    const [operator, x, y] = [
      matrix.exact(),
      new Vector(heap, matrix.unknowns),
      new Vector(heap, matrix.unknowns),
    ];
    const columns = eye(matrix.unknowns).map((unit) => {
      x.doubles.set(unit);
      operator.multiply(x, y);
      return [...y.doubles];
    });
    return symmetricEigen(small(columns)).values.sort();
  });
}

describe('degree 1 from moments', () => {
  it.each([
    [{ cells: [5, 4] }, 1, MIXED],
    [{ cells: [4, 4] }, 3, MIXED],
    [{ cells: [4, 3], periodic: [true, false] }, 2, { dirichlet: 0 }],
    [{ cells: [1, 4], upper: [0.25, 1], periodic: [true, true] }, 2, undefined],
    [{ cells: [3, 2, 2] }, 2, MIXED],
  ])('has the levels of Algorithm 1 in blocks on %j at p = %i', (mesh, degree, boundary) => {
    // Where μ is not periodic it jumps, which moments cannot hold.
    const fold = (t, axis) => (mesh.periodic?.[axis] ? t * ((mesh.upper?.[axis] ?? 1) - t) * (3 + t) : t);
    const coefficient = (...point) => steep(...point.map(fold));
    const problem = { degree, coefficient, reaction: (x, y) => 1 + 40 * x * y, boundary };
    // A grid rescales τ axis by axis, and any other mesh on all axes at once.
    const coarsePenalty = mesh.cells[0] === mesh.cells[1] ? 'rescaled' : 'inherited';
    // Jacobi needs exact blocks, so its levels all come from sparse products.
    const [ours, blocks] = ['gauss-seidel', 'jacobi'].map((smoother) =>
      linearSpectra(mesh, problem, { hierarchy: [1], smoother, coarsePenalty }),
    );
    expect(formsOf(mesh, problem).join()).toContain('from moments');
    expect(ours).toHaveLength(blocks.length);
    ours.forEach((values, level) => expect(relativeDistance(values, blocks[level])).toBeLessThan(1e-12));
  });

  it.each([
    [[7, 5], {}],
    [[7, 5], { precision: 'double', cycle: 'W' }],
    [[6, 6], { hierarchy: 'p' }],
    [[1, 1], {}],
    [[3, 4, 3], {}],
  ])('solves the system of `assemble` on %j cells with %j', (cells, options) => {
    const mesh = createMesh({ cells });
    const problem = { degree: 1, coefficient: steep, reaction: data, source: data, boundary: MIXED };
    const { values } = solvePoisson(mesh, problem, { tolerance: 1e-13, ...options });
    expect(relativeResidual(assemble(mesh, problem), values)).toBeLessThan(1e-11);
  });
});

describe('levels of a constant μ', () => {
  const standIn = (problem) => formsOf({ cells: [8, 8] }, { degree: 3, ...problem })[1].includes('tensor');

  it('stand in where the grid resolves μ', () => {
    expect(standIn({ coefficient: gentle, boundary: MIXED })).toBe(true);
    expect(standIn({ coefficient: gentle, reaction: (x, y, z) => 1e4 * gentle(x, y, z) })).toBe(true);
  });

  it.each([
    ['μ jumps at faces', { coefficient: (x) => (x < 0.5 ? 1 : 1.5) }],
    ['μ waves within cells', { coefficient: (x) => 1 + 0.3 * sin(50 * x) }],
    ['μ is steep', { coefficient: (x) => exp(9 * x) }],
    ['σ is large in one corner', { coefficient: gentle, reaction: (x, y) => 1e4 * (x * y) ** 4 }],
  ])('do not where %s', (_, problem) => expect(standIn(problem)).toBe(false));

  it.each([
    [[8, 8], 3],
    [[8, 8], 7],
    [[4, 4, 4], 2],
  ])('leave the system as it is on %j cells at p = %i', (cells, degree) => {
    const mesh = createMesh({ cells });
    const problem = { degree, coefficient: gentle, source: data, boundary: MIXED };
    const { values, report } = solvePoisson(mesh, problem, { tolerance: 1e-12 });
    expect(relativeResidual(assemble(mesh, problem), values)).toBeLessThan(1e-11);
    expect(report.iterations).toBeLessThanOrEqual(14);
  });

  it('give a symmetric positive definite cycle', () => {
    const [mesh, problem] = [{ cells: [3, 4] }, { degree: 2, coefficient: gentle }];
    expect(formsOf(mesh, problem)[1]).toContain('tensor');
    const { iteration } = new PoissonSetup(createMesh(mesh), problem, { precision: 'double' }).solver;
    const columns = eye(iteration.r.length).map((unit) => {
      iteration.r.doubles.set(unit);
      return [...iteration.correctionFor(iteration.r).doubles];
    });
    expect(mismatch(columns, transpose(columns))).toBeLessThan(1e-13);
    expect(Math.min(...symmetricEigen(small(columns)).values)).toBeGreaterThan(0);
  });
});

it.each([
  [[64, 8], 3, gentle],
  [[64, 8], 3, steep],
  [[4, 256], 2, steep],
  [[128, 2], 6, 1],
  [[100, 7], 1, steep],
  [[32, 4, 2], 2, steep],
])('stretched cells, %j at p = %i, take few iterations', (cells, degree, coefficient) => {
  const { report } = solvePoisson(createMesh({ cells }), { degree, coefficient, source: 1 });
  expect(report.iterations).toBeLessThanOrEqual(18);
});

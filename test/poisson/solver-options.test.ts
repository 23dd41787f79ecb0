import { describe, expect, it } from 'vitest';
import { createMesh, measureConvergence, solvePoisson } from '../../src/index.js';
import { BOUNDARY_KINDS } from '../support/boundaries.js';
import { bubble, waveProblem } from '../support/model-problems.js';
import { relativeDistance } from '../support/vectors.js';

function expectSameSolve(setting, options, referenceOptions) {
  const { mesh, problem } = waveProblem(setting);
  const u = solvePoisson(mesh, problem, options);
  const reference = solvePoisson(mesh, problem, referenceOptions);
  expect(relativeDistance(u.values, reference.values)).toBeLessThan(1e-11);
  expect(Math.abs(u.report.iterations - reference.report.iterations)).toBeLessThanOrEqual(2);
}

describe.each([
  { cells: [8, 8], degree: 3, reaction: 0 },
  { cells: [7, 5], degree: 4, reaction: 10 },
  { cells: [4, 3, 5], degree: 2, reaction: 0 },
])('on $cells cells, p = $degree, σ = $reaction', (setting) => {
  it.each(BOUNDARY_KINDS)('the tensor form agrees with the dense form: %s', (kind) => {
    expectSameSolve({ ...setting, kind }, { operatorForm: 'tensor' }, { operatorForm: 'dense' });
  });

  it.each(BOUNDARY_KINDS)('mixed precision agrees with double: %s', (kind) => {
    expectSameSolve({ ...setting, kind }, { precision: 'mixed' }, { precision: 'double' });
  });
});

it.each([{ cells: [16, 16] }, { cells: [4, 4, 4] }])(
  'both operator forms have the same convergence factor on $cells cells',
  ({ cells }) => {
    const problem = { degree: 2, boundary: { neumann: 0 } };
    const [tensor, dense] = ['tensor', 'dense'].map((operatorForm) =>
      measureConvergence(createMesh({ cells }), problem, {
        preset: 'paper',
        method: 'multigrid',
        operatorForm,
      }),
    );
    expect(Math.abs(tensor.rho - dense.rho)).toBeLessThan(1e-5);
  },
);

it.each([
  { method: 'multigrid' },
  { method: 'cg', maxIterations: 5000 },
  { smoother: 'jacobi' },
  { sweeps: 1 },
  { relaxation: 0.8 },
  { cycle: 'W' },
  { coarsePenalty: 'inherited' },
  { coarsePenalty: 'rescaled' },
  { preset: 'paper' },
])('the answer does not depend on %j', (options) => {
  const u = solvePoisson(createMesh({ cells: [8, 6] }), { degree: 2, source: bubble.source }, options);
  expect(u.l2Error(bubble.exact)).toBeLessThan(1e-11);
});

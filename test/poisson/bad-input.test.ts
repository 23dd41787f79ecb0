import { describe, expect, it } from 'vitest';
import { createMesh, createPoissonSolver, InputError, solvePoisson } from '../../src/index.js';
import { bubble } from '../support/model-problems.js';
import { thrownBy } from '../support/thrown.js';

function solve({ mesh = {}, problem = {}, options = {} }) {
  return solvePoisson(createMesh({ cells: [4, 4], ...mesh }), { degree: 3, ...problem }, options);
}

function refusal(input) {
  const error = thrownBy(() => solve(input), InputError);
  expect(error.message.slice(0, error.argument.length)).toBe(error.argument);
  return error;
}

describe('a problem that is too large', () => {
  const hugeBox = { cells: [4096, 4096, 4096] };

  it('is refused with the size needed and the limit', () => {
    const { message } = refusal({ mesh: hugeBox });
    expect(message).toMatch(/limit|at most|maximum/i);
    expect(message.match(/\d[\d,.]*(e\+?\d+)?/g).length).toBeGreaterThanOrEqual(2);
  });

  it('is refused where refinement would never end', () => {
    expect(refusal({ mesh: { size: 0 } }).argument).toContain('size');
  });

  it.each([hugeBox, { size: 0 }])('leaves the library working after %j', (mesh) => {
    refusal({ mesh });
    expect(solve({ problem: { source: bubble.source } }).l2Error(bubble.exact)).toBeLessThan(1e-13);
  });
});

describe.each([NaN, Infinity, undefined])('a callback that returns %s', (bad) => {
  // Bad only beyond x = 70, so that the point in the message can be told from other numbers.
  const mesh = { upper: [79, 1] };
  const field = (x) => (x > 70 ? bad : 1);

  it.each([
    ['problem.source', { source: field }],
    ['problem.boundary', { boundary: { dirichlet: field } }],
    ['problem.boundary', { boundary: { xMax: { neumann: field }, default: { dirichlet: 0 } } }],
  ])('is named as %s, with the point (%#)', (argument, problem) => {
    const error = refusal({ mesh, problem });
    expect(error.argument).toContain(argument);
    expect(error.message).toMatch(/(?<![\d.])7\d\b/);
  });
});

it('keeps a solver usable after a bad callback', () => {
  const solver = createPoissonSolver(createMesh({ cells: [4, 4] }), { degree: 3, source: bubble.source });
  thrownBy(() => solver.solve({ source: () => NaN }), InputError);
  expect(solver.solve().l2Error(bubble.exact)).toBeLessThan(1e-13);
});

it.each([
  ['coefficient', { problem: { coefficient: 0 } }],
  ['coefficient', { problem: { coefficient: -1 } }],
  ['reaction', { problem: { reaction: -1 } }],
  ['degree', { problem: { degree: 0 } }],
  ['degree', { problem: { degree: 9 } }],
  ['degree', { problem: { degree: 2.5 } }],
  ['boundary', { problem: { boundary: { xMin: { dirichlet: 0 } } } }],
  ['cells', { mesh: { cells: [4] } }],
  ['cells', { mesh: { cells: [4, 0] } }],
  ['tolerance', { options: { tolerance: -1 } }],
  ['initialGuess', { options: { initialGuess: new Float64Array(3) } }],
])('names %s as the bad value in %j', (name, input) => {
  expect(refusal(input).argument).toContain(name);
});

it.each([
  ['periodic', { mesh: { peridic: [true, true] } }],
  ['source', { problem: { sorce: 1 } }],
  ['xMin', { problem: { boundary: { xmin: { neumann: 0 }, default: { dirichlet: 0 } } } }],
  ['dirichlet', { problem: { boundary: { dirichelt: 0 } } }],
  ['tolerance', { options: { tolerence: 1e-6 } }],
  ['multigrid', { options: { method: 'multgrid' } }],
])('suggests %s for the misspelling in %j', (name, input) => {
  expect(refusal(input).message).toContain(name);
});

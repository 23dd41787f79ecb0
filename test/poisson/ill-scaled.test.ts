// Problems on which a small residual says little about the error.
import { describe, expect, it } from 'vitest';
import {
  ConvergenceError,
  createMesh,
  createPoissonSolver,
  InputError,
  solvePoisson,
} from '../../src/index.js';
import { ACROSS } from '../support/boundaries.js';
import { thrownBy } from '../support/thrown.js';

const { abs, hypot, PI, sin } = Math;
const solve = (mesh, problem, options?) => solvePoisson(createMesh(mesh), problem, options);
const disc = (x, y) => hypot(x - 0.5, y - 0.5) - 0.4;

function expectClean({ report }, mostIterations) {
  expect(report.warnings).toEqual([]);
  expect(report.iterations).toBeLessThanOrEqual(mostIterations);
}

describe('a constant offset', () => {
  it.each([300, 1e6])('of %f does not freeze a time loop', (offset) => {
    const problem = { degree: 3, coefficient: 1e-3, reaction: 1, boundary: { dirichlet: offset } };
    const solver = createPoissonSolver(createMesh({ cells: [64, 64] }), problem);
    let u = (x, y) => offset + 1e-3 * sin(PI * x) * sin(PI * y);
    for (let step = 0; step < 50; step++) u = solver.solve({ source: u, initialGuess: u });
    expect(abs(1e3 * (u.at(0.5, 0.5) - offset) - (1 + 2e-3 * PI ** 2) ** -50)).toBeLessThan(1e-6);
    expectClean(u, 4);
  });

  it.each(['mgpcg', 'multigrid', 'cg'])('costs %s no digits, and its result passes as a start', (method) => {
    const exact = (x, y) => 1e6 + x * x + y * y;
    const problem = { degree: 2, source: -4, boundary: { dirichlet: exact } };
    const solver = createPoissonSolver(createMesh({ cells: [8, 8], domain: disc }), problem, { method });
    const u = solver.solve();
    expect(u.l2Error(exact)).toBeLessThan(1e-8);
    expect(solver.solve({ initialGuess: u }).report.iterations).toBe(0);
  });

  it('with no variation at all is solved without a warning', () => {
    const u = solve({ cells: [24, 24] }, { degree: 3, boundary: { dirichlet: 300 } });
    expect(u.l2Error(300)).toBeLessThan(1e-10);
    expectClean(u, 9);
  });
});

describe('a large α or penalty', () => {
  it.each([1e3, 1e8, 1e9, 1e13, 1e15, 1e20, 1e30])('α = %f on two sides', (alpha) => {
    const side = { robin: { alpha, value: alpha } };
    const boundary = { xMin: side, xMax: side, default: { neumann: 0 } };
    const u = solve({ cells: [32, 32] }, { degree: 2, source: 8, boundary });
    expect(abs(u.at(0.5, 0.5) - 2 - 4 / alpha)).toBeLessThan(1e-8);
    expectClean(u, 6);
  });

  it.each([1e8, 1e20])('α = %f on a curved boundary', (alpha) => {
    const boundary = { robin: { alpha, value: alpha } };
    const u = solve({ cells: [16, 16], domain: disc }, { degree: 3, source: 4, boundary });
    expect(abs(u.at(0.5, 0.5) - 1.16 - 0.8 / alpha)).toBeLessThan(1e-9);
    expectClean(u, 9);
  });

  it.each([[[16, 16]], [[4, 4, 4]]])('α = 1e20 on a patch that ends inside a cell of %j', (cells) => {
    const alpha = (x, y) => (y < 0.4 ? 1e20 : 1);
    const value = (x, y, z, nx, ny) => alpha(x, y) * (x + y) + nx + ny;
    const u = solve({ cells }, { degree: 2, boundary: { robin: { alpha, value } } });
    expect(u.l2Error((x, y) => x + y)).toBeLessThan(2e-8);
  });

  it.each(['ldg', 'sip'])('a Dirichlet penalty of 1e12 with %s', (scheme) => {
    const exact = (x, y) => 1 + x * x + y * y;
    const problem = { degree: 3, scheme, source: -4, boundary: { dirichlet: exact } };
    const u = solve({ cells: [32, 32] }, { ...problem, penalty: { dirichlet: 1e12 } });
    expect(u.l2Error(exact)).toBeLessThan(1e-8);
    expectClean(u, 7);
  });
});

describe('a weak anchor', () => {
  const exact = (x) => 1 + 3 * x ** 2 - 2 * x ** 3;
  const withReaction = (sigma) =>
    solve(
      { cells: [48, 48] },
      { degree: 3, reaction: sigma, source: (x) => sigma * exact(x) + 12 * x - 6, boundary: { neumann: 0 } },
    );

  it.each([1e-3, 1e-7, 1e-30])('σ = f = %f gives 1', (sigma) => {
    const u = solve(
      { cells: [96, 96] },
      { degree: 3, reaction: sigma, source: sigma, boundary: { neumann: 0 } },
    );
    expect(u.l2Error(1)).toBeLessThan(1e-12);
    expectClean(u, 8);
  });

  it('σ = 1e-7 costs no iterations', () => {
    const u = withReaction(1e-7);
    expect(u.l2Error(exact)).toBeLessThan(2e-8);
    expectClean(u, withReaction(1).report.iterations);
  });

  it('α = 1e-7 holds each of two bodies at a level of its own', () => {
    const domain = (x, y) => Math.min(hypot(x - 0.25, y - 0.5), hypot(x - 0.75, y - 0.5)) - 0.2;
    const level = (x) => (x < 0.5 ? 2 : 5);
    const value = (x, y, z, nx, ny) => 1e-7 * (level(x) + y) + ny;
    const u = solve({ cells: [16, 16], domain }, { degree: 2, boundary: { robin: { alpha: 1e-7, value } } });
    expect(u.l2Error((x, y) => level(x) + y)).toBeLessThan(1e-8);
    expect(u.report.iterations).toBeLessThanOrEqual(9);
  });

  it('that lets rounding decide the mean is a warning, and then an error', () => {
    const u = withReaction(1e-11);
    expect(u.report.warnings).toEqual([expect.stringMatching(/error of about .* held so weakly/)]);
    // The variation of this solution is 0.35.
    expect(u.l2Error(exact) / 0.35).toBeLessThan(3 * u.report.algebraicError);
    expect(thrownBy(() => withReaction(1e-20), ConvergenceError).message).toMatch(/held so weakly/);
  });
});

describe('a conducting slab that ends within cells', () => {
  const slab = (k, options) =>
    solve(
      { cells: [32, 32] },
      { degree: 2, coefficient: (x) => (abs(x - 0.5) < 0.24 ? k : 1), boundary: ACROSS },
      options,
    );

  it('has an error estimate within a factor of 10, and a warning', () => {
    const u = slab(1e8);
    const error = abs(u.at(0.5, 0.5) - 0.5) / 0.2;
    expect(abs(Math.log10(u.report.algebraicError / error))).toBeLessThan(1);
    expect(u.report).toMatchObject({
      stop: 'round-off',
      warnings: [expect.stringMatching(/μ spans a factor of 1e\+8/)],
    });
  });

  it.each([1e12, 1e14, 1e20])('is an error that names the cause at a ratio of %f', (k) => {
    expect(thrownBy(() => slab(k), ConvergenceError).message).toMatch(/μ spans .* interfaces/);
  });

  it('is warned of where rounding leaves no trace', () => {
    expect(slab(1e20, { hierarchy: 'h' }).report.warnings.join()).toMatch(/μ spans a factor of 1e\+20/);
  });
});

it('a ratio of μ is refused where not even a factorisation is possible', () => {
  const coefficient = { shape: [3, 3], values: [1, 1, 1, 1, 1e20, 1, 1, 1, 1] };
  const problem = { degree: 2, scheme: 'sip', coefficient, boundary: ACROSS };
  expect(thrownBy(() => solve({ cells: [3, 3] }, problem), InputError).message).toMatch(
    /beyond double precision: μ spans/,
  );
});

it('a cycle that stalls in single precision is rebuilt in double', () => {
  const reaction = (x) => (x > 0.74 ? 1e12 : 0);
  const problem = {
    degree: 2,
    reaction,
    source: reaction,
    boundary: { xMin: { dirichlet: 0 }, default: { neumann: 0 } },
  };
  const mesh = createMesh({ cells: [16, 16] });
  const solver = createPoissonSolver(mesh, problem, { precision: 'mixed', hierarchy: 'h' });
  expect(solver.describe()).toMatch(/single precision/);
  const u = solver.solve();
  expect(u.report.warnings).toEqual([expect.stringMatching(/rebuilt in double precision/)]);
  expect(solver.describe()).toMatch(/double precision/);
  expect(u.at(0.4, 0.5)).toBeCloseTo(solvePoisson(mesh, problem, { precision: 'double' }).at(0.4, 0.5), 7);
  expect(solver.solve().report.warnings).toEqual([]);
});

describe("SIP's default penalty", () => {
  it.each([10, 1e4])('is stable where μ jumps by %f between cells', (k) => {
    const u = solve(
      { cells: [16, 16] },
      { degree: 3, scheme: 'sip', coefficient: (x) => (x < 0.5 ? 1 : k), boundary: ACROSS },
    );
    expect(u.at(0.5, 0.5)).toBeCloseTo(k / (k + 1), 10);
  });

  it.each([[[16, 16]], [[16, 2, 2]]])('and where it jumps inside the cells of %j', (cells) => {
    const u = solve(
      { cells },
      { degree: 3, scheme: 'sip', coefficient: (x) => (x < 0.53 ? 1 : 100), boundary: ACROSS },
    );
    expect(abs(u.at(0.5, 0.5, 0.5) - 0.5 / 0.5347)).toBeLessThan(0.01);
  });
});

it.each([1e-170, 1e170])('the L2 error of values of %f is not lost', (size) => {
  const u = solve({ cells: [4, 4], domain: disc }, { degree: 1, boundary: { dirichlet: size } });
  expect(u.l2Error(0) / size).toBeCloseTo(0.4 * Math.sqrt(PI), 13);
});

it.each([{ source: 1e308 }, { reaction: 1e308, source: 1 }, { source: 1e-320 }])(
  'values at the ends of the range of doubles give a number or an error: %j',
  (problem) => {
    try {
      expect(
        solve({ cells: [4, 4], upper: [9, 9] }, { degree: 2, ...problem }).values.every(Number.isFinite),
      ).toBe(true);
    } catch (error) {
      expect([ConvergenceError, InputError]).toContain(error.constructor);
    }
  },
);

import { describe, expect, it } from 'vitest';
import { assemble, ConvergenceError, createMesh, solvePoisson } from '../../src/index.js';
import { relativeResidual } from '../support/csr.js';
import { bubble } from '../support/model-problems.js';
import { thrownBy } from '../support/thrown.js';

const mesh = createMesh({ cells: [12, 12] });
const problem = { degree: 3, source: bubble.source };
const solve = (options?) => solvePoisson(mesh, problem, options);

/** The report may use another basis than `assemble`, so the two norms agree only in magnitude. */
function expectTrueResidual(report, solution) {
  const residual = relativeResidual(assemble(mesh, problem), solution.values);
  expect(Math.abs(Math.log10(report.residual / residual))).toBeLessThan(1.5);
}

describe('the iteration', () => {
  it.each([1e-4, 1e-8])('stops as soon as it meets the tolerance %f', (tolerance) => {
    const u = solve({ tolerance });
    expect(u.report.stop).toBe('tolerance');
    expect(u.report.residual).toBeLessThanOrEqual(tolerance);
    expect(u.report.history.at(-2)).toBeGreaterThan(tolerance);
    expectTrueResidual(u.report, u);
  });

  it('reports each step', () => {
    const calls = [];
    const { report } = solve({
      onIteration: (iteration, residual) => void calls.push([iteration, residual]),
    });
    expect(report.history).toHaveLength(report.iterations + 1);
    expect(report.history[0]).toBeCloseTo(1, 13);
    const steps = Array.from(report.history, (residual, i) => [i, expect.closeTo(residual, 10)]);
    expect(calls.filter(([iteration]) => iteration > 0)).toEqual(steps.slice(1));
  });

  it('stops soon at round-off where the tolerance is out of reach', () => {
    const u = solve({ tolerance: 1e-20 });
    expect(u.report.stop).toBe('round-off');
    expect(u.report.iterations).toBeLessThanOrEqual(2 * solve().report.iterations);
    expect(u.l2Error(bubble.exact)).toBeLessThan(1e-13);
    expectTrueResidual(u.report, u);
  });

  it.each(['dirichlet', 'neumann'])('returns zero for zero %s data', (kind) => {
    const { values, report } = solvePoisson(mesh, { degree: 3, source: 0, boundary: { [kind]: 0 } });
    expect(values.every((value) => value === 0)).toBe(true);
    expect(report).toMatchObject({ iterations: 0, residual: 0, stop: 'tolerance' });
    expect(report.history.every(Number.isFinite)).toBe(true);
  });
});

describe('a warm start', () => {
  it.each([
    ['the solution', () => solve()],
    ['its nodal values', () => solve().values],
    ['the exact field', () => bubble.exact],
  ])('from %s takes no iteration', (_, guess) => {
    const u = solve({ initialGuess: guess() });
    expect(u.report.iterations).toBe(0);
    expect(u.l2Error(bubble.exact)).toBeLessThan(1e-12);
  });

  it('from a poor guess reaches the same accuracy', () => {
    const u = solve({ initialGuess: (x, y) => 100 * Math.cos(9 * x * y) });
    expect(u.l2Error(bubble.exact)).toBeLessThan(1e-13);
  });
});

describe('ConvergenceError', () => {
  it.each(['mgpcg', 'multigrid', 'cg'])('is thrown by %s at the iteration limit', (method) => {
    const { report, solution } = thrownBy(() => solve({ method, maxIterations: 2 }), ConvergenceError);
    expect(report.iterations).toBe(2);
    expect(report.residual).toBeGreaterThan(1e-10);
    expectTrueResidual(report, solution);
  });

  it('carries an iterate from which the solve can go on', () => {
    const { solution } = thrownBy(() => solve({ maxIterations: 4 }), ConvergenceError);
    const resumed = solve({ initialGuess: solution });
    expect(resumed.report.iterations).toBeLessThan(solve().report.iterations);
    expect(resumed.l2Error(bubble.exact)).toBeLessThan(1e-12);
  });
});

it('stops cycles that diverge, with the best iterate', () => {
  const problem = { degree: 2, source: 1, penalty: { dirichlet: 0.01 } };
  const attempt = () =>
    solvePoisson(createMesh({ cells: [8, 8] }), problem, { preset: 'paper', method: 'multigrid' });
  const { message, report } = thrownBy(attempt, ConvergenceError);
  expect(message).toMatch(/diverge/);
  expect(report.residual).toBeCloseTo(Math.min(...report.history), 13);
});

import { describe, expect, it } from 'vitest';
import { KNOWN_PROBLEMS } from '../../bench/workloads/known-gradients.js';
import { ConvergenceError, createMesh, InputError, solveAdaptive, solvePoisson } from '../../src/index.js';
import { ball, complement, difference, named } from '../../src/shapes/index.js';
import { ACROSS } from '../support/boundaries.js';
import { thrownBy } from '../support/thrown.js';

const { mesh: L_SHAPE, problem } = KNOWN_PROBLEMS['L-shape'];
const CORNER = { ...problem, degree: 3 };

describe('solveAdaptive', () => {
  it('reports each step, keeps the steps few, and starts each from the last', () => {
    const seen = [];
    const u = solveAdaptive(L_SHAPE, CORNER, { error: 1e-5, onStep: (step) => seen.push(step) });
    const { steps, unknowns, history } = u.report;
    expect(steps).toEqual(seen);
    expect(steps.at(-1)).toMatchObject({ unknowns, estimate: u.errorEstimate() });
    expect(steps.map(({ estimate }) => estimate <= 1e-5)).toEqual(steps.map((step) => step === steps.at(-1)));
    expect(steps.reduce((sum, step) => sum + step.unknowns, 0)).toBeLessThan(1.5 * unknowns);
    expect(history[0]).toBeLessThan(1e-4);
    expect(solvePoisson(u.mesh, CORNER).at(-0.3, 0.2)).toBeCloseTo(u.at(-0.3, 0.2), 8);
  });

  it('starts from a `size`, and stops at once if that will do', () => {
    const { report } = solveAdaptive({ cells: [1, 1], size: 0.25 }, { degree: 3, source: 1 }, { error: 0.1 });
    expect(report.steps).toHaveLength(1);
    expect(report.unknowns).toBe(256);
  });

  it('throws the best solution that maxUnknowns allows', () => {
    const error = thrownBy(
      () => solveAdaptive(L_SHAPE, CORNER, { error: 1e-9, maxUnknowns: 5000 }),
      ConvergenceError,
    );
    expect(error.message).toMatch(/maxUnknowns = 5000/);
    expect(error.report.unknowns).toBeGreaterThan(3500);
    for (const { unknowns } of error.report.steps) expect(unknowns).toBeLessThanOrEqual(5000);
    expect(error.solution.l2Error(problem.boundary.dirichlet)).toBeLessThan(1e-4);
  });

  it('names a place where no mesh will do', () => {
    const boundary = { xMin: { dirichlet: 1 }, yMin: { dirichlet: 0 }, default: { neumann: 0 } };
    const error = thrownBy(() => solveAdaptive({ cells: [2, 2] }, { degree: 2, boundary }), ConvergenceError);
    expect(error.message).toMatch(/too singular at \(0, 0\)/);
  });

  it.each([
    [[0.31, 0.57], 1e-3, () => 0],
    [[0.5, 0.5], 3e-3, (x) => Math.sin(2 * Math.PI * x)],
    [[0.31, 0.57, 0.4], 5e-3, () => 0],
  ])('finds a source at %j of width %d', (centre, width, background) => {
    const peak = (...at) =>
      Math.exp(-centre.reduce((sum, c, axis) => sum + ((at[axis] - c) / width) ** 2, 0)) /
      (Math.sqrt(Math.PI) * width) ** centre.length;
    const given = {
      degree: 2,
      source: (x, y, z) => background(x) + peak(x, y, z),
      boundary: { dirichlet: (x) => x },
    };
    const cells = centre.map(() => 4);
    expect(solvePoisson(createMesh({ cells }), given).flux()).toBeCloseTo(0, 4);
    expect(solveAdaptive({ cells }, given, { error: 0.04 }).flux()).toBeCloseTo(-1, 2);
  });

  const bump = (t, width) => Math.exp(-(((t - 0.37) / width) ** 2)) / (Math.sqrt(Math.PI) * width);
  const heated = (yMax) => ({ boundary: { yMax, default: { dirichlet: 0 } } });
  it.each([
    [
      'a heated strip',
      {},
      heated({ neumann: (x) => (x > 0.2 && x < 0.3 ? 10 : 0) }),
      (u) => u.flux('yMax'),
      1,
    ],
    ['a laser', {}, heated({ neumann: (x) => 1 + bump(x, 0.003) }), (u) => u.flux('yMax'), 2],
    [
      'a hot spot',
      {},
      heated({ dirichlet: (x) => bump(x, 0.01) / bump(0.37, 0.01) }),
      (u) => u.at(0.37, 1),
      1,
    ],
    [
      'a cooled spot',
      {},
      { boundary: { default: { dirichlet: 1 }, yMax: { robin: { alpha: (x) => bump(x, 0.003) / 1000 } } } },
      (u) => -1000 * u.flux('yMax'),
      1,
    ],
    [
      'a layer of poor μ',
      {},
      { coefficient: (x) => 1 / (1 + bump(x, 0.01)), boundary: ACROSS },
      (u) => u.flux('xMax'),
      0.5,
    ],
    [
      'the same in cut cells',
      { domain: (x, y) => Math.abs(y - 0.5) - 0.45 },
      { coefficient: (x) => 1 / (1 + bump(x, 0.01)), boundary: ACROSS },
      (u) => u.flux('xMax'),
      0.45,
    ],
    [
      'a layer of σ',
      {},
      { reaction: (x) => bump(x, 0.01), boundary: ACROSS },
      (u) => u.flux(),
      0.37 / (1 + 0.37 * 0.63),
    ],
  ])('finds %s between the points of the first mesh', (_, mesh, given, measure, expected) => {
    const u = solveAdaptive({ cells: [2, 2], ...mesh }, { degree: 3, ...given }, { error: 3e-4 });
    expect(measure(u) / expected).toBeCloseTo(1, 1.5);
  });

  it('stops at once where a resistance leaves next to no gradient', () => {
    const boundary = { ...ACROSS, xMin: { dirichlet: 301 }, xMax: { dirichlet: 300 } };
    const u = solveAdaptive(
      { cells: [4, 4], interfaces: [(x) => x - 0.5] },
      { degree: 2, jump: { resistance: 1e10 }, boundary },
    );
    expect(u.report.steps).toHaveLength(1);
  });

  it('gives up soon where rounding decides the gradient', () => {
    const boundary = { ...ACROSS, xMin: { dirichlet: 301 }, xMax: { dirichlet: 300 } };
    const given = { degree: 2, scheme: 'ldg-central', jump: { resistance: 1e14 }, boundary };
    const solve = () =>
      solveAdaptive({ cells: [4, 4], interfaces: [(x) => x - 0.5] }, given, { error: 1e-6 });
    const { message, report } = thrownBy(solve, ConvergenceError);
    expect(message).toMatch(/rounding/);
    // Three steps in a row without gain end a run.
    expect(report.steps.length).toBeLessThanOrEqual(5);
  });

  it('finds a wire 25,000 times thinner than the cells', () => {
    const domain = difference(ball([0, 0], 1), named('wire', ball([0.3, 0], 1e-5)));
    const boundary = { wire: { dirichlet: 1 }, default: { dirichlet: 0 } };
    const u = solveAdaptive({ cells: [4, 4], lower: [-1, -1], domain }, { degree: 3, boundary });
    expect(u.flux('wire')).toBeCloseTo((2 * Math.PI) / Math.acosh(0.91 / 2e-5), 5);
    expect(u.report.warnings).toEqual([]);
  });

  it('finds a small ball in 3D, beside a stronger field', () => {
    const domain = complement(named('ball', ball([0.5, 0.45, 0.57], 1e-3)));
    const boundary = { ball: { dirichlet: 1.5 }, default: { dirichlet: (x) => x } };
    const u = solveAdaptive({ cells: [4, 4, 4], domain }, { degree: 2, boundary }, { error: 0.01 });
    expect(u.flux('ball') / (4 * Math.PI * 1e-3)).toBeCloseTo(1, 1);
  });

  it('refines a periodic, singular problem with a varying μ and two point sources', () => {
    const pointSources = [1, -1].map((strength) => ({ at: [0.25 - strength / 4, 0], strength }));
    const mesh = { cells: [4, 4], periodic: [true, true] };
    const coefficient = (x, y) => 2 + Math.cos(2 * Math.PI * y);
    const u = solveAdaptive(mesh, { degree: 3, coefficient, pointSources });
    expect(u.at(0.1, 0.2)).toBeCloseTo(u.at(0.9, 0.8), 4);
    // Near the source, u = −log(r) / 2πμ.
    expect(u.at(0.002, 0) - u.at(0.004, 0)).toBeCloseTo(Math.LN2 / (6 * Math.PI), 4);
  });

  it.each([
    [L_SHAPE, { error: 0 }, 'options.error'],
    [L_SHAPE, { eror: 1 }, 'options.eror'],
    [L_SHAPE, { maxUnknowns: -1 }, 'options.maxUnknowns'],
    [L_SHAPE, { onStep: 1 }, 'options.onStep'],
    [createMesh(L_SHAPE), {}, 'mesh'],
    [undefined, {}, 'mesh'],
  ])('refuses bad input %#', (mesh, options, argument) => {
    expect(thrownBy(() => solveAdaptive(mesh, CORNER, options), InputError).argument).toBe(argument);
  });
});

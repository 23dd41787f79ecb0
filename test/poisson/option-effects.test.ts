// Each option of the solvers, by an effect that would vanish if it were ignored.
import { describe, expect, it } from 'vitest';
import {
  assemble,
  ConvergenceError,
  createMatrixSolver,
  createMesh,
  createPoissonSolver,
  measureConvergence,
} from '../../src/index.js';

const mesh = createMesh({ cells: [24, 24] });
const problem = { degree: 2, source: 1 };
const system = assemble(mesh, problem);

const SOLVERS = {
  Poisson: (options) => {
    const solver = createPoissonSolver(mesh, problem, options);
    const u = solver.solve();
    return { report: u.report, values: u.values, levels: solver.describe() };
  },
  matrix: (options) => {
    const solver = createMatrixSolver(system, options);
    const { x, report } = solver.solve(system.rhs);
    return { report, values: x, levels: solver.describe() };
  },
};

describe.each(Object.keys(SOLVERS))('the %s solver', (name) => {
  const run = SOLVERS[name];
  const iterations = (options) => run(options).report.iterations;

  it.each([
    [{ method: 'multigrid', sweeps: 1 }, { sweeps: 1 }, 1.3],
    [{ method: 'cg' }, {}, 20],
    [{ smoother: 'jacobi', relaxation: 0.7 }, { relaxation: 0.7 }, 1.1],
    [{ sweeps: 1 }, { sweeps: 6 }, 2],
    [{ relaxation: 0.3 }, {}, 1.8],
    [{}, { tolerance: 1e-4 }, 1.4],
  ])('needs more iterations with %j than with %j', (slow, fast, factor) => {
    expect(iterations(slow)).toBeGreaterThan(factor * iterations(fast));
  });

  it('stops at maxIterations, and calls onIteration until then', () => {
    const calls = [];
    expect(() => run({ maxIterations: 3, onIteration: (count) => calls.push(count) })).toThrow(
      ConvergenceError,
    );
    expect(calls).toEqual([1, 2, 3]);
  });

  it('starts from initialGuess', () => {
    expect(iterations({ initialGuess: run({}).values })).toBe(0);
  });

  it('runs the cycle in the precision asked for', () => {
    const [mixed, double] = ['mixed', 'double'].map((precision) => run({ precision }));
    expect([mixed.levels, double.levels]).toEqual([
      expect.stringMatching(/single/),
      expect.stringMatching(/double/),
    ]);
    const gap = Math.abs(mixed.report.history[1] / double.report.history[1] - 1);
    expect(gap).toBeGreaterThan(1e-10);
    expect(gap).toBeLessThan(1e-3);
  });

  it("takes the paper's settings from the preset", () => {
    const spelledOut = { sweeps: 3, relaxation: 1, cycle: 'V', precision: 'double' };
    const poisson = name === 'Poisson' && { coarsePenalty: 'inherited', hierarchy: 'h' };
    expect(run({ preset: 'paper' }).report.history).toEqual(
      run({ ...spelledOut, ...poisson }).report.history,
    );
    expect(run({ preset: 'paper' }).report.history).not.toEqual(run({}).report.history);
  });
});

it('the matrix solver coarsens and cycles as asked', () => {
  const [flux, primal] = ['flux', 'primal'].map((coarsening) => SOLVERS.matrix({ coarsening }));
  expect(flux.levels).not.toBe(primal.levels);
  expect(flux.report.history).not.toEqual(primal.report.history);
  // The cycles differ only from three levels on.
  const { matrix, rhs } = assemble(createMesh({ cells: [64, 64] }), { degree: 1, source: 1, scheme: 'sip' });
  const [v, w] = ['V', 'W'].map((cycle) => createMatrixSolver({ matrix }, { cycle }).solve(rhs).report);
  expect(v.iterations).toBeGreaterThan(1.1 * w.iterations);
});

it('the matrix solver projects an incompatible b only on request', () => {
  const singular = assemble(mesh, { ...problem, boundary: { neumann: 0 } });
  expect(() => createMatrixSolver(singular).solve(singular.rhs)).toThrow(/incompatible/);
  const { report } = createMatrixSolver(singular, { incompatible: 'project' }).solve(singular.rhs);
  expect(report.compatibilityDefect).toBeCloseTo(1 / singular.rhs.length, 15);
});

describe('the Poisson solver', () => {
  /** Elements and block size, by level. */
  const levels = (hierarchy) =>
    createPoissonSolver(createMesh({ cells: [2, 2] }), { degree: 4 }, { hierarchy })
      .describe()
      .split('\n')
      .slice(1, -1)
      .map((line) => line.trim().split(/\s+/).slice(1, 3).join('×'));

  it.each([
    ['h', ['4×25', '1×25']],
    ['hp', ['4×25', '4×9', '4×4', '1×4']],
    ['p', ['4×25', '4×9', '4×4']],
    [[3], ['4×25', '4×16', '1×16']],
  ])('builds the hierarchy %j', (hierarchy, expected) => {
    expect(levels(hierarchy)).toEqual(expected);
  });

  it('slows down with primal coarsening, which a W-cycle makes up for', () => {
    const iterations = (coarsening, cycle) =>
      SOLVERS.Poisson({ coarsening, cycle, method: 'multigrid' }).report.iterations;
    expect(iterations('primal', 'V')).toBeGreaterThan(1.5 * iterations('flux', 'V'));
    expect(iterations('primal', 'V')).toBeGreaterThan(1.2 * iterations('primal', 'W'));
  });

  it('stores dense blocks on request', () => {
    expect(SOLVERS.Poisson({}).levels).toMatch(/ 100 % tensor/);
    expect(SOLVERS.Poisson({ operatorForm: 'dense' }).levels).not.toMatch(/[1-9]\d* % tensor/);
  });

  it('converges faster under a large penalty if that is rescaled', () => {
    const [inherited, rescaled] = ['inherited', 'rescaled'].map(
      (coarsePenalty) =>
        measureConvergence(
          mesh,
          { degree: 1, penalty: { interior: 20 } },
          { coarsePenalty, method: 'multigrid' },
        ).rho,
    );
    expect(rescaled).toBeLessThan(0.9 * inherited);
  });

  it('samples μ on the coarse meshes only for geometric coarsening', () => {
    const [flux, geometric] = ['flux', 'geometric'].map((coarsening) => {
      let calls = 0;
      createPoissonSolver(mesh, { degree: 2, coefficient: (x) => (calls++, 1 + x) }, { coarsening });
      return calls;
    });
    expect(geometric).toBeGreaterThan(1.3 * flux);
  });
});

import { describe, expect, it } from 'vitest';
import { KNOWN_PROBLEMS, trueError } from '../../bench/workloads/known-gradients.js';
import {
  ConvergenceError,
  createMesh,
  createPoissonSolver,
  solveAdaptive,
  solvePoisson,
} from '../../src/index.js';
import { thrownBy } from '../support/thrown.js';

function expectSharp(u, known) {
  const ratio = u.errorEstimate() / trueError(u, known);
  expect(ratio).toBeGreaterThan(0.5);
  expect(ratio).toBeLessThan(5);
}

/** Every solution of a run that ends at `maxUnknowns`. */
function stepsOf({ mesh, problem }, degree, maxUnknowns) {
  const solutions = [];
  const onStep = (_, u) => solutions.push(u);
  thrownBy(
    () => solveAdaptive(mesh, { ...problem, degree }, { error: 1e-12, maxUnknowns, onStep }),
    ConvergenceError,
  );
  return solutions;
}

describe.each([1, 2, 3, 4])('at degree %i', (degree) => {
  const FLAT = [
    'smooth',
    'L-shape',
    'L-shape off the grid',
    'mild front',
    'conducting disc',
    'insulating disc',
  ];
  it.each(FLAT)('the estimate of “%s” is 0.5 to 5 times the error, on uniform and adapted meshes', (name) => {
    const known = KNOWN_PROBLEMS[name];
    const cells = known.mesh.cells.map((count) => 4 * count);
    expectSharp(solvePoisson(createMesh({ ...known.mesh, cells }), { ...known.problem, degree }), known);
    for (const u of stepsOf(known, degree, 6000).slice(1)) expectSharp(u, known);
  });

  it('so it is on the sharp front, once that is seen', () => {
    const known = KNOWN_PROBLEMS['sharp front'];
    const solutions = stepsOf(known, degree, 70_000);
    expect(solutions[0].errorEstimate()).toBe(1);
    expectSharp(solutions.at(-1), known);
  });

  it('the error on the L-shape falls as N^(−p/2), or faster', () => {
    const known = KNOWN_PROBLEMS['L-shape'];
    const solutions = stepsOf(known, degree, 30_000);
    const [first, last] = [solutions[1], solutions.at(-1)];
    const slope =
      Math.log(trueError(last, known) / trueError(first, known)) /
      Math.log(last.report.unknowns / first.report.unknowns);
    expect(slope).toBeLessThan(-degree / 2);
  });
});

it.each([
  ['smooth in 3D', 'ldg'],
  ['conducting ball', 'ldg'],
  ['conducting disc', 'sip'],
  ['smooth', 'ldg-central'],
])('the estimate of “%s” holds for the scheme %s', (name, scheme) => {
  const known = KNOWN_PROBLEMS[name];
  expectSharp(solvePoisson(createMesh(known.mesh), { ...known.problem, degree: 2, scheme }), known);
});

it('is 0 for a constant, and tiny for a polynomial under every kind of condition', () => {
  const mesh = createMesh({ cells: [5, 4], interfaces: [(x, y) => x - 0.3 - 0.2 * y] });
  expect(solvePoisson(mesh, { degree: 2, boundary: { dirichlet: 300 } }).errorEstimate()).toBe(0);
  expect(solvePoisson(mesh, { degree: 2 }).errorEstimate()).toBe(0);
  const u = (x, y) => x * x - y;
  const flux = (x, y, z, nx, ny) => (1 + y) * (2 * x * nx - ny);
  const solution = solvePoisson(mesh, {
    degree: 3,
    coefficient: (x, y) => 1 + y,
    reaction: (x) => x,
    source: (x, y) => x * u(x, y) - 1 - 2 * y,
    jump: { resistance: 0.3, value: (...at) => -0.3 * flux(...at) },
    boundary: {
      xMin: { dirichlet: u },
      xMax: { neumann: flux },
      default: { robin: { alpha: 2, value: (...at) => flux(...at) + 2 * u(...at) } },
    },
  });
  expect(solution.errorEstimate()).toBeLessThan(1e-8);
});

it('is the same when the source is an earlier solution, or a function that reads one', () => {
  const mesh = createMesh({ cells: [6, 6] });
  const solver = createPoissonSolver(mesh, { degree: 2 });
  const source = (x, y) => x * y * (1 - x) * (1 - y);
  let before = solvePoisson(mesh, { degree: 2, source: (x, y) => 2 * x * (1 - x) + 2 * y * (1 - y) });
  const solutions = [source, before, (x, y) => before.at(x, y)].map((given) =>
    solver.solve({ source: given }),
  );
  before = undefined;
  const [plain, ...others] = solutions.map((u) => u.errorEstimate());
  for (const estimate of others) expect(estimate / plain).toBeCloseTo(1, 4);
});

import { readConditions, withNewData } from '../../forms/conditions.js';
import type { DgFunction } from '../../space/dg-function.js';
import { readJumps, type SparseVector } from '../../forms/face-load.js';
import type { Fluxes } from '../../forms/fluxes.js';
import type { Boundary, Jump, Problem } from '../../forms/problem.js';
import type { Mesh, MeshData } from '../../mesh/mesh.js';
import { checkKeys } from '../../validation/checks.js';
import { describeLevels } from '../describe.js';
import { exclusive } from '../exclusive.js';
import { converged, makeReport, Stopwatch, type Report } from '../report.js';
import { fluxVariable } from './flux-variable.js';
import { loadFunction } from './function-data.js';
import { loadData } from './load.js';
import type { SolverOptions } from './options.js';
import { PoissonSetup } from './setup.js';
import { DgSolution, type FunctionData, type Solution } from './solution.js';

/** Data for one solve. What is left out is taken from the problem. */
export interface SolveData {
  source?: FunctionData;
  /** New values for conditions of the same kinds. */
  boundary?: Boundary;
  jump?: Jump;
  initialGuess?: FunctionData;
}

/** A problem that is set up once and solved for any number of data. */
export interface PoissonSolver {
  solve(data?: SolveData): Solution;
  /** A table of the multigrid levels. */
  describe(): string;
}

/** Apart from the solver, so that the solution's closure keeps no WebAssembly memory alive. */
function makeSolution(
  mesh: MeshData,
  u: DgFunction,
  fluxes: Fluxes,
  lifted: SparseVector[],
  report: Report,
): Solution {
  return new DgSolution(mesh, u, () => fluxVariable(mesh, u, fluxes, lifted), report);
}

function solveFor(setup: PoissonSetup, data: SolveData, usualGuess?: FunctionData): Solution {
  const clock = new Stopwatch();
  const { mesh, space, discretisation, solver, equation, problem } = setup;
  const { x } = solver.iteration;
  const conditions =
    data.boundary === undefined
      ? equation.conditions
      : withNewData(equation.conditions, readConditions('boundary', data.boundary, mesh));
  const jump = data.jump ?? undefined;
  const jumps = jump === undefined ? problem.jumps : readJumps('jump', jump, space.axes.length);
  const source =
    data.source === undefined
      ? { argument: 'problem.source', value: problem.source }
      : { argument: 'source', value: data.source };
  const b = loadData(setup, source, { conditions, jumps });
  const guess = data.initialGuess ?? usualGuess;
  if (guess !== undefined)
    loadFunction(data.initialGuess === undefined ? 'options.initialGuess' : 'initialGuess', guess, setup, x);
  const load = clock.lap();

  const outcome = setup.explainingIndefinite(() => solver.solve(b, guess !== undefined));
  // One array holds b during the iteration and the result after it.
  const coefficients = b.values;
  coefficients.set(x.doubles);
  const seconds = { ...setup.seconds, load, iteration: clock.lap() };
  const report = makeReport(outcome, space.unknowns, x.heap, seconds);
  report.warnings.unshift(...setup.warnings, ...b.warnings);
  if (b.defect !== undefined) report.compatibilityDefect = b.defect;
  const u = setup.projection.toFunction(coefficients);
  return converged(makeSolution(mesh, u, discretisation.fluxes, b.faces.lifted, report), report, outcome);
}

/**
 * Builds a problem's matrix and multigrid levels once, for any number of sources and boundary values.
 * @example
 * const solver = createPoissonSolver(createMesh({ cells: [16, 16] }), { degree: 3 });
 * for (const source of [1, 2]) console.log(solver.solve({ source }).at(0.5, 0.5)); // 0.074, 0.147
 */
export function createPoissonSolver(
  mesh: Mesh,
  problem: Problem,
  options: SolverOptions = {},
): PoissonSolver {
  const setup = new PoissonSetup(mesh, problem, options);
  const { initialGuess } = options;
  const guard = exclusive();
  return {
    solve(data = {}) {
      checkKeys('data', data, ['source', 'boundary', 'jump', 'initialGuess']);
      return guard(() => solveFor(setup, data, initialGuess));
    },
    describe: () => describeLevels(setup.solver.hierarchy),
  };
}

/**
 * Solves −∇·(μ∇u) + σu = f once. By default μ = 1, σ = 0, and u = 0 on the boundary.
 * @example
 * const u = solvePoisson(createMesh({ cells: [16, 16] }), { degree: 3, source: 1 });
 * console.log(u.at(0.5, 0.5)); // 0.07367
 */
export function solvePoisson(mesh: Mesh, problem: Problem, options?: SolverOptions): Solution {
  return createPoissonSolver(mesh, problem, options).solve();
}

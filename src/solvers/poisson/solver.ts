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

function solveFor(setup: PoissonSetup, data: SolveData, defaults: SolveData): Solution {
  const clock = new Stopwatch();
  const { mesh, space, discretisation, solver, equation } = setup;
  const { x } = solver.iteration;
  const conditions =
    data.boundary === undefined
      ? equation.conditions
      : withNewData(equation.conditions, readConditions('boundary', data.boundary, mesh));
  const jumps = readJumps(
    data.jump ? 'jump' : 'problem.jump',
    data.jump ?? defaults.jump ?? {},
    space.axes.length,
  );
  const source =
    data.source === undefined
      ? { argument: 'problem.source', value: defaults.source! }
      : { argument: 'source', value: data.source };
  const b = loadData(setup, source, { conditions, jumps });
  const guess = data.initialGuess ?? defaults.initialGuess;
  if (guess !== undefined)
    loadFunction(data.initialGuess === undefined ? 'options.initialGuess' : 'initialGuess', guess, setup, x);
  const load = clock.lap();

  const outcome = setup.explainingIndefinite(() => solver.solve(b, guess !== undefined));
  // One array holds b during the iteration and the result after it.
  const coefficients = b.values;
  coefficients.set(x.doubles);
  const report = makeReport(outcome, space.unknowns, x.heap, {
    ...setup.seconds,
    load,
    iteration: clock.lap(),
  });
  report.warnings.unshift(...setup.warnings, ...b.warnings);
  if (b.defect !== undefined) report.compatibilityDefect = b.defect;
  return converged(
    makeSolution(
      mesh,
      setup.projection.toFunction(coefficients),
      discretisation.fluxes,
      b.faces.lifted,
      report,
    ),
    report,
    outcome,
  );
}

export function createPoissonSolver(
  mesh: Mesh,
  problem: Problem,
  options: SolverOptions = {},
): PoissonSolver {
  const setup = new PoissonSetup(mesh, problem, options);
  const { source = 0, jump } = problem;
  const defaults = { source, jump, initialGuess: options.initialGuess };
  const guard = exclusive();
  return {
    solve(data = {}) {
      checkKeys('data', data, ['source', 'boundary', 'jump', 'initialGuess']);
      return guard(() => solveFor(setup, data, defaults));
    },
    describe: () => describeLevels(setup.solver.hierarchy),
  };
}

export function solvePoisson(mesh: Mesh, problem: Problem, options?: SolverOptions): Solution {
  return createPoissonSolver(mesh, problem, options).solve();
}

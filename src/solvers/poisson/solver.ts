import { readConditions, refuseChange, withNewData } from '../../forms/conditions.js';
import { readJumps, type Jumps } from '../../forms/face-load.js';
import { readPointSources } from '../../forms/point-sources.js';
import type { Boundary, Jump, PointSource, Problem } from '../../forms/problem.js';
import { dataOf, lacksFacets, type Mesh } from '../../mesh/mesh.js';
import { checkKeys } from '../../validation/checks.js';
import { CheckedField } from '../../validation/field.js';
import { describeLevels } from '../describe.js';
import { exclusive } from '../exclusive.js';
import { converged, makeReport, Stopwatch } from '../report.js';
import { loadFunction } from './function-data.js';
import { loadData } from './load.js';
import type { SolverOptions } from './options.js';
import { hasJumps } from './read-problem.js';
import { PoissonSetup } from './setup.js';
import { DgSolution, type FunctionData, type Solution } from './solution.js';
import './sharing.js';

/** Data for one solve. What is left out is taken from the problem. */
export interface SolveData {
  source?: FunctionData;
  pointSources?: readonly PointSource[];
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

/** A resistance is part of the matrix, so data may only repeat it. */
function readNewJumps(jump: Jump, { discretisation: { fluxes }, space }: PoissonSetup): Jumps {
  const jumps = readJumps('jump', jump, space.grid);
  if (jump.resistance === undefined) return jumps;
  const resistance = new CheckedField('jump.resistance', jump.resistance, space.grid, 'non-negative');
  if (!fluxes.resistances.areThoseOf(resistance)) refuseChange(resistance, 'the resistance');
  return jumps;
}

export function solveFor(setup: PoissonSetup, data: SolveData, usualGuess?: FunctionData): DgSolution {
  const clock = new Stopwatch();
  const { mesh, space, discretisation, solver, equation, problem } = setup;
  const { x } = solver.iteration;
  const conditions =
    data.boundary === undefined
      ? equation.conditions
      : withNewData(equation.conditions, readConditions('boundary', data.boundary, mesh));
  const jump = data.jump ?? undefined;
  const jumps = jump === undefined ? problem.jumps : readNewJumps(jump, setup);
  const source =
    data.source === undefined
      ? { argument: 'problem.source', value: problem.source }
      : { argument: 'source', value: data.source };
  const pointSources =
    data.pointSources === undefined
      ? problem.pointSources
      : readPointSources('pointSources', data.pointSources, mesh, conditions);
  const b = loadData(setup, source, pointSources, { conditions, jumps });
  const guess = data.initialGuess ?? usualGuess;
  if (guess !== undefined)
    loadFunction(data.initialGuess === undefined ? 'options.initialGuess' : 'initialGuess', guess, setup, x);
  const { share } = space;
  share?.clearGhosts(x.doubles);
  const load = clock.lap();

  const outcome = setup.explainingIndefinite(() => solver.solve(b, guess !== undefined));
  // One array holds b during the iteration and the result after it.
  const coefficients = b.values;
  coefficients.set(x.doubles);
  share?.fillGhosts(coefficients);
  const seconds = { ...setup.seconds, load, iteration: clock.lap() };
  const report = makeReport(outcome, space.totalUnknowns, x.heap, seconds, [
    ...setup.warnings,
    ...b.warnings,
  ]);
  if (b.defect !== undefined) report.compatibilityDefect = b.defect;
  const u = setup.projection.toFunction(coefficients);
  const solved = {
    ...b.data,
    mesh,
    u,
    fluxes: discretisation.fluxes,
    boundary: setup.boundary,
  };
  return converged(new (share?.Solution ?? DgSolution)(setup.given, solved, report), report, outcome);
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
  const { ranks } = dataOf(mesh).tree;
  let setup = ranks.together('createPoissonSolver', () => new PoissonSetup(mesh, problem, options));
  const { initialGuess } = options;
  const guard = exclusive(ranks);
  return {
    solve(data = {}) {
      checkKeys('data', data, ['source', 'pointSources', 'boundary', 'jump', 'initialGuess']);
      return guard('solve', () => {
        if (hasJumps(data.jump) && lacksFacets(setup.mesh))
          setup = new PoissonSetup(mesh, problem, options, { needsFacets: true });
        return solveFor(setup, data, initialGuess);
      });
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

import { InputError } from '../../errors.js';
import { maxAbs } from '../../dense/small-matrix.js';
import { COMMON_OPTIONS } from '../../options/tables.js';
import { checkFiniteValues, checkKeys, isList, reject } from '../../validation/checks.js';
import { checkOptions } from '../../validation/options.js';
import { dataSize, makeCompatible } from '../compatibility.js';
import { describeLevels } from '../describe.js';
import { exclusive } from '../exclusive.js';
import type { MatrixOptions } from '../options.js';
import { converged, makeReport, Stopwatch, type Report } from '../report.js';
import { reorder } from './layout.js';
import { explainingIndefinite, MatrixSetup } from './setup.js';
import { readSystem, type MatrixSystem } from './system.js';

export interface MatrixResult {
  x: Float64Array;
  report: Report;
}

/** A solver for another code's matrices, set up once. It keeps none of the caller's arrays. */
export interface MatrixSolver {
  solve(b: ArrayLike<number>, data?: { initialGuess?: ArrayLike<number> }): MatrixResult;
  solveMany(columns: readonly ArrayLike<number>[]): MatrixResult[];
  /** One cycle: a fixed symmetric operator close to A⁻¹, in double precision unless `precision: 'mixed'` was asked for. */
  precondition(r: ArrayLike<number>): Float64Array;
  /** Takes new values on the same elements, and keeps their order and agglomeration. */
  update(system: MatrixSystem): void;
  /** A table of the multigrid levels. */
  describe(): string;
}

/** The caller's vector, times `scale`, in the solver's order. */
function load(
  argument: string,
  given: ArrayLike<number>,
  { structure }: MatrixSetup,
  target: Float64Array,
  scale: number,
): Float64Array {
  if (!isList(given)) reject(argument, 'an array of numbers', given);
  checkFiniteValues(argument, given, target.length);
  return reorder(structure.blocks, given, target, false, scale);
}

function solveFor(
  setup: MatrixSetup,
  given: ArrayLike<number>,
  guess: ArrayLike<number> | undefined,
  project: boolean,
): MatrixResult {
  const clock = new Stopwatch();
  const { solver, nullSpace, sign } = setup;
  const { x, r: b } = solver.iteration;
  load('b', given, setup, b.doubles, sign);
  const warnings = [...setup.warnings];
  const sizes = nullSpace.map(
    (constant) => dataSize(constant, b.doubles) * Math.hypot(...constant.runs[0].pattern),
  );
  const about = { argument: 'b', defect: 'the mean of b', project };
  const defect = makeCompatible(b, nullSpace, sizes, about, warnings);
  if (guess !== undefined) load('initialGuess', guess, setup, x.doubles, 1);
  const values = b.doubles.slice();
  const loading = clock.lap();
  const outcome = explainingIndefinite(() => solver.solve({ values }, guess !== undefined));
  const seconds = { ...setup.seconds, load: loading, iteration: clock.lap() };
  const report = makeReport(outcome, x.length, x.heap, seconds);
  report.warnings.unshift(...warnings);
  if (nullSpace.length > 0) report.compatibilityDefect = sign * defect;
  return converged({ x: reorder(setup.structure.blocks, x.doubles, values, true), report }, report, outcome);
}

function applyCycle(setup: MatrixSetup, given: ArrayLike<number>, inDoubles: boolean): Float64Array {
  const { solver } = setup;
  const { r, p, preconditioner } = solver.iteration;
  const cycle =
    solver.hierarchy && (inDoubles ? explainingIndefinite(() => solver.doubleCycle) : preconditioner);
  const size = maxAbs(load('r', given, setup, r.doubles, setup.sign)) || 1;
  for (const constant of setup.nullSpace) constant.removeFrom(r);
  const offsets = setup.weak?.split(r).offsets ?? [];
  p.combine(cycle?.apply(r, size) ?? 1, cycle?.z ?? r, 0);
  for (const constant of solver.iteration.nullSpace) constant.removeFrom(p);
  setup.weak?.settle(offsets, p);
  for (const { constant, value } of offsets) constant.add(value, p);
  return reorder(setup.structure.blocks, p.doubles, new Float64Array(p.length), true);
}

/**
 * Sets up multigrid for a symmetric DG matrix from any code. Node coordinates make it converge faster.
 * @example
 * const { matrix, coordinates, rhs } = assemble(createMesh({ cells: [16, 16] }), { degree: 2, source: 1 });
 * const { x } = createMatrixSolver({ matrix, coordinates }).solve(rhs);
 * console.log(Math.max(...x)); // 0.0737
 */
export function createMatrixSolver(system: MatrixSystem, given: MatrixOptions = {}): MatrixSolver {
  checkKeys('options', given, Object.keys(COMMON_OPTIONS));
  const options = { ...given };
  // For these two, null means the default too.
  for (const key of ['coarsening', 'incompatible'] as const) options[key] ??= undefined;
  checkOptions(options, COMMON_OPTIONS);
  const withFlux = options.coarsening !== 'primal';
  const project = options.incompatible === 'project';
  const clock = new Stopwatch();
  let setup = new MatrixSetup(readSystem(system, withFlux), options, clock);
  const guard = exclusive();

  function solve(b: ArrayLike<number>, data: { initialGuess?: ArrayLike<number> } = {}): MatrixResult {
    checkKeys('data', data, ['initialGuess']);
    return guard(() => solveFor(setup, b, data.initialGuess ?? options.initialGuess, project));
  }
  return {
    solve,
    solveMany: (columns) =>
      Array.isArray(columns)
        ? columns.map((b: ArrayLike<number>) => solve(b))
        : reject('b', 'a list of vectors', columns),
    precondition: (r) => guard(() => applyCycle(setup, r, options.precision === undefined)),
    update(next) {
      const started = new Stopwatch();
      const { structure, solver } = setup;
      const checked = readSystem({ ...next, blockSize: next?.blockSize ?? structure.blocks.size }, withFlux);
      if (checked.unknowns !== solver.iteration.x.length || checked.blockSize !== structure.blocks.size) {
        throw new InputError(
          'system',
          `has other elements than the ${solver.iteration.x.length} unknowns that were set up; create a new solver`,
        );
      }
      setup = guard(
        () =>
          new MatrixSetup(
            { ...checked, interpolation: next.interpolation ? checked.interpolation : setup.interpolation },
            options,
            started,
            next.interpolation ? undefined : structure,
          ),
      );
    },
    describe: () => describeLevels(setup.solver.hierarchy),
  };
}

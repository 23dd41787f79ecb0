import { InputError, TooLarge } from '../../errors.js';
import { maxAbs, safeNorm } from '../../dense/small-matrix.js';
import { COMMON_OPTIONS } from '../../options/tables.js';
import { checkFiniteValues, checkKeys, isList, reject } from '../../validation/checks.js';
import { checkOptions } from '../../validation/options.js';
import { dataSize, makeCompatible } from '../compatibility.js';
import { describeLevels } from '../describe.js';
import { exclusive } from '../exclusive.js';
import type { MatrixOptions } from '../options.js';
import { converged, makeReport, Stopwatch, type Report } from '../report.js';
import { fromSlots, toSlots } from './blocking.js';
import { explainingIndefinite, MatrixSetup } from './setup.js';
import type { Structure } from './layout.js';
import { readSystem, type CheckedSystem, type MatrixSystem } from './system.js';
import { ALONE, cluster, type Ranks } from '../../runtime/ranks.js';
import type { Vector } from '../../runtime/vector.js';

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
  /** Takes new values on the same elements, and keeps the cycle too if they are close to the old ones. */
  update(system: MatrixSystem): void;
  /** A table of the multigrid levels. */
  describe(): string;
}

function checkVector(argument: string, given: ArrayLike<number>, { system }: MatrixSetup): void {
  if (!isList(given)) reject(argument, 'an array of numbers', given);
  checkFiniteValues(argument, given, system.unknowns);
}

/** Writes the caller's right-hand side to the iteration's r. Returns an x that holds the imposed values. */
function load(argument: string, given: ArrayLike<number>, setup: MatrixSetup): Float64Array {
  checkVector(argument, given, setup);
  const x = new Float64Array(given.length);
  const { doubles } = setup.solver.iteration.r;
  toSlots(setup.structure.blocks, given, doubles, setup.loaded.sign);
  setup.loaded.imposed?.apply(given, x, doubles);
  setup.structure.share?.clearGhosts(doubles);
  return x;
}

/** Writes a vector to the caller's x. */
function unload(
  { structure: { blocks, share } }: MatrixSetup,
  { doubles }: Vector,
  x: Float64Array,
): Float64Array {
  fromSlots(blocks, doubles, x);
  return share?.complete(x) ?? x;
}

function solveFor(
  setup: MatrixSetup,
  given: ArrayLike<number>,
  guess: ArrayLike<number> | undefined,
  project: boolean,
): MatrixResult {
  const clock = new Stopwatch();
  const { solver } = setup;
  const { nullSpace, sign, imposed } = setup.loaded;
  const { x, r: b } = solver.iteration;
  const { blocks, share } = setup.structure;
  const result = load('b', given, setup);
  const warnings = [...setup.warnings];
  const sizes = nullSpace.map(
    (constant) =>
      dataSize(constant, b.doubles) * constant.ranks.max(Math.hypot(...(constant.runs[0]?.pattern ?? []))),
  );
  const about = { argument: 'b', defect: 'the mean of b', project };
  const defect = makeCompatible(b, nullSpace, sizes, about, warnings);
  if (guess !== undefined) {
    checkVector('initialGuess', guess, setup);
    toSlots(blocks, guess, x.doubles);
    share?.clearGhosts(x.doubles);
  }
  const values = b.doubles.slice();
  // The residual is that of the caller's whole system, yet the imposed values must not hide it.
  const [norm, ownNorm] = imposed
    ? [safeNorm(Float64Array.from(given)), Math.hypot(...b.heap.ranks.gather(safeNorm(values)))]
    : [];
  const loading = clock.lap();
  const outcome = explainingIndefinite(() => solver.solve({ values, norm }, guess !== undefined));
  const seconds = { ...setup.seconds, load: loading, iteration: clock.lap() };
  const report = makeReport(outcome, result.length, x.heap, seconds, warnings);
  if (norm) report.residual *= Math.min(1, ownNorm! / norm);
  if (nullSpace.length > 0) report.compatibilityDefect = sign * defect;
  return converged({ x: unload(setup, x, result), report }, report, outcome);
}

function applyCycle(setup: MatrixSetup, given: ArrayLike<number>, inDoubles: boolean): Float64Array {
  const { solver } = setup;
  const { nullSpace, weak } = setup.loaded;
  const { r, p, preconditioner } = solver.iteration;
  const cycle =
    solver.hierarchy && (inDoubles ? explainingIndefinite(() => solver.doubleCycle) : preconditioner);
  const result = load('r', given, setup);
  const size = r.heap.ranks.max(maxAbs(r.doubles)) || 1;
  for (const constant of nullSpace) constant.removeFrom(r);
  const offsets = weak?.split(r).offsets ?? [];
  p.combine(cycle?.apply(r, size) ?? 1, cycle?.z ?? r, 0);
  for (const constant of solver.iteration.nullSpace) constant.removeFrom(p);
  weak?.settle(offsets, p);
  for (const { constant, value } of offsets) constant.add(value, p);
  return unload(setup, p, result);
}

function setUp(
  system: CheckedSystem,
  options: MatrixOptions,
  clock: Stopwatch,
  ranks: Ranks,
  earlier?: Structure,
): MatrixSetup {
  try {
    return ranks.attempt(() => new MatrixSetup(system, options, clock, ranks, earlier));
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    // On a regular mesh, groups need far less memory.
    return new MatrixSetup(system, options, clock, ranks, earlier, true);
  }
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
  const ranks = cluster?.ranks() ?? ALONE;
  let setup = ranks.together('createMatrixSolver', () =>
    setUp(readSystem(system, withFlux), options, clock, ranks),
  );
  const guard = exclusive(ranks);

  function solve(b: ArrayLike<number>, data: { initialGuess?: ArrayLike<number> } = {}): MatrixResult {
    checkKeys('data', data, ['initialGuess']);
    return guard('solve', () => solveFor(setup, b, data.initialGuess ?? options.initialGuess, project));
  }
  return {
    solve,
    solveMany: (columns) =>
      Array.isArray(columns)
        ? columns.map((b: ArrayLike<number>) => solve(b))
        : reject('b', 'a list of vectors', columns),
    precondition: (r) => guard('precondition', () => applyCycle(setup, r, options.precision === undefined)),
    update(next) {
      const started = new Stopwatch();
      const { structure, system: before } = setup;
      const checked = readSystem(next, withFlux, before.elements);
      if (checked.unknowns !== before.unknowns || checked.elements.size !== before.elements.size) {
        throw new InputError(
          'system',
          `has other elements than the ${before.unknowns} unknowns that were set up; create a new solver`,
        );
      }
      const merged = {
        ...checked,
        coordinates: checked.coordinates ?? before.coordinates,
        interpolation: next.interpolation ? checked.interpolation : before.interpolation,
      };
      const { unknownAt } = checked.elements;
      const isAlike =
        !next.interpolation &&
        unknownAt.every((unknown, slot) => unknown === before.elements.unknownAt[slot]);
      guard('update', () => {
        if (!isAlike || !setup.keepsCycleFor(merged, started))
          setup = setUp(merged, options, started, ranks, isAlike ? structure : undefined);
      });
    },
    describe: () => describeLevels(setup.solver.hierarchy),
  };
}

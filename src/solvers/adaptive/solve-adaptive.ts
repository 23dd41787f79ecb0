import { narrowSources, type Peak } from '../../answers/estimate/narrow-sources.js';
import { InputError, TooLarge } from '../../errors.js';
import type { Problem } from '../../forms/problem.js';
import { Box, boxLength, centreOf } from '../../mesh/grid.js';
import { MAX_DEPTH } from '../../mesh/limits.js';
import { createMesh, dataOf, meshOn, type Mesh, type MeshOptions } from '../../mesh/mesh.js';
import type { Tree } from '../../mesh/tree.js';
import type { OptionsOf } from '../../options/option.js';
import { ADAPTIVE_OPTIONS, POISSON_OPTIONS, USUAL_TOLERANCE } from '../../options/tables.js';
import type { Space } from '../../space/space.js';
import { formatPoint } from '../../validation/field.js';
import { checkOptions } from '../../validation/options.js';
import type { SolverOptions } from '../poisson/options.js';
import { DgSolution, type Solution } from '../poisson/solution.js';
import { solvePoisson } from '../poisson/solver.js';
import { ConvergenceError, Stopwatch, type Step } from '../report.js';
import { cellErrors, type CellErrors } from './cell-errors.js';
import { Forecast, type Outlook } from './forecast.js';
import { carriedOver } from './warm-start.js';
import { cluster } from '../../runtime/ranks.js';

export interface AdaptiveOptions extends SolverOptions, Omit<OptionsOf<typeof ADAPTIVE_OPTIONS>, 'onStep'> {
  /** Called after each solve. */
  onStep?: (step: Step, solution: Solution) => void;
}

const USUAL_ERROR = 1e-3;
const USUAL_MOST_UNKNOWNS = 4e6;
/** A step aims at this share of the error asked for, since a near miss would cost another. */
const AIM = 0.7;
/** It aims lower by as much as the last forecast was too low, up to this factor. */
const MOST_OPTIMISM = 2;
/**
 * The growth of the unknowns from step to step. The least keeps the cost of all steps close to that of the last. The usual
 * is as far as a forecast can be trusted, and the most is allowed for a step that should be the last.
 */
const GROWTH = { least: 3, usual: 4.5, most: 7 };
/** A small solve takes a time that hardly depends on its size. */
const FEW_UNKNOWNS = 15_000;
const GROWTH_OF_FEW = { least: 5, usual: 7, most: 10 };
/** Most of a solid's time goes to its cut cells, which multiply more slowly than the others. */
const GROWTH_OF_SOLIDS = { least: 4.5, usual: 5.5, most: 8 };
/** Near `maxUnknowns`, a step with less growth is not worth taking. */
const GROWTH_AT_LIMIT = 1.2;

/** A run is given up after so many steps that gain nothing, unless its estimate is so large that u was not resolved yet. */
const [FUTILE_STEPS, RESOLVED] = [3, 0.3];

/** The two close thresholds between which the outlook first has the property. The second is 0 if it never does. */
function thresholdsFor(forecast: Forecast, isReached: (outlook: Outlook) => boolean): [number, number] {
  let [above, below] = [forecast.worst, forecast.worst / 4];
  for (; !isReached(forecast.at(below)); below /= 4) {
    if (below < 1e-40 * forecast.worst) return [below, 0];
    above = below;
  }
  for (let halving = 0; halving < 4; halving++) {
    const middle = Math.sqrt(above * below);
    if (isReached(forecast.at(middle))) below = middle;
    else above = middle;
  }
  return [above, below];
}

/** How many elements the next mesh should have. */
function nextCount(forecast: Forecast, { elements, unknowns, cut, axes }: Space, aim: number): number {
  const { least, usual, most } =
    unknowns < FEW_UNKNOWNS ? GROWTH_OF_FEW : cut && axes.length === 3 ? GROWTH_OF_SOLIDS : GROWTH;
  const horizon = usual ** 2 * elements.count;
  const [, threshold] = thresholdsFor(
    forecast,
    ({ count, squares }) => squares <= aim ** 2 || count > horizon,
  );
  const needed = (threshold > 0 ? forecast.at(threshold).count : horizon) / elements.count;
  return elements.count * Math.max(least, needed <= most ? needed : Math.min(usual, needed / usual));
}

/** The centre of the cell with the largest error, rounded so that a corner reads as the round number that it is. */
function worstPlace(tree: Tree, squares: Float64Array): string {
  const box = tree.box(squares.indexOf(squares.reduce((a, b) => Math.max(a, b))), new Box());
  const unit = 10 ** Math.round(Math.log10(1e-5 * boxLength(tree.grid)));
  const centre = [0, 1, 2].map((axis) => unit * Math.round(centreOf(tree.grid, box, axis) / unit));
  return formatPoint(centre, tree.grid.dimension);
}

class AdaptiveRun {
  private readonly steps: Step[] = [];
  private readonly clock = new Stopwatch();
  private best?: Solution;
  private peaks?: Peak[];
  private errors?: CellErrors;
  /** The error that was forecast for the present mesh. */
  private expected = Infinity;

  constructor(
    private readonly meshOptions: MeshOptions,
    private readonly problem: Problem,
    private readonly solverOptions: SolverOptions,
    private readonly goal: { error: number; maxUnknowns: number; onStep: AdaptiveOptions['onStep'] },
  ) {}

  run(): Solution {
    let solution = this.solveOn(createMesh(this.meshOptions), this.solverOptions.initialGuess);
    while (solution.errorEstimate() > this.goal.error) {
      try {
        const mesh = this.refined(solution);
        solution = this.solveOn(mesh, carriedOver(DgSolution.solvedOf(solution), dataOf(mesh)));
      } catch (error) {
        if (error instanceof TooLarge) this.giveUp(`a finer mesh is too large (${error.message})`);
        throw error;
      }
    }
    return solution;
  }

  private solveOn(mesh: Mesh, initialGuess: SolverOptions['initialGuess']): DgSolution {
    let solution: DgSolution;
    try {
      solution = solvePoisson(mesh, this.problem, { ...this.solverOptions, initialGuess }) as DgSolution;
    } catch (error) {
      if (error instanceof ConvergenceError && this.best)
        this.giveUp(`a finer mesh was not solved (${error.message})`);
      throw error;
    }
    this.peaks ??= narrowSources(DgSolution.solvedOf(solution));
    const estimate = DgSolution.estimateOf(solution, this.peaks).relative;
    const { unknowns, iterations } = solution.report;
    const step = { unknowns, estimate, iterations, seconds: this.clock.lap() };
    this.steps.push(step);
    solution.report.steps = [...this.steps];
    if (!this.best || estimate <= this.best.errorEstimate()) this.best = solution;
    this.goal.onStep?.(step, solution);
    return solution;
  }

  private refined(solution: DgSolution): Mesh {
    const { error, maxUnknowns } = this.goal;
    const { mesh, u } = DgSolution.solvedOf(solution);
    const estimate = DgSolution.estimateOf(solution);
    this.errors = cellErrors(mesh, estimate.needs, this.errors);
    this.checkProgress();
    this.checkDepth(this.errors);
    const forecast = new Forecast(mesh, this.problem.degree, this.errors, estimate.spots);
    const [present, most] = [mesh.elements.count, maxUnknowns / u.space.size];
    const aim = (AIM * error) / Math.max(1, Math.min(MOST_OPTIMISM, estimate.relative / this.expected));
    // The forecast's count is rough on a cut mesh, so a mesh may have to be made again with fewer cells.
    for (
      let wanted = Math.min(nextCount(forecast, u.space, aim), most);
      wanted > GROWTH_AT_LIMIT * present;
    ) {
      const [above, below] = thresholdsFor(forecast, ({ count }) => count >= wanted);
      const threshold = below > 0 && forecast.at(below).count <= most ? below : above;
      const tree = forecast.treeAt(threshold);
      if (tree.count === mesh.tree.count || forecast.at(threshold).count < GROWTH_AT_LIMIT * present) break;
      const next = meshOn(() => tree, this.meshOptions, this.problem.degree);
      this.expected = Math.sqrt(forecast.at(threshold).squares);
      if (next.elementCount <= most) return next;
      wanted = (0.9 * Math.min(wanted, forecast.at(above).count) * most) / next.elementCount;
    }
    return this.giveUp(
      `a finer mesh would have more than maxUnknowns = ${maxUnknowns}. The error is largest near ${worstPlace(mesh.tree, this.errors.squares)}`,
    );
  }

  private checkProgress(): void {
    const estimates = this.steps.map(({ estimate }) => estimate);
    const before = Math.min(...estimates.slice(0, -FUTILE_STEPS));
    if (before < RESOLVED && estimates.slice(-FUTILE_STEPS).every((estimate) => estimate > 0.9 * before))
      this.giveUp(
        'finer meshes do not lower it, as when the gradient is so small beside u that rounding decides it',
      );
  }

  /** Gives up if the cells that cannot be halved again have more than the error allowed. */
  private checkDepth({ tree, squares }: CellErrors): void {
    const stuck = squares.map((square, cell) => (tree.depthOf(cell) === MAX_DEPTH ? square : 0));
    if (stuck.reduce((a, b) => a + b) <= this.goal.error ** 2) return;
    this.giveUp(
      `u is too singular at ${worstPlace(tree, stuck)} for ${MAX_DEPTH} halvings of a cell. Ask for less; or if boundary values jump there, give one side a Robin condition`,
    );
  }

  private giveUp(cause: string): never {
    const best = this.best!;
    best.report.steps = this.steps;
    const reached = `${best.errorEstimate().toExponential(2)} with ${best.report.unknowns} unknowns`;
    throw new ConvergenceError(
      `The estimated error is ${reached}, and not ${this.goal.error}: ${cause}`,
      best,
      best.report,
    );
  }
}

/**
 * Solves on finer and finer meshes, refined where the error is, until its estimate is below `options.error`.
 * @example
 * const u = solveAdaptive({ cells: [2, 2] }, { degree: 3, source: 2 }, { error: 1e-5 });
 * console.log(2 * u.integral()); // 0.14057701
 */
export function solveAdaptive(mesh: MeshOptions, problem: Problem, options: AdaptiveOptions = {}): Solution {
  checkOptions(options, { ...POISSON_OPTIONS, ...ADAPTIVE_OPTIONS });
  if (typeof (mesh as Partial<Mesh> | undefined)?.phaseAt === 'function')
    throw new InputError('mesh', 'expected the options of createMesh, not its result');
  if (cluster && cluster.ranks().size > 1)
    throw new InputError('mesh', 'cannot be refined adaptively on several ranks; use one, or give a `size`');
  const { error = USUAL_ERROR, maxUnknowns = USUAL_MOST_UNKNOWNS, onStep, ...rest } = options;
  const tolerance = rest.tolerance ?? Math.min(USUAL_TOLERANCE, error * 1e-4);
  return new AdaptiveRun(mesh, problem, { ...rest, tolerance }, { error, maxUnknowns, onStep }).run();
}

import { sampleBoundary } from '../../answers/flux.js';
import type { BoundarySamples } from '../../answers/solved.js';
import type { StoredLevel } from '../../backends/backend.js';
import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import { InputError } from '../../errors.js';
import type { Equation } from '../../forms/equation.js';
import type { Problem } from '../../forms/problem.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import { dataOf, type Mesh, type MeshData } from '../../mesh/mesh.js';
import { LinearSolver } from '../../multigrid/linear-solver.js';
import { Projection } from '../../space/projection.js';
import type { Space } from '../../space/space.js';
import { Stopwatch } from '../report.js';
import { withAlgebraicLevels } from './algebraic-levels.js';
import { conditioningOf, ratioWarnings, weaknessOf } from './conditioning.js';
import type { Discretisation } from './discretisation.js';
import { discretise } from './discretise.js';
import type { SolverOptions } from './options.js';
import { meshFor, readProblem, type CheckedProblem } from './read-problem.js';
import { holeWarnings, imageWarnings, nameWarnings } from './resolution.js';
import type { PoissonSettings } from './settings.js';

/** A problem's matrix and multigrid hierarchy, ready for right-hand sides. */
export class PoissonSetup {
  readonly mesh: MeshData;
  readonly problem: CheckedProblem;
  readonly equation: Equation;
  readonly settings: PoissonSettings;
  readonly space: Space;
  readonly discretisation: Discretisation;
  readonly projection: Projection;
  readonly nullSpace: readonly ComponentConstant[];
  readonly solver: LinearSolver;
  readonly boundary: BoundarySamples;
  /** About the mesh, for every solve. */
  readonly warnings: readonly string[];
  readonly seconds: { mesh: number; assembly: number; hierarchy: number };

  /** With a `drop`, u falls by 1 with each period along that axis. */
  constructor(
    readonly given: Mesh,
    problem: Problem,
    options: SolverOptions,
    { drop, needsFacets }: { drop?: number; needsFacets?: boolean } = {},
  ) {
    const clock = new Stopwatch();
    const data = (this.mesh = meshFor(dataOf(given), problem, needsFacets));
    this.problem = readProblem(problem, data);
    const equation = (this.equation = { ...this.problem.equation, drop });
    const { discretisation, settings } = discretise(data, equation, options);
    [this.discretisation, this.settings, this.space] = [
      discretisation,
      settings,
      discretisation.domain.space,
    ];
    this.space.share?.checkProblem(discretisation.fluxes);
    this.projection = new Projection(discretisation.domain);
    const conditioning = conditioningOf(this);
    this.nullSpace = conditioning.nullSpace;
    const { fluxes, cells } = discretisation;
    this.boundary = sampleBoundary(fluxes, cells?.mu.values.doubles);
    this.warnings = [
      ...(data.cut?.cells.warnings ?? []),
      ...(discretisation.warnings ?? []),
      ...ratioWarnings(discretisation),
      ...imageWarnings(fluxes),
      ...nameWarnings(fluxes),
      ...holeWarnings(fluxes),
    ];
    const assembly = clock.lap();
    const levels = (): StoredLevel[] => {
      const built = settings.algebraic
        ? withAlgebraicLevels(discretisation, settings)
        : discretisation.levels(settings);
      return this.space.share?.exchanging(built) ?? built;
    };
    const source = { levels, settings };
    this.solver = this.explainingIndefinite(() => new LinearSolver({ ...conditioning, source }, settings));
    this.seconds = { mesh: data.seconds, assembly, hierarchy: clock.lap() };
  }

  /** Runs an action that may factorise blocks. Only SIP can be indefinite; LDG merely seems so, through rounding. */
  explainingIndefinite<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof IndefiniteMatrix)) throw error;
      if (this.equation.scheme === 'sip' && this.equation.hasOwnPenalty)
        throw new InputError('problem.penalty', 'is too small: the matrix is not positive definite');
      throw new InputError('problem', `is beyond double precision: ${weaknessOf(this.discretisation)}`);
    }
  }
}

import { sampleBoundary } from '../../answers/flux.js';
import type { BoundarySamples } from '../../answers/solved.js';
import { Basis } from '../../basis/basis.js';
import { Domain } from '../../space/domain.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { Equation } from '../../forms/equation.js';
import type { Problem } from '../../forms/problem.js';
import { Projection } from '../../space/projection.js';
import { Space } from '../../space/space.js';
import { InputError } from '../../errors.js';
import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import { BlockStore } from '../../blocks/block-store.js';
import { dataOf, type Mesh, type MeshData } from '../../mesh/mesh.js';
import { LinearSolver } from '../../multigrid/linear-solver.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import { Stopwatch } from '../report.js';
import { BatchedDiscretisation } from './batched-discretisation.js';
import { MemoryPlan } from './memory.js';
import { conditioningOf, weaknessOf } from './conditioning.js';
import { needsDoubles } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { readSolverOptions, type SolverOptions } from './options.js';
import { PointwiseDiscretisation } from './pointwise-discretisation.js';
import { readProblem, type CheckedProblem } from './read-problem.js';
import type { PoissonSettings } from './settings.js';
import { holeWarnings, nameWarnings } from './resolution.js';
import { SparseDiscretisation } from './sparse-discretisation.js';
import { isSeparable, TensorDiscretisation } from './tensor-discretisation.js';

/** A penalty or α of more than this many times μ / h leaves single precision too few digits. */
const MOST_SINGLE_STIFFNESS = 1e4;

function discretisationOf(
  domain: Domain,
  mesh: MeshData,
  equation: Equation,
  settings: PoissonSettings,
  { isBatched }: MemoryPlan,
): Discretisation {
  if (!settings.dense && isSeparable(mesh, equation)) return new TensorDiscretisation(domain, equation);
  if (settings.pointwise) return new PointwiseDiscretisation(domain, mesh, equation, settings);
  return isBatched
    ? new BatchedDiscretisation(domain, mesh, equation)
    : new SparseDiscretisation(domain, mesh, equation);
}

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

  constructor(
    readonly given: Mesh,
    problem: Problem,
    options: SolverOptions,
  ) {
    const clock = new Stopwatch();
    const data = (this.mesh = dataOf(given));
    this.problem = readProblem(problem, data);
    const equation = (this.equation = this.problem.equation);
    let settings = readSolverOptions(options, equation, data);
    const basis = settings.pointwise
      ? Basis.gauss(equation.degree + 1)
      : eigenbasis(equation.degree, equation);
    const space = (this.space = new Space(data.elements, basis));
    const memory = new MemoryPlan(space, equation, settings);
    memory.check(readSolverOptions(options, equation, data, { inDoubles: memory.isTight }).precision);
    const domain = new Domain(new BlockStore(), space);
    const discretisation = (this.discretisation = discretisationOf(domain, data, equation, settings, memory));
    this.projection = new Projection(domain);
    settings = readSolverOptions(options, equation, data, {
      inDoubles:
        memory.isTight ||
        (discretisation.scaling !== undefined && needsDoubles(discretisation.fluxes)) ||
        discretisation.fluxes.stiffness > MOST_SINGLE_STIFFNESS,
      hasStandIn: discretisation.standIn !== undefined,
    });
    this.settings = settings;
    const conditioning = conditioningOf(this);
    this.nullSpace = conditioning.nullSpace;
    const { fluxes, cells } = discretisation;
    this.boundary = sampleBoundary(fluxes, cells?.mu.values.doubles);
    this.warnings = [...(data.cut?.cells.warnings ?? []), ...nameWarnings(fluxes), ...holeWarnings(fluxes)];
    const assembly = clock.lap();
    const source = { levels: () => discretisation.levels(settings), settings };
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

import { InputError } from '../../errors.js';
import { Gauge } from '../../krylov/gauge.js';
import { EUCLIDEAN } from '../../krylov/inner-product.js';
import { ComponentConstant } from '../../krylov/null-space.js';
import type { WeakConstants } from '../../krylov/weak-constants.js';
import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { BlockStore } from '../../blocks/block-store.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import { SINGLE } from '../../runtime/vector.js';
import { buildLevels, fluxCoarsening } from '../../multigrid/coarsening.js';
import type { StoredLevel } from '../../backends/backend.js';
import { diagonalTransfer } from '../../backends/scaled-transfer.js';
import { stencilLevel } from '../../backends/stencil/levels.js';
import {
  LinearSolver,
  type LevelSource,
  type LinearSystem,
  type Rival,
} from '../../multigrid/linear-solver.js';
import { fluxLevel, matrixTerm, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import { readIterationOptions, type MatrixOptions, type Tuning } from '../options.js';
import type { Stopwatch } from '../report.js';
import { detectCoarseBlockSize } from './block-size.js';
import { blocking, toBlocks, type Blocking } from './blocks-from-csr.js';
import { coarseSpaces, type CoarsePlan, type Nodes } from './coarse-spaces.js';
import { diagonalOf } from './constants.js';
import { describesMatrix, isBlockDiagonal } from './flux-form.js';
import { arrange, inOrder, type Structure } from './layout.js';
import { loadSystem } from './load.js';
import { scaledMatrix, scalingSigns, smoothestVector, unitWeights } from './scaling.js';
import type { CheckedSystem } from './system.js';

const FLUX_TUNING: Tuning = { sweeps: 3, relaxation: 1.1, cycle: 'V', precision: 'mixed' };

/** On simplices a large penalty slows the smoother on continuous functions; over-relaxation and sweeps make up for it. */
function primalTuning(nodes?: Nodes): Tuning {
  const common = { sweeps: 3, coarseSweeps: 2, cycle: 'W', precision: 'mixed' } as const;
  if (!nodes || nodes.type.tensor) return { ...common, relaxation: 1.25 };
  return { ...common, relaxation: 1.5, ...(nodes.type.degree > 2 && { sweeps: 5, coarseSweeps: 4 }) };
}

/** +1 or −1, whichever makes the diagonal positive. */
function signOf({ rows, rowPointers, columnIndices, values }: CsrMatrix): number {
  let sign = 0;
  for (let row = 0; row < rows; row++) {
    let diagonal = 0;
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++)
      if (columnIndices[at] === row) diagonal += values[at];
    sign ||= Math.sign(diagonal);
    if (!(sign * diagonal > 0)) {
      const fault =
        diagonal === 0
          ? 'is zero, so the matrix is singular or indefinite'
          : 'differs in sign from the first, so the matrix is indefinite';
      throw new InputError('system.matrix', `is not positive definite: diagonal entry ${row} ${fault}`);
    }
  }
  return sign;
}

function loadInterpolation(store: BlockStore, steps: readonly CsrMatrix[], finest: Blocking): BlockMatrix[] {
  let rows = finest;
  return steps.map((step) => {
    const size = detectCoarseBlockSize(step, rows.size);
    return toBlocks(store, step, rows, (rows = blocking(size, inOrder(step.columns / size))));
  });
}

/** Without a flux form, Algorithm 1 has nothing but A to coarsen. */
function levelsOf(matrix: BlockMatrix, plan: CoarsePlan, fluxForm?: FluxMatrices): StoredLevel[] {
  const finest = { ...(fluxForm ? fluxLevel(fluxForm) : { terms: [matrixTerm(matrix)] }), matrix };
  return plan.store.heap.scope(() =>
    buildLevels(finest, coarseSpaces(plan, matrix), fluxCoarsening, systemMatrix).map(stencilLevel),
  );
}

/** Levels for the matrix with a unit diagonal, built on whichever vector is smoothest for that. */
function adaptiveLevels(
  matrix: BlockMatrix,
  diagonal: Float64Array,
  plan: CoarsePlan,
  settings: LevelSource['settings'],
): Rival {
  const scales = diagonal.map((entry) => 1 / Math.sqrt(entry));
  function levels(): StoredLevel[] {
    const scaled = scaledMatrix(matrix, scales);
    const [finest, ...others] = levelsOf(scaled, {
      ...plan,
      given: [],
      flux: false,
      profile: smoothestVector(scaled),
      aggregates: [],
    });
    const substitution = diagonalTransfer(plan.store.heap, scales.length, (entries) => entries.set(scales));
    return [{ ...finest, substitution }, ...others];
  }
  return { levels, settings, trial: diagonal.map(Math.sqrt) };
}

/** Another code's matrices in block form, with a hierarchy. */
export class MatrixSetup {
  readonly structure: Structure;
  /** The solver works on sign · A. */
  readonly sign: number;
  readonly solver: LinearSolver;
  readonly nullSpace: ComponentConstant[];
  readonly weak?: WeakConstants;
  readonly warnings: string[] = [];
  readonly seconds: { mesh: number; assembly: number; hierarchy: number };
  /** A copy of the caller's own matrices, which serve new values too. */
  readonly interpolation: CsrMatrix[];
  private readonly store = new BlockStore();

  /** `clock` has run since the system was handed over. */
  constructor(system: CheckedSystem, options: MatrixOptions, clock: Stopwatch, structure = arrange(system)) {
    const { store } = this;
    const { blocks, nodes, aggregates } = (this.structure = structure);
    this.sign = system.matrix ? signOf(system.matrix) : 1;
    const { matrix, operator, fluxForm, image, entryError, ...loose } = store.heap.scope(() =>
      loadSystem(store, system, blocks, this.sign, this.warnings),
    );
    ({ nullSpace: this.nullSpace, weak: this.weak } = loose);
    this.interpolation = system.interpolation.map((matrix) => ({
      ...matrix,
      rowPointers: matrix.rowPointers.slice(),
      columnIndices: matrix.columnIndices.slice(),
      values: matrix.values.slice(),
    }));
    const given = loadInterpolation(store, system.interpolation, blocks);
    const agrees = (): boolean => !system.matrix || describesMatrix(fluxForm!, operator, entryError);
    const flux = options.coarsening !== 'primal' && this.suitsFluxCoarsening(fluxForm, given, agrees);
    if (options.coarsening === 'flux' && !flux) {
      throw new InputError(
        'options.coarsening',
        "can be 'flux' only with an LDG code's mass, gradient and penalty, and with coordinates or interpolation",
      );
    }
    const diagonal = diagonalOf(matrix);
    const { rescaled, doubtful } = scalingSigns(diagonal, image);
    const assembly = clock.lap();

    const tuning = flux ? FLUX_TUNING : primalTuning(nodes);
    const settings = readIterationOptions(options, doubtful ? { ...tuning, precision: 'double' } : tuning);
    const plan = { store, given, nodes, flux, entryError, aggregates };
    let kept: StoredLevel[] | undefined;
    const levels = (): StoredLevel[] => {
      const built = kept ?? levelsOf(matrix, plan, flux ? fluxForm : undefined);
      // `precondition` may ask for them again, in double precision.
      if (settings.precision === SINGLE) kept = store.heap.scopes.keep(built);
      return built;
    };
    const one = [{ begin: 0, end: matrix.shape.rows, pattern: image.pattern, mass: 1 }];
    const linearSystem: LinearSystem = {
      heap: store.heap,
      unknowns: system.unknowns,
      matrix: operator,
      ...loose,
      innerProduct: EUCLIDEAN,
      gauge: new Gauge(
        new ComponentConstant(store.heap, one),
        rescaled ? unitWeights(matrix, diagonal) : undefined,
      ),
      weakness: 'the matrix is too ill-conditioned for double precision',
      source: { levels, settings },
      rival:
        doubtful && loose.nullSpace.length === 0 && !loose.weak
          ? adaptiveLevels(matrix, diagonal, plan, readIterationOptions(options, primalTuning(nodes)))
          : undefined,
    };
    this.solver = explainingIndefinite(() => new LinearSolver(linearSystem, settings));
    if (!nodes && given.length === 0 && this.solver.hierarchy?.levels.length) {
      this.warnings.push(
        'Solved without node coordinates. Give `coordinates` (nodal bases) or `interpolation` (any basis) for fewer iterations, and for LDG also `mass`, `gradient` and `penalty`.',
      );
    }
    this.seconds = { mesh: 0, assembly, hierarchy: clock.lap() };
  }

  private suitsFluxCoarsening(
    fluxForm: FluxMatrices | undefined,
    given: BlockMatrix[],
    agreesWithMatrix: () => boolean,
  ): boolean {
    // A gradient that couples no elements is SIP's, for which the two coarsenings agree.
    if (!fluxForm || fluxForm.gradient.every(isBlockDiagonal) || !(this.structure.nodes ?? given[0]))
      return false;
    if (given.some(({ rowStart }) => rowStart.some((start, row) => rowStart[row + 1] > start + 1)))
      return false;
    if (agreesWithMatrix()) return true;
    this.warnings.push(
      '`matrix` is not Σ Gᵀ M G + T, so `mass`, `gradient` and `penalty` were not used. With a coefficient, give `weightedMass` too.',
    );
    return false;
  }
}

export function explainingIndefinite<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof IndefiniteMatrix)) throw error;
    throw new InputError(
      'system.matrix',
      'is not positive definite: it is indefinite. In an interior-penalty method, the penalty may be too small',
    );
  }
}

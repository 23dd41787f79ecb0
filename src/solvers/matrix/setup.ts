import { InputError } from '../../errors.js';
import { IndefiniteMatrix } from '../../linalg/block-inverse.js';
import { consuming, type BlockMatrix } from '../../linalg/block-matrix.js';
import { BlockStore } from '../../linalg/block-store.js';
import type { CsrMatrix } from '../../linalg/csr.js';
import { compile } from '../../linalg/operator.js';
import { toStencils } from '../../linalg/stencil-matrix.js';
import { fluxCoarsening } from '../../multigrid/coarsening.js';
import type { LinearOperator } from '../../multigrid/iteration.js';
import { sparseLevels, type LevelMatrices } from '../../multigrid/levels.js';
import { LinearSolver } from '../../multigrid/linear-solver.js';
import type { ComponentConstant } from '../../multigrid/null-space.js';
import { sharedOperators, systemMatrix, type Operators } from '../../multigrid/operators.js';
import { readIterationOptions, type Tuning } from '../options.js';
import type { Stopwatch } from '../report.js';
import type { Aggregates } from './aggregation.js';
import { detectCoarseBlockSize } from './block-size.js';
import { blocking, toBlocks, toSymmetricBlocks, type Blocking } from './blocks-from-csr.js';
import { coarseSpaces, type Nodes } from './coarse-spaces.js';
import { undeclaredNullSpace } from './constants.js';
import { describesMatrix, isBlockDiagonal, loadFluxForm } from './flux-form.js';
import { arrange, inOrder } from './layout.js';
import type { MatrixOptions } from './solver.js';
import type { CheckedSystem } from './system.js';

/** What a set-up keeps for new values on the same pattern. */
export interface Structure {
  readonly blocks: Blocking;
  readonly nodes?: Nodes;
  readonly aggregates: Aggregates[];
}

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

/** Another code's matrices in block form, with a hierarchy. */
export class MatrixSetup {
  readonly structure: Structure;
  /** The solver works on sign · A. */
  readonly sign: number;
  readonly solver: LinearSolver;
  readonly nullSpace: ComponentConstant[];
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
    const fluxForm = system.flux && loadFluxForm(store, system.flux, blocks);
    const { matrix, operator } = this.loadMatrix(system, fluxForm);
    this.interpolation = system.interpolation.map((matrix) => ({
      ...matrix,
      rowPointers: matrix.rowPointers.slice(),
      columnIndices: matrix.columnIndices.slice(),
      values: matrix.values.slice(),
    }));
    const given = loadInterpolation(store, system.interpolation, blocks);
    const flux =
      options.coarsening !== 'primal' && this.suitsFluxCoarsening(system, fluxForm, operator, given);
    if (options.coarsening === 'flux' && !flux) {
      throw new InputError(
        'options.coarsening',
        "can be 'flux' only with an LDG code's mass, gradient and penalty, and with coordinates or interpolation",
      );
    }
    this.nullSpace = undeclaredNullSpace(matrix, operator);
    const assembly = clock.lap();

    const operators: Operators = flux ? fluxForm! : { gradient: [], remainder: matrix };
    // For primal levels, Algorithm 1 has nothing but the remainder to coarsen.
    const levels = (): Iterable<LevelMatrices> =>
      sparseLevels(
        sharedOperators(operators),
        coarseSpaces({ store, given, nodes, flux, aggregates }, matrix),
        fluxCoarsening,
        matrix.shared(),
      );
    const settings = readIterationOptions(options, flux ? FLUX_TUNING : primalTuning(nodes));
    const linearSystem = {
      heap: store.heap,
      unknowns: system.unknowns,
      matrix: operator,
      nullSpace: this.nullSpace,
      levels,
    };
    this.solver = explainingIndefinite(() => new LinearSolver(linearSystem, settings));
    if (!nodes && given.length === 0 && this.solver.hierarchy?.levels.length) {
      this.warnings.push(
        'Solved without node coordinates. Give `coordinates` (nodal bases) or `interpolation` (any basis) for fewer iterations, and for LDG also `mass`, `gradient` and `penalty`.',
      );
    }
    this.seconds = { mesh: 0, assembly, hierarchy: clock.lap() };
  }

  /** The symmetric matrix for the cycle, and the caller's own, to its last digit, for CG. */
  private loadMatrix(
    system: CheckedSystem,
    fluxForm?: Operators,
  ): { matrix: BlockMatrix; operator: LinearOperator } {
    if (!system.matrix) {
      const matrix = systemMatrix(fluxForm!);
      return { matrix, operator: compile(toStencils(matrix)) };
    }
    const { symmetric, asymmetry } = toSymmetricBlocks(
      this.store,
      'system.matrix',
      system.matrix,
      this.structure.blocks,
      this.sign,
    );
    const main = compile(toStencils(symmetric));
    if (asymmetry.terms.length === 0) return { matrix: symmetric, operator: main };
    const rest = compile(consuming([asymmetry], toStencils));
    const multiply: LinearOperator['multiply'] = (x, target, source, sign) => {
      main.multiply(x, target, source, sign);
      rest.multiply(x, target, target, sign);
    };
    return { matrix: symmetric, operator: { multiply } };
  }

  private suitsFluxCoarsening(
    system: CheckedSystem,
    fluxForm: Operators | undefined,
    operator: LinearOperator,
    given: BlockMatrix[],
  ): boolean {
    // A gradient that couples no elements is SIP's, for which the two coarsenings agree.
    if (!fluxForm || fluxForm.gradient.every(isBlockDiagonal) || !(this.structure.nodes ?? given[0]))
      return false;
    if (given.some(({ rowStart }) => rowStart.some((start, row) => rowStart[row + 1] > start + 1)))
      return false;
    if (!system.matrix || describesMatrix(fluxForm, operator)) return true;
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

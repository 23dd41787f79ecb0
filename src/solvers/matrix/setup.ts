import { InputError } from '../../errors.js';
import { Gauge } from '../../krylov/gauge.js';
import { ComponentConstant } from '../../krylov/null-space.js';
import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import { BlockStore } from '../../blocks/block-store.js';
import type { CsrMatrix } from '../../blocks/csr.js';
import { HEAP_LIMIT } from '../../runtime/heap.js';
import { LinearSolver, type LevelSource, type LinearSystem } from '../../multigrid/linear-solver.js';
import type { MatrixOptions } from '../options.js';
import type { Stopwatch } from '../report.js';
import { detectCoarseBlockSize } from './block-size.js';
import { consecutive, type Blocking } from './blocking.js';
import { toBlocks } from './blocks-from-csr.js';
import { Drift } from './drift.js';
import { describesMatrix, isBlockDiagonal } from './flux-form.js';
import { chooseHierarchies } from './hierarchies.js';
import { loneRows } from './imposed-values.js';
import { arrange, type Structure } from './layout.js';
import { freeSystem, loadSystem, type LoadedSystem } from './load.js';
import { scalingSigns, unitWeights } from './scaling.js';
import type { CheckedSystem } from './system.js';
import type { Ranks } from '../../runtime/ranks.js';
import type { GivenStep } from './coarse-spaces.js';

function loadInterpolation(store: BlockStore, steps: readonly CsrMatrix[], finest: Blocking): GivenStep[] {
  let rows = finest;
  return steps.map((csr, level) => {
    const columns = consecutive(csr.columns, detectCoarseBlockSize(csr, rows));
    const loaded =
      store.heap.ranks.size > 1
        ? undefined
        : toBlocks(store, `system.interpolation[${level}]`, csr, rows, columns);
    rows = columns;
    return { csr, columns, matrix: loaded?.matrix };
  });
}

/** Whether each fine element reads only one coarse one. */
function isInjection(
  { csr: { rowPointers, columnIndices, values }, columns }: GivenStep,
  { size, unknownAt }: Blocking,
): boolean {
  let parent = -1;
  return unknownAt.every((row, slot) => {
    if (slot % size === 0) parent = -1;
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++) {
      const column = Math.floor(columnIndices[at] / columns.size);
      if (values[at] !== 0 && column !== (parent = parent < 0 ? column : parent)) return false;
    }
    return true;
  });
}

function copyOf(matrix: CsrMatrix): CsrMatrix {
  const { rowPointers, columnIndices, values } = matrix;
  return {
    ...matrix,
    rowPointers: rowPointers.slice(),
    columnIndices: columnIndices.slice(),
    values: values.slice(),
  };
}

/** What the iteration and the warnings take from a matrix, besides its products. */
function traitsOf({ nullSpace, weak, image, entryError }: LoadedSystem): string {
  return [
    !weak,
    image.isNodal,
    entryError,
    nullSpace.map(({ runs, volume }) => [runs[0].begin, volume]),
  ].join();
}

/** Another code's matrices in block form, with a hierarchy. */
export class MatrixSetup {
  readonly structure: Structure;
  /** The latest values. */
  loaded: LoadedSystem;
  readonly solver: LinearSolver;
  readonly warnings: string[] = [];
  seconds: { mesh: number; assembly: number; hierarchy: number };
  /** What serves new values too. It shares nothing with the caller. */
  readonly system: Omit<CheckedSystem, 'matrix' | 'flux'>;
  private readonly first: LoadedSystem;
  private readonly drift: Drift;
  /** Levels for other values than the first, without their flux form. */
  private readonly sourceFor: (loaded: LoadedSystem) => LevelSource;

  /** `clock` has run since the system was handed over. */
  constructor(
    system: CheckedSystem,
    options: MatrixOptions,
    clock: Stopwatch,
    ranks: Ranks,
    earlier?: Structure,
    isFrugal = false,
  ) {
    const store = new BlockStore();
    const { heap } = store;
    heap.ranks = ranks;
    const { unknowns, elements, coordinates } = system;
    this.system = { unknowns, elements, coordinates, interpolation: system.interpolation.map(copyOf) };
    const lone = loneRows(system.matrix);
    this.structure =
      earlier?.imposed.join() === lone.join() && !earlier.share ? earlier : arrange(heap, system, lone);
    const { blocks, nodes, aggregates, share } = this.structure;
    this.loaded = this.first = loadSystem(store, system, this.structure, this.warnings);
    const { matrix, operator, image, diagonal, entryError, nullSpace, weak } = this.loaded;
    const given = loadInterpolation(store, this.system.interpolation, share ? elements : blocks);
    const flux =
      options.coarsening !== 'primal' && this.suitsFluxCoarsening(given, system.matrix !== undefined);
    if (options.coarsening === 'flux' && !flux) {
      throw new InputError(
        'options.coarsening',
        "can be 'flux' only with an LDG code's mass, gradient and penalty, and with coordinates or interpolation",
      );
    }
    const signs = scalingSigns(diagonal, image, share);
    const assembly = clock.lap();

    const plan = {
      store,
      given,
      nodes,
      flux,
      isFrugal,
      constant: image.constant,
      entryError,
      aggregates,
      share,
    };
    const hierarchies = chooseHierarchies(this.loaded, plan, signs, options);
    const pattern = image.constant.slice();
    share?.clearGhosts(pattern);
    const one = new ComponentConstant(heap, [{ begin: 0, end: 1, pattern, mass: 1 }], ranks);
    const linearSystem: LinearSystem = {
      heap,
      unknowns: diagonal.length,
      matrix: operator,
      nullSpace,
      weak,
      gauge: new Gauge(one, signs.rescaled ? unitWeights(matrix, diagonal) : undefined),
      weakness: 'the matrix is too ill-conditioned for double precision',
      ...hierarchies,
    };
    this.solver = explainingIndefinite(() => new LinearSolver(linearSystem, hierarchies.source.settings));
    if (!nodes && given.length === 0 && blocks.size > 1 && this.solver.hierarchy?.levels.length) {
      this.warnings.push(
        'Solved without node coordinates. Give `coordinates` (nodal bases) or `interpolation` (any basis) for a faster solve, and for LDG also `mass`, `gradient` and `penalty`.',
      );
    }
    this.drift = new Drift(this.solver, diagonal);
    this.sourceFor = (loaded): LevelSource =>
      chooseHierarchies(loaded, { ...plan, flux: false }, signs, options).source;
    this.seconds = { mesh: 0, assembly, hierarchy: clock.lap() };
  }

  /** Takes new values on the same elements if the cycle still suits them, and returns whether it did. */
  keepsCycleFor(system: CheckedSystem, clock: Stopwatch): boolean {
    const { first, solver, structure } = this;
    const { store } = first.matrix;
    const mayKeep =
      system.matrix &&
      !structure.share &&
      !solver.hasStalled &&
      !first.weak &&
      store.heap.peakBytes < HEAP_LIMIT / 2 &&
      this.drift.maybeSmall(system.matrix, structure.blocks) &&
      loneRows(system.matrix).join() === structure.imposed.join();
    if (!mayKeep) return false;
    const next = loadSystem(store, { ...system, flux: undefined }, structure, []);
    const rescaling =
      traitsOf(next) === traitsOf(first) && this.drift.rescalingFor(next.operator, next.diagonal);
    // The heap goes with this set-up, so nothing need be freed.
    if (!rescaling) return false;
    solver.replaceMatrix(next.operator, rescaling, this.sourceFor.bind(this, next));
    if (this.loaded !== first) freeSystem(this.loaded);
    this.loaded = next;
    this.seconds = { mesh: 0, assembly: clock.lap(), hierarchy: 0 };
    return true;
  }

  private suitsFluxCoarsening(given: GivenStep[], hasMatrix: boolean): boolean {
    const { fluxForm, operator, entryError, share, matrix } = this.loaded;
    // A gradient that couples no elements is SIP's, for which the two coarsenings agree.
    if (
      !fluxForm ||
      !matrix.store.heap.ranks.any(!fluxForm.gradient.every(isBlockDiagonal)) ||
      !(this.structure.nodes ?? given[0])
    )
      return false;
    if (!given.every((step, level) => isInjection(step, given[level - 1]?.columns ?? this.system.elements)))
      return false;
    if (!hasMatrix || describesMatrix(fluxForm, operator, entryError, share)) return true;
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

// Which hierarchy another code's matrix gets, and how it is cycled. docs/matrices.md has the rules.
import type { StoredLevel } from '../../backends/backend.js';
import { diagonalTransfer } from '../../backends/scaled-transfer.js';
import { stencilLevel } from '../../backends/stencil/levels.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { maxAbs } from '../../dense/small-matrix.js';
import { buildLevels, fluxCoarsening } from '../../multigrid/coarsening.js';
import type { IterationSettings, LevelSource, Rival } from '../../multigrid/linear-solver.js';
import { fluxLevel, matrixTerm, systemMatrix, type FluxMatrices } from '../../multigrid/terms.js';
import { SINGLE } from '../../runtime/vector.js';
import { readIterationOptions, type MatrixOptions, type Tuning } from '../options.js';
import { coarseSpaces, DIRECT_UNKNOWNS, type CoarsePlan, type Nodes } from './coarse-spaces.js';
import { imageOf } from './constants.js';
import { continuousLevels } from './continuous.js';
import type { LoadedSystem } from './load.js';
import { applying } from './products.js';
import { contrastOf, scaledMatrix, smoothestVector, type ScalingSigns } from './scaling.js';

const FLUX_TUNING: Tuning = { sweeps: 3, relaxation: 1.1, cycle: 'V', precision: 'mixed' };
const CONTINUOUS_TUNING: Tuning = { sweeps: 2, relaxation: 1.2, cycle: 'V', precision: 'mixed' };
/** Where nodes do not match across a face, its penalty slows the smoother on the functions that are continuous there. */
const MISMATCHED_TUNING: Tuning = { ...CONTINUOUS_TUNING, sweeps: 4, relaxation: 1.55 };
const LEAST_MISMATCH = 0.1;
/** In single precision, rounding within a good conductor would outweigh all that flows through a poor one. */
const ROUGH_TUNING: Tuning = { ...CONTINUOUS_TUNING, sweeps: 3, precision: 'double' };
/** A material with this contrast is one that groups of elements must not cut across. */
const ROUGH = 200;
/** Beyond this, squares of the small rows underflow, and only the rival's scaling shows that. */
const MOST_CONTRAST = 1e150;
/** Groups store repeated blocks once, and the continuous level cannot. So with more entries in blocks, only groups may fit. */
const MOST_REPEATED_ENTRIES = 2e8;

/** The smoothest vector can scale the unknowns only if it vanishes nowhere. */
const LEAST_PROFILE = 1e-6;

/** On simplices a large penalty slows the smoother on continuous functions; over-relaxation and sweeps make up for it. */
function primalTuning(nodes?: Nodes): Tuning {
  const common = { sweeps: 3, coarseSweeps: 2, cycle: 'W', precision: 'mixed' } as const;
  if (!nodes || nodes.type.tensor) return { ...common, relaxation: 1.25 };
  return { ...common, relaxation: 1.5, ...(nodes.type.degree > 2 && { sweeps: 5, coarseSweeps: 4 }) };
}

/** @internal */
declare module './sharing.js' {
  interface MatrixShare {
    readonly groupLevels: typeof groupLevels;
  }
}

/** Without a flux form, Algorithm 1 has nothing but A to coarsen. */
function groupLevels(matrix: BlockMatrix, plan: CoarsePlan, fluxForm?: FluxMatrices): StoredLevel[] {
  if (plan.share) return plan.share.groupLevels(matrix, plan, fluxForm);
  const finest = { ...(fluxForm ? fluxLevel(fluxForm) : { terms: [matrixTerm(matrix)] }), matrix };
  return plan.store.heap.scope(() =>
    buildLevels(finest, coarseSpaces(plan, matrix), fluxCoarsening, systemMatrix).map(stencilLevel),
  );
}

/** Levels for C A C, with a diagonal C that makes a vector of ones as smooth as any. */
function adaptiveLevels(system: LoadedSystem, plan: CoarsePlan, mayBeContinuous: boolean): StoredLevel[] {
  const { heap } = plan.store;
  const { share } = system;
  const substituted = ([finest, ...others]: StoredLevel[], entries: Float64Array): StoredLevel[] => [
    { ...finest, substitution: diagonalTransfer(heap, entries.length, (target) => target.set(entries)) },
    ...others,
  ];
  const scales = system.diagonal.map((entry) => entry && 1 / Math.sqrt(entry));
  const scaled = scaledMatrix(system.matrix, scales);
  const profile = smoothestVector(scaled, share);
  const least = LEAST_PROFILE * heap.ranks.max(maxAbs(profile));
  if (
    mayBeContinuous &&
    !heap.ranks.any(
      profile.some(
        (value, at) =>
          !(Math.abs(value) > least) &&
          scales[at] !== 0 &&
          share?.owns[Math.floor(at / scaled.shape.rowSize)] !== 0,
      ),
    )
  ) {
    const matrix = scaledMatrix(scaled, profile);
    const probe = { matrix, diagonal: profile.map((value) => value * value), entryError: 0, share };
    const image = applying(matrix, (operator) => imageOf({ ...probe, operator }, true), share);
    const levels = continuousLevels(
      { ...probe, image },
      { nodes: plan.nodes, linear: false, sweeps: 2 },
    )?.levels;
    if (levels)
      return substituted(
        levels,
        scales.map((scale, at) => scale * profile[at]),
      );
  }
  return substituted(
    groupLevels(scaled, { ...plan, given: [], flux: false, profile, aggregates: [] }),
    scales,
  );
}

export interface Hierarchies {
  readonly source: LevelSource & { readonly settings: IterationSettings };
  readonly rival?: Rival;
  readonly fallback?: () => LevelSource;
}

/** Of the hierarchies that the system allows, the fastest. */
export function chooseHierarchies(
  system: LoadedSystem,
  plan: CoarsePlan,
  { rescaled, doubtful }: ScalingSigns,
  options: MatrixOptions,
): Hierarchies {
  const { matrix, diagonal, image } = system;
  const { store, nodes, flux, given, share } = plan;
  const { ranks } = store.heap;
  const { rows, rowSize } = matrix.shape;
  const isSmall = (share?.total ?? rows) * rowSize <= DIRECT_UNKNOWNS;
  const settingsFor = (tuning: Tuning): IterationSettings =>
    readIterationOptions(options, doubtful ? { ...tuning, precision: 'double' } : tuning);
  const sourceOf = (settings: IterationSettings, build: () => StoredLevel[]): Hierarchies['source'] => {
    let kept: StoredLevel[] | undefined;
    const levels = (): StoredLevel[] => {
      const built = kept ?? build();
      // `precondition` may ask for them again, in double precision.
      if (settings.precision === SINGLE) kept = store.heap.scopes.keep(built);
      return built;
    };
    return { settings, levels };
  };
  const groups = sourceOf(settingsFor(flux ? FLUX_TUNING : primalTuning(nodes)), () =>
    groupLevels(matrix, plan, flux ? system.fluxForm : undefined),
  );

  const rough = contrastOf(diagonal, rowSize, ranks) > ROUGH;
  const unlikeOne = rescaled || (doubtful && image.annihilated < 0.1);
  const needsGroups =
    given.length > 0 ||
    options.coarsening === 'flux' ||
    plan.isFrugal ||
    isSmall ||
    unlikeOne ||
    (doubtful && contrastOf(diagonal, 1, ranks) > MOST_CONTRAST) ||
    (system.repeats && ranks.max(matrix.view.terms.length) * rowSize ** 2 > MOST_REPEATED_ENTRIES);
  const prefersGroups =
    !rough &&
    (flux ||
      (system.repeats &&
        nodes?.type.tensor &&
        nodes.type.degree > 1 &&
        !ranks.any(image.constant.includes(0))));
  let fallback;
  if (!needsGroups && !prefersGroups) {
    // Linear functions cannot follow a rough material, nor a value that a huge entry imposes between vertices.
    const wanted = { nodes, linear: !doubtful && !rough, isRough: rough, sweeps: options.sweeps ?? 2 };
    let first = continuousLevels(system, wanted);
    const build = (): StoredLevel[] => {
      const { levels } = first
        ? store.heap.scopes.adopt(first)
        : continuousLevels(system, { ...wanted, insists: true })!;
      first = undefined;
      return levels;
    };
    const forRough = sourceOf(settingsFor(ROUGH_TUNING), build);
    if (first && rough) return { source: forRough };
    // Without twins, groups are the faster unless μ jumps within them.
    if (rough) fallback = (): LevelSource => forRough;
    const tuning = first && (first.uncancelled > LEAST_MISMATCH ? MISMATCHED_TUNING : CONTINUOUS_TUNING);
    if (tuning) return { source: sourceOf(settingsFor(tuning), build), fallback: () => groups };
  }
  const isDefinite = system.nullSpace.length === 0 && !system.weak;
  const rival = {
    levels: (): StoredLevel[] => adaptiveLevels(system, plan, !isSmall && !prefersGroups),
    settings: readIterationOptions(options, primalTuning(nodes)),
    trial: diagonal.map(Math.sqrt),
  };
  share?.clearGhosts(rival.trial);
  return { source: groups, fallback, rival: doubtful && isDefinite ? rival : undefined };
}

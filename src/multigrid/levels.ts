import type { BlockMatrix } from '../linalg/block-matrix.js';
import { kroneckerStencils } from '../linalg/kronecker-stencils.js';
import { toStencils, type StencilMatrix } from '../linalg/stencil-matrix.js';
import type { Coarsening, Transfer } from './coarsening.js';
import { releaseOperators, systemMatrix, type Operators } from './operators.js';

/** The matrices of one level, which their receiver releases. The bottom level has no transfers. */
export interface LevelMatrices {
  readonly matrix: StencilMatrix;
  readonly transfers?: { readonly interpolation: StencilMatrix; readonly restriction: StencilMatrix };
}

/** The steps of a hierarchy. After each, the source is handed the matrix of the level that it led to. */
export type Transfers = Generator<Transfer, void, BlockMatrix>;

interface BuiltLevel {
  readonly operators: Operators;
  readonly matrix: BlockMatrix;
  readonly transfer?: Transfer;
}

/** The paper's Algorithm 1. It releases each level, the given one too, once the next is built. */
function* build(
  operators: Operators,
  transfers: Transfers,
  coarsen: Coarsening,
  finest?: BlockMatrix,
): Generator<BuiltLevel, void> {
  for (let matrix = finest ?? systemMatrix(operators); ; matrix = systemMatrix(operators)) {
    // line 2
    const { value: transfer } = transfers.next(matrix);
    yield { operators, matrix, transfer: transfer ?? undefined };
    matrix.release();
    if (!transfer) return releaseOperators(operators); // line 3
    const coarse = coarsen(operators, transfer); // lines 4 to 6
    releaseOperators(operators);
    transfer.interpolation.release();
    transfer.restriction.release();
    operators = coarse; // line 7
  }
}

/** The levels of any block-sparse operators. `finest` is their matrix, if it is known. */
export function* sparseLevels(
  fine: Operators,
  transfers: Transfers,
  coarsen: Coarsening,
  finest?: BlockMatrix,
): Generator<LevelMatrices> {
  for (const { matrix, transfer } of build(fine, transfers, coarsen, finest)) {
    yield {
      matrix: toStencils(matrix),
      transfers: transfer && {
        interpolation: toStencils(transfer.interpolation),
        restriction: toStencils(transfer.restriction),
      },
    };
  }
}

/** Keeps the levels that `build` gives at the first call, so that later ones cost no products. */
export function remembered(build: () => Iterable<LevelMatrices>): () => Iterable<LevelMatrices> {
  let kept: LevelMatrices[] | undefined;
  return () =>
    (kept ??= [...build()]).map(({ matrix, transfers }) => ({
      matrix: matrix.shared(),
      transfers: transfers && {
        interpolation: transfers.interpolation.shared(),
        restriction: transfers.restriction.shared(),
      },
    }));
}

/** A 1D problem. */
export interface AxisProblem {
  readonly operators: Operators;
  readonly transfers: Transfers;
}

/**
 * The levels of A = A₁ ⊗ M₂ + M₁ ⊗ A₂. Coarsening commutes with ⊗, so Algorithm 1 runs on each 1D problem alone.
 * `problemOf` gives each axis its problem.
 */
export function* tensorLevels(
  problems: readonly AxisProblem[],
  problemOf: readonly number[],
  coarsen: Coarsening,
): Generator<LevelMatrices> {
  const builders = problems.map(({ operators, transfers }) => build(operators, transfers, coarsen));
  for (;;) {
    const steps = builders.map((builder) => builder.next());
    if (steps[0].done) return;
    const level = problemOf.map((problem) => steps[problem].value as BuiltLevel);
    const term = (along: number): BlockMatrix[] =>
      level.map(({ operators, matrix }, axis) => (axis === along ? matrix : operators.mass!));
    const product = (key: 'interpolation' | 'restriction'): StencilMatrix =>
      kroneckerStencils([level.map(({ transfer }) => transfer![key])]);
    yield {
      matrix: kroneckerStencils(level.map((_, axis) => term(axis))),
      transfers: level[0].transfer && {
        interpolation: product('interpolation'),
        restriction: product('restriction'),
      },
    };
  }
}

import { consuming, type BlockMatrix } from '../linalg/block-matrix.js';
import { kroneckerStencils } from '../linalg/kronecker-stencils.js';
import { toStencils, type StencilMatrix } from '../linalg/stencil-matrix.js';
import type { Coarsening, Transfer } from './coarsening.js';
import { releaseOperators, systemMatrix, type Operators } from './operators.js';

/** The matrices of one level, which their receiver releases. The bottom level has no transfers. */
export interface LevelMatrices {
  readonly matrix: StencilMatrix;
  readonly transfers?: { readonly interpolation: StencilMatrix; readonly restriction: StencilMatrix };
}

/** The recursion of the paper's Algorithm 1. It releases each level, the given one too, once the next is built. */
function* build(
  operators: Operators,
  transfers: Iterable<Transfer>,
  coarsen: Coarsening,
): Generator<{ operators: Operators; transfer?: Transfer }> {
  for (const transfer of transfers) {
    yield { operators, transfer };
    const coarse = coarsen(operators, transfer);
    releaseOperators(operators);
    transfer.interpolation.release();
    transfer.restriction.release();
    operators = coarse;
  }
  yield { operators };
  releaseOperators(operators);
}

/** The levels of any block-sparse operators. */
export function* sparseLevels(
  fine: Operators,
  transfers: Iterable<Transfer>,
  coarsen: Coarsening,
): Generator<LevelMatrices> {
  for (const { operators, transfer } of build(fine, transfers, coarsen)) {
    yield {
      matrix: consuming([systemMatrix(operators)], toStencils),
      transfers: transfer && {
        interpolation: toStencils(transfer.interpolation),
        restriction: toStencils(transfer.restriction),
      },
    };
  }
}

/** The levels of A = A₁ ⊗ M₂ + M₁ ⊗ A₂. Coarsening commutes with ⊗, so Algorithm 1 runs on each axis alone. */
export function* tensorLevels(
  fine: readonly Operators[],
  transfers: readonly Iterable<Transfer>[],
  coarsen: Coarsening,
): Generator<LevelMatrices> {
  const axes = fine.map((operators, axis) => build(operators, transfers[axis], coarsen));
  for (let steps = axes.map((axis) => axis.next()); !steps[0].done; steps = axes.map((axis) => axis.next())) {
    const level = steps.map(({ value }) => value as { operators: Operators; transfer?: Transfer });
    const term = (along: number): BlockMatrix[] =>
      level.map(({ operators }, axis) => (axis === along ? systemMatrix(operators) : operators.mass!));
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

// The back end for assembled matrices, whose blocks are Kronecker products or dense.
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { kroneckerStencils } from '../../blocks/kronecker-stencils.js';
import { forEachInRow, toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Anchor, StoredLevel, StoredMatrix, StoredTransfer } from '../backend.js';
import { isIsolated, regulariser, restrictAnchor, rowMagnitude } from './anchors.js';
import { DirectSolver } from './direct-solver.js';
import { Operator } from './operator.js';

type Regulariser = ReturnType<typeof regulariser>;

function regularised<T>(
  matrix: StencilMatrix,
  anchors: readonly Anchor[],
  use: (terms: Regulariser[]) => T,
): T {
  const { heap } = matrix.stencils.store;
  return heap.scope(() => {
    const arena = heap.scopes.adopt(new DenseArena(heap));
    return use(anchors.map((anchor) => regulariser(anchor, matrix, arena)));
  });
}

/** With `only`, it smooths just the rows that are marked there. */
export function storedMatrix(
  matrix: StencilMatrix,
  only?: Uint8Array,
): StoredMatrix & { holds: StencilMatrix } {
  const { rows, rowSize } = matrix.shape;
  return {
    holds: matrix,
    elements: rows,
    blockSize: rowSize,
    unknowns: rows * rowSize,
    distinctRows: matrix.stencils.shape.rows,
    forEachRead: (visit, marks) =>
      marks.forEach((isMarked, row) => isMarked && forEachInRow(matrix, row, (column) => visit(row, column))),
    magnitude: () => rowMagnitude(matrix, rows >> 1),
    exact: () => new Operator(matrix, { symmetric: true }),
    smoothable: ({ anchors, stages, ...settings }) =>
      regularised(
        matrix,
        anchors.filter(({ element }) => isIsolated(matrix, element)),
        (terms) => {
          const inverses = new Map(terms.map((term) => [matrix.stencilOf(term.row), term]));
          return new Operator(matrix, {
            ...settings,
            symmetric: true,
            inverses,
            stages: only?.map((isMarked, row) => isMarked && (stages?.[row] ?? 1)) ?? stages,
          });
        },
      ),
    factorised: ({ anchors, scale }) =>
      regularised(matrix, anchors, (terms) => new DirectSolver(matrix, terms, scale)),
  };
}

export function storedTransfer(
  interpolation: StencilMatrix,
  restriction: StencilMatrix,
): StoredTransfer & { holds: StencilMatrix[] } {
  return {
    holds: [interpolation, restriction],
    compile: (precision) => ({
      interpolation: new Operator(interpolation, { precision }),
      restriction: new Operator(restriction, { precision }),
    }),
    restrict: (anchors) => anchors.map((anchor) => restrictAnchor(anchor, interpolation)),
  };
}

type Injection = Record<'interpolation' | 'restriction', BlockMatrix>;

export interface AssembledLevel {
  readonly level: { readonly mass?: BlockMatrix };
  readonly matrix: BlockMatrix;
  readonly transfer?: Injection;
}

export function stencilTransfer({ interpolation, restriction }: Injection): StoredTransfer {
  return storedTransfer(toStencils(interpolation), toStencils(restriction));
}

export function stencilLevel({ matrix, transfer }: AssembledLevel): StoredLevel {
  return { matrix: storedMatrix(toStencils(matrix)), transfer: transfer && stencilTransfer(transfer) };
}

/** I = I₁ ⊗ I₂, from one 1D transfer per axis. */
export function tensorTransfer(axes: readonly Injection[]): StoredTransfer {
  const product = (key: keyof Injection): StencilMatrix => kroneckerStencils([axes.map((line) => line[key])]);
  return storedTransfer(product('interpolation'), product('restriction'));
}

/** The level A = A₁ ⊗ M₂ + M₁ ⊗ A₂, from one 1D level per axis. */
export function tensorLevel(axes: readonly AssembledLevel[]): StoredLevel {
  const summand = (along: number): BlockMatrix[] =>
    axes.map(({ matrix, level }, axis) => (axis === along ? matrix : level.mass!));
  return {
    matrix: storedMatrix(kroneckerStencils(axes.map((_, axis) => summand(axis)))),
    transfer: axes[0].transfer && tensorTransfer(axes.map(({ transfer }) => transfer!)),
  };
}

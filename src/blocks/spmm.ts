// Block-sparse sums and products.
import { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
import { Part } from '../runtime/layouts.generated.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix, type MatrixBuilder } from './block-matrix.js';
import { BlockSums, type MatrixProduct, type PartOfRow } from './block-sums.js';
import { shortenSum } from './kronecker-sum.js';
import { readPattern, reflectPattern, type Operand } from './patterns.js';

export type { MatrixProduct };

export interface ProductOptions {
  /** The result is known to be symmetric: blocks below the diagonal refer to those above it. */
  symmetric?: boolean;
  /** Expand Kronecker blocks. */
  dense?: boolean;
}

type Intermediate = Operand & { readonly pattern: Address };

/** One part of Σ scale · left · right, with its terms in `target`. The caller must release its arenas. */
function evaluate(
  target: Workspace,
  products: readonly MatrixProduct<Operand>[],
  part: PartOfRow,
  dense = false,
): Intermediate {
  const { store } = products[0].left;
  return Workspace.during(store.heap, (work) => {
    const sums = new BlockSums(work, products, part, dense);
    const { shape } = sums;
    // Past so many Kronecker terms, a dense block is cheaper.
    const mostTerms = dense ? 0 : Math.max(10, shape.rowSize >> 2);
    sums.plan((given) => {
      const terms = shortenSum(store, given);
      return { terms, dense: terms.length > mostTerms };
    });
    const arena = new DenseArena(store.heap);
    sums.evaluate(arena);
    const lenders = sums.borrows
      ? products.flatMap(({ left, right }) => [...left.arenas, ...(right?.arenas ?? [])])
      : [];
    const arenas = [arena, ...Array.from(new Set(lenders), (lender) => lender.retain())];
    return { store, shape, arenas, pattern: sums.writeTerms(target) };
  });
}

/** Σ scale · left · right, with the terms of each row in order of column. */
export function sumOfProducts(
  products: readonly MatrixProduct<Operand>[],
  { symmetric, dense }: ProductOptions = {},
): BlockMatrix {
  return Workspace.during(products[0].left.store.heap, (work) => {
    const { store, shape, arenas, pattern } = evaluate(
      work,
      products,
      symmetric ? Part.Upper : Part.Whole,
      dense,
    );
    const whole = symmetric ? reflectPattern(work, store, pattern, shape, true) : pattern;
    return new BlockMatrix(store, shape, readPattern(work, whole, shape.rows), arenas);
  });
}

/** scale · left · (one part of middle · right), whose inner product never leaves the heap. */
function nestedProduct(
  [left, middle, right]: readonly BlockMatrix[],
  part: PartOfRow,
  scale: number,
  options?: ProductOptions,
): BlockMatrix {
  return Workspace.during(left.store.heap, (work) => {
    const inner = evaluate(work, [{ left: middle, right }], part);
    try {
      return sumOfProducts([{ left, right: inner, scale }], options);
    } finally {
      for (const arena of inner.arenas) arena.release();
    }
  });
}

export function multiply(left: BlockMatrix, right: BlockMatrix, options?: ProductOptions): BlockMatrix {
  return sumOfProducts([{ left, right }], options);
}

/** left · middle · right */
export function tripleProduct(
  left: BlockMatrix,
  middle: BlockMatrix,
  right: BlockMatrix,
  options?: ProductOptions,
): BlockMatrix {
  return nestedProduct([left, middle, right], Part.Whole, 1, options);
}

/** scale · Iᵀ X I, for a symmetric X. */
export function galerkin(
  x: BlockMatrix,
  { interpolation, restriction }: Record<'interpolation' | 'restriction', BlockMatrix>,
  scale = 1,
): BlockMatrix {
  // Only the upper triangle is computed, which row i reaches from its first parent on.
  return nestedProduct([restriction, x, interpolation], Part.FromParent, scale, { symmetric: true });
}

/** The builder's matrix, with the terms of each block summed. */
export function summed(builder: MatrixBuilder, options?: ProductOptions): BlockMatrix {
  return builder.store.heap.scope(() => sumOfProducts([{ left: builder.build() }], options));
}

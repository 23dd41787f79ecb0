// Block-sparse sums and products.
import { DenseArena } from '../runtime/dense-arena.js';
import { Part } from '../runtime/layouts.generated.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix, type MatrixBuilder } from './block-matrix.js';
import { BlockSums, type MatrixProduct } from './block-sums.js';
import { shortenSum } from './kronecker-sum.js';
import { readPattern, reflectPattern } from './patterns.js';

export type { MatrixProduct };

export interface ProductOptions {
  /** The result is known to be symmetric: blocks below the diagonal refer to those above it. */
  symmetric?: boolean;
  /** Leave out each row's columns before the first that the right operand has in the same row. */
  fromParent?: boolean;
  /** Expand Kronecker blocks. */
  dense?: boolean;
}

/** Σ scale · left · right, with the terms of each row in order of column. */
export function sumOfProducts(
  products: readonly MatrixProduct[],
  { symmetric, fromParent, dense = false }: ProductOptions = {},
): BlockMatrix {
  const { store } = products[0].left;
  const part = symmetric ? Part.Upper : fromParent ? Part.FromParent : Part.Whole;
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
    const computed = sums.writeTerms();
    const pattern = symmetric ? reflectPattern(work, store, computed, shape, true) : computed;
    const lenders = sums.borrows
      ? products.flatMap(({ left, right }) => [...left.arenas, ...(right?.arenas ?? [])])
      : [];
    const borrowed = Array.from(new Set(lenders), (lender) => lender.retain());
    return new BlockMatrix(store, shape, readPattern(work, pattern, shape.rows), [arena, ...borrowed]);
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
  return left.store.heap.scope(() => multiply(left, multiply(middle, right), options));
}

/** scale · Iᵀ X I, for a symmetric X. */
export function galerkin(
  x: BlockMatrix,
  { interpolation, restriction }: Record<'interpolation' | 'restriction', BlockMatrix>,
  scale = 1,
): BlockMatrix {
  // Only the upper triangle is computed, which row i reaches from its first parent on.
  return x.store.heap.scope(() =>
    sumOfProducts([{ left: restriction, right: multiply(x, interpolation, { fromParent: true }), scale }], {
      symmetric: true,
    }),
  );
}

/** The builder's matrix, with the terms of each block summed. */
export function summed(builder: MatrixBuilder, options?: ProductOptions): BlockMatrix {
  return builder.store.heap.scope(() => sumOfProducts([{ left: builder.build() }], options));
}

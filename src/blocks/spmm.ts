// Block-sparse sums and products.
import { DenseArena } from '../runtime/dense-arena.js';
import type { Address } from '../runtime/kernels.js';
import { Part } from '../runtime/layouts.generated.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix, type MatrixBuilder } from './block-matrix.js';
import { BlockSums, type PartOfRow, type Summand } from './block-sums.js';
import { shortenSum } from './kronecker-sum.js';
import { readPattern, reflectPattern, type Operand } from './patterns.js';

/** scale · left · middle · right. Either `middle`, or both it and `right`, may be left out. */
export interface MatrixProduct {
  left: BlockMatrix;
  middle?: BlockMatrix;
  right?: BlockMatrix;
  scale?: number;
}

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
  products: readonly Summand[],
  part: PartOfRow,
  { dense = false, defer = false },
): Intermediate {
  const { store } = products[0].left;
  return Workspace.during(store.heap, (work) => {
    const sums = new BlockSums(work, products, part, dense);
    const { shape } = sums;
    if (defer) sums.allowDeferring();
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

/** Of each middle · right only `innerPart` is computed, and it never leaves the heap. */
function combine(
  products: readonly MatrixProduct[],
  { symmetric, dense }: ProductOptions,
  innerPart: PartOfRow,
): BlockMatrix {
  return Workspace.during(products[0].left.store.heap, (work) => {
    const summands = products.map(({ left, middle, right, scale }) => {
      if (!middle) return { left, right, scale };
      // A small block that is read only once or twice is cheaper to compute again than to store.
      const defer = left.shape.rowSize === middle.shape.rowSize && left.terms.length <= 2 * middle.shape.rows;
      const inner = evaluate(work, [{ left: middle, right }], innerPart, { defer });
      work.adopt(inner.arenas);
      return { left, right: inner, scale };
    });
    const { store, shape, arenas, pattern } = evaluate(work, summands, symmetric ? Part.Upper : Part.Whole, {
      dense,
    });
    const whole = symmetric ? reflectPattern(work, store, pattern, shape, true) : pattern;
    return new BlockMatrix(store, shape, readPattern(work, whole, shape.rows), arenas);
  });
}

/** The sum, with the terms of each row in order of column. */
export function sumOfProducts(products: readonly MatrixProduct[], options: ProductOptions = {}): BlockMatrix {
  return combine(products, options, Part.Whole);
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
  return sumOfProducts([{ left, middle, right }], options);
}

/** scale · Iᵀ X I, for a symmetric X. */
export function galerkin(
  x: BlockMatrix,
  { interpolation, restriction }: Record<'interpolation' | 'restriction', BlockMatrix>,
  scale = 1,
): BlockMatrix {
  // Only the upper triangle is computed, which row i reaches from its first parent on.
  return combine(
    [{ left: restriction, middle: x, right: interpolation, scale }],
    { symmetric: true },
    Part.FromParent,
  );
}

/** The builder's matrix, with the terms of each block summed. */
export function summed(builder: MatrixBuilder, options?: ProductOptions): BlockMatrix {
  return builder.store.heap.scope(() => sumOfProducts([{ left: builder.build() }], options));
}

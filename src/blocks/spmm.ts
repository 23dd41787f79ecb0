// Block-sparse sums and products.
import { DenseArena } from '../runtime/dense-arena.js';
import { Part } from '../runtime/layouts.generated.js';
import { Workspace } from '../runtime/workspace.js';
import { BlockMatrix } from './block-matrix.js';
import type { MatrixBuilder } from './matrix-builder.js';
import { BlockSums, type PartOfRow, type Summand } from './block-sums.js';
import { shortenSum } from './kronecker-sum.js';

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
  /** Share no dense block with the operands, so that their memory can go. */
  copy?: boolean;
}

/** One part of Σ scale · left · right. */
function evaluate(
  products: readonly Summand[],
  part: PartOfRow,
  { dense = false, defer = false, copy = false },
): BlockMatrix {
  const { store } = products[0].left;
  return Workspace.during(store.heap, (work) => {
    const sums = new BlockSums(work, products, part, dense);
    const { shape } = sums;
    sums.mayBorrow = !copy;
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
    return new BlockMatrix(store, shape, sums.writeTerms(), arenas);
  });
}

/** Of each middle · right only `innerPart` is computed. */
function combine(
  products: readonly MatrixProduct[],
  { symmetric, dense, copy }: ProductOptions,
  innerPart: PartOfRow,
): BlockMatrix {
  const { heap } = products[0].left.store;
  const withInnerProduct = ({ left, middle, right, scale }: MatrixProduct): Summand => {
    if (!middle) return { left, right, scale };
    // A small block that is read only once or twice is cheaper to compute again than to store.
    const defer =
      left.shape.rowSize === middle.shape.rowSize && left.view.terms.length <= 2 * middle.shape.rows;
    return { left, right: evaluate([{ left: middle, right }], innerPart, { defer }), scale };
  };
  const sum = (): BlockMatrix =>
    heap.scope(() =>
      evaluate(products.map(withInnerProduct), symmetric ? Part.Upper : Part.Whole, { dense, copy }),
    );
  return symmetric ? heap.scope(() => sum().mirrored()) : sum();
}

/** The sum, with the terms of each row in order of column. */
export function sumOfProducts(products: readonly MatrixProduct[], options: ProductOptions = {}): BlockMatrix {
  return combine(products, options, Part.Whole);
}

/** The sum of the matrices that are present. */
export function plus(parts: readonly (BlockMatrix | undefined)[], options?: ProductOptions): BlockMatrix {
  return sumOfProducts(
    parts.flatMap((left) => (left ? [{ left }] : [])),
    options,
  );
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

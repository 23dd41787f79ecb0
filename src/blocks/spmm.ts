// Block-sparse sums and products. The pattern is found here; the dense arithmetic is one WebAssembly call.
import { BlockMatrix, TermList, type MatrixBuilder, type Shape } from './block-matrix.js';
import {
  denseAddress,
  denseBlock,
  isDense,
  type Block,
  type BlockStore,
  type ScaledBlock,
} from './block-store.js';
import { DenseArena } from '../runtime/dense-arena.js';
import { shortenSum } from './kronecker-sum.js';
import { NO_BLOCK, ProductQueue } from './product-queue.js';
import { RowPairs, type MatrixProduct } from './row-pairs.js';
import { SignatureTable } from '../collections/signature-table.js';

export type { MatrixProduct };

export interface ProductOptions {
  /** The result is known to be symmetric: blocks below the diagonal refer to those above it. */
  symmetric?: boolean;
  /** Per row, the first column that is wanted. */
  firstColumn?: (row: number) => number;
  /** Expand Kronecker blocks. */
  dense?: boolean;
}

class SumOfProducts {
  private readonly terms: TermList;
  private readonly arena: DenseArena;
  private readonly queue: ProductQueue;
  private readonly row: RowPairs;
  /** Each distinct sum is evaluated once; its terms are results[resultStart[n] … resultStart[n + 1]). */
  private readonly sums = new SignatureTable();
  private readonly results = new TermList();
  private readonly resultStart = [0];
  /** The terms that refer to dense blocks of the operands, and how many dense blocks are new. */
  private readonly borrowed: number[] = [];
  private created = 0;

  /** Past `mostTerms` Kronecker terms, a block becomes dense. */
  constructor(
    private readonly store: BlockStore,
    private readonly shape: Shape,
    depth: number,
    private readonly mostTerms: number,
    capacity: number,
  ) {
    this.terms = new TermList(capacity);
    this.arena = new DenseArena(store.heap);
    this.queue = new ProductQueue(store, shape.rowSize, shape.columnSize, depth);
    this.row = new RowPairs(shape.columns);
  }

  evaluate(products: readonly MatrixProduct[], firstColumn?: (row: number) => number): BlockMatrix {
    const { row: pairs, shape } = this;
    const rowStart = new Int32Array(shape.rows + 1);
    const lefts = products.map(({ left }) => left);
    const rights = products.map(({ right }) => right);
    const weights = Float64Array.from(products, ({ scale = 1 }) => scale);
    for (let row = 0; row < shape.rows; row++) {
      const least = firstColumn ? firstColumn(row) : 0;
      for (let product = 0; product < lefts.length; product++)
        pairs.gather(lefts[product], rights[product], row, least, weights, product);
      for (let at = 0; at < pairs.columnCount; at++) this.reduce(pairs.columns[at]);
      pairs.clear();
      rowStart[row + 1] = this.terms.length;
    }
    // Sharing keeps all of an operand's memory alive, which is worth it only if little else is new.
    const shares = this.borrowed.length > 4 * this.created;
    if (!shares) this.copyBorrowed();
    this.queue.run();
    const lenders = new Set(shares ? [...lefts, ...rights].flatMap((matrix) => matrix?.arenas ?? []) : []);
    return new BlockMatrix(this.store, shape, rowStart, this.terms, [
      this.arena,
      ...Array.from(lenders, (arena) => arena.retain()),
    ]);
  }

  private copyBorrowed(): void {
    const copies = new Map<Block, Block>();
    for (const at of this.borrowed) {
      const block = this.terms.block[at];
      if (!copies.has(block)) {
        copies.set(block, this.beginDense());
        this.queue.add(1, block);
      }
      this.terms.block[at] = copies.get(block)!;
    }
  }

  private reduce(column: number): void {
    const { terms, results, sums } = this;
    const { left, right, scale, next } = this.row;
    const first = this.row.first[column];
    const sole = next[first] < 0 ? this.withoutArithmetic(left[first], right[first]) : NO_BLOCK;
    if (sole !== NO_BLOCK && (isDense(sole) || this.mostTerms > 0)) {
      const at = terms.append(column, sole);
      terms.scale[at] = scale[first];
      if (isDense(sole)) this.borrowed.push(at);
      return;
    }
    if (sums.isFutile && isDense(left[first])) {
      const at = terms.append(column, this.queueDense(first));
      terms.scale[at] = 1;
      return;
    }

    // Scales are taken relative to the first, so that cells of every size share one sum.
    const unit = scale[first];
    for (let pair = first; pair >= 0; pair = next[pair]) {
      sums.push(left[pair]);
      sums.push(right[pair]);
      scale[pair] /= unit;
      if (pair !== first) sums.pushReal(scale[pair]);
    }
    const sum = sums.intern();
    if (sum === this.resultStart.length - 1) this.evaluateSum(first);
    for (let from = this.resultStart[sum], end = this.resultStart[sum + 1]; from < end; from++) {
      const at = terms.append(column, results.block[from]);
      terms.scale[at] = unit * results.scale[from];
    }
  }

  /** The product, if one of the two is an identity; else NO_BLOCK. */
  private withoutArithmetic(left: Block, right: Block): Block {
    if (right === NO_BLOCK || this.store.isIdentity(right)) return left;
    return this.store.isIdentity(left) ? right : NO_BLOCK;
  }

  private evaluateSum(first: number): void {
    const { left, right, scale, next } = this.row;
    let tensorTerms: ScaledBlock[] | null = [];
    for (let pair = first; pair >= 0 && tensorTerms; pair = next[pair]) {
      if (isDense(left[pair]) || isDense(right[pair])) tensorTerms = null;
      else {
        const product = this.kroneckerProduct(left[pair], right[pair]);
        if (product.scale !== 0)
          tensorTerms.push({ block: product.block, scale: scale[pair] * product.scale });
      }
    }
    tensorTerms &&= shortenSum(this.store, tensorTerms);
    if (!tensorTerms) this.results.push(0, this.queueDense(first), 1);
    else if (tensorTerms.length <= this.mostTerms)
      for (const term of tensorTerms) this.results.push(0, term.block, term.scale);
    else {
      this.results.push(0, this.beginDense(), 1);
      for (const term of tensorTerms) this.queue.add(term.scale, term.block);
    }
    this.resultStart.push(this.results.length);
  }

  private kroneckerProduct(left: Block, right: Block): ScaledBlock {
    return right === NO_BLOCK ? { block: left, scale: 1 } : this.store.product(left, right);
  }

  /** The sum of a chain of pairs, as a dense block. */
  private queueDense(first: number): Block {
    const { left, right, scale, next } = this.row;
    const result = this.beginDense();
    for (let pair = first; pair >= 0; pair = next[pair]) {
      const sole = this.withoutArithmetic(left[pair], right[pair]);
      if (sole !== NO_BLOCK) this.queue.add(scale[pair], sole);
      else if (isDense(left[pair]) || isDense(right[pair]))
        this.queue.add(scale[pair], left[pair], right[pair]);
      else {
        const product = this.store.product(left[pair], right[pair]);
        this.queue.add(scale[pair] * product.scale, product.block);
      }
    }
    return result;
  }

  private beginDense(): Block {
    const block = denseBlock(this.arena.allocate(8 * this.shape.rowSize * this.shape.columnSize));
    this.created++;
    this.queue.begin(denseAddress(block));
    return block;
  }
}

const diagonal = (row: number): number => row;

/** Σ scale · left · right, with the terms of each row in order of column. */
export function sumOfProducts(
  products: readonly MatrixProduct[],
  { symmetric, firstColumn, dense }: ProductOptions = {},
): BlockMatrix {
  const { left, right = left } = products[0];
  const shape = {
    rows: left.shape.rows,
    columns: right.shape.columns,
    rowSize: left.shape.rowSize,
    columnSize: right.shape.columnSize,
  };
  const depth = (products.find((product) => product.right) ?? products[0]).left.shape.columnSize;
  const capacity = Math.max(
    ...products.map((product) => Math.max(product.left.terms.length, product.right?.terms.length ?? 0)),
  );
  const sum = new SumOfProducts(
    left.store,
    shape,
    depth,
    dense ? 0 : Math.max(10, shape.rowSize >> 2),
    capacity,
  );
  return symmetric
    ? left.store.heap.scope(() => sum.evaluate(products, diagonal).mirrored())
    : sum.evaluate(products, firstColumn);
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
  const firstColumn = (row: number): number => interpolation.terms.column[interpolation.rowStart[row]] ?? 0;
  return x.store.heap.scope(() =>
    sumOfProducts([{ left: restriction, right: multiply(x, interpolation, { firstColumn }), scale }], {
      symmetric: true,
    }),
  );
}

/** The builder's matrix, with the terms of each block summed. */
export function summed(builder: MatrixBuilder, options?: ProductOptions): BlockMatrix {
  return builder.store.heap.scope(() => sumOfProducts([{ left: builder.build() }], options));
}

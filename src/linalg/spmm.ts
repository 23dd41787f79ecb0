// Block-sparse sums and products. The pattern is found here; the dense arithmetic is one WebAssembly call.
import { BlockMatrix, consuming, MatrixBuilder, TermList, type Shape } from './block-matrix.js';
import { denseAddress, isDense, type Block, type BlockStore, type ScaledBlock } from './block-store.js';
import { withRoom } from './growing.js';
import { shortenSum } from './kronecker-sum.js';
import { NO_BLOCK, ProductQueue } from './product-queue.js';
import { SignatureTable } from './signature-table.js';

/** scale · left · right, or scale · left alone. */
export interface MatrixProduct {
  left: BlockMatrix;
  right?: BlockMatrix;
  scale?: number;
}

export interface ProductOptions {
  /** The result is known to be symmetric: blocks below the diagonal refer to those above it. */
  symmetric?: boolean;
  /** Expand Kronecker blocks. */
  dense?: boolean;
}

/** The pairs of blocks that meet in one row of the result, chained by column. */
class RowPairs {
  /** `block` is the left block, and `column` links to the next pair of the same column. */
  readonly pairs = new TermList();
  right = new Int32Array(16);
  columns = new Int32Array(16);
  columnCount = 0;
  /** Per column, its first pair + 1. */
  readonly first: Int32Array;

  constructor(columns: number) {
    this.first = new Int32Array(columns);
  }

  add(column: number, left: Block, right: Block, scale: number): void {
    if (this.first[column] === 0) {
      let at = this.columnCount++;
      const columns = (this.columns = withRoom(this.columns, at + 1));
      for (; at > 0 && columns[at - 1] > column; at--) columns[at] = columns[at - 1];
      columns[at] = column;
    }
    if (this.pairs.length === this.right.length) this.right = withRoom(this.right, this.pairs.length + 1);
    this.right[this.pairs.length] = right;
    this.pairs.push(this.first[column] - 1, left, scale);
    this.first[column] = this.pairs.length;
  }

  clear(): void {
    for (let at = 0; at < this.columnCount; at++) this.first[this.columns[at]] = 0;
    this.columnCount = this.pairs.length = 0;
  }
}

class SumOfProducts {
  private readonly builder: MatrixBuilder;
  private readonly queue: ProductQueue;
  private readonly row: RowPairs;
  /** Each distinct sum is evaluated once; its terms are results[resultStart[n] … resultStart[n + 1]). */
  private readonly sums = new SignatureTable();
  private readonly results = new TermList();
  private readonly resultStart = [0];
  private readonly lenders = new Set<BlockMatrix>();
  /** Past this many Kronecker terms, a dense block is cheaper. */
  private readonly mostTerms: number;
  private readonly symmetric: boolean;

  constructor(
    private readonly store: BlockStore,
    private readonly shape: Shape,
    depth: number,
    options: ProductOptions,
  ) {
    this.builder = new MatrixBuilder(store, shape, 4 * shape.rows);
    this.queue = new ProductQueue(store, shape.rowSize, shape.columnSize, depth);
    this.row = new RowPairs(shape.columns);
    this.symmetric = options.symmetric ?? false;
    this.mostTerms = options.dense ? 0 : Math.max(10, shape.rowSize / 4);
  }

  evaluate(products: readonly MatrixProduct[]): BlockMatrix {
    for (let row = 0; row < this.shape.rows; row++) {
      for (const product of products) this.gather(row, product);
      for (let at = 0; at < this.row.columnCount; at++) this.reduce(row, this.row.columns[at], products);
      this.row.clear();
    }
    this.queue.run();
    const borrowed = new Set([...this.lenders].flatMap((matrix) => matrix.arenas));
    return this.builder.build(Array.from(borrowed, (arena) => arena.retain()));
  }

  private gather(row: number, { left, right, scale = 1 }: MatrixProduct): void {
    const least = this.symmetric ? row : 0;
    const a = left.terms;
    for (let i = left.rowStart[row]; i < left.rowStart[row + 1]; i++) {
      const middle = a.column[i];
      if (!right) {
        if (middle >= least) this.row.add(middle, a.block[i], NO_BLOCK, scale * a.scale[i]);
        continue;
      }
      const b = right.terms;
      for (let j = right.rowStart[middle]; j < right.rowStart[middle + 1]; j++) {
        if (b.column[j] >= least)
          this.row.add(b.column[j], a.block[i], b.block[j], scale * a.scale[i] * b.scale[j]);
      }
    }
  }

  private reduce(row: number, column: number, products: readonly MatrixProduct[]): void {
    const { pairs, right } = this.row;
    const first = this.row.first[column] - 1;
    if (pairs.column[first] < 0) {
      const sole = this.withoutArithmetic(pairs.block[first], right[first]);
      if (sole !== NO_BLOCK && (isDense(sole) || this.mostTerms > 0)) {
        if (isDense(sole) && this.lenders.size === 0) {
          for (const product of products) this.lenders.add(product.left).add(product.right ?? product.left);
        }
        return this.emit(row, column, sole, pairs.scale[first]);
      }
    }
    // Scales are taken relative to the first, so that cells of every size share one sum.
    const unit = pairs.scale[first];
    for (let pair = first; pair >= 0; pair = pairs.column[pair]) {
      this.sums.push(pairs.block[pair]);
      this.sums.push(right[pair]);
      this.sums.pushReal(pairs.scale[pair] / unit);
    }
    const sum = this.sums.intern();
    if (sum === this.resultStart.length - 1) this.evaluateSum(first, unit);
    for (let at = this.resultStart[sum]; at < this.resultStart[sum + 1]; at++) {
      this.emit(row, column, this.results.block[at], unit * this.results.scale[at]);
    }
  }

  /** The product, if one of the two is an identity; else NO_BLOCK. */
  private withoutArithmetic(left: Block, right: Block): Block {
    if (right === NO_BLOCK || this.store.isIdentity(right)) return left;
    return this.store.isIdentity(left) ? right : NO_BLOCK;
  }

  private evaluateSum(first: number, unit: number): void {
    const { pairs } = this.row;
    let tensorTerms: ScaledBlock[] = [];
    let dense: Block | undefined;
    for (let pair = first; pair >= 0; pair = pairs.column[pair]) {
      const left = pairs.block[pair];
      const right = this.row.right[pair];
      const scale = pairs.scale[pair] / unit;
      if (isDense(left) || isDense(right)) {
        dense ??= this.beginDense();
        const sole = this.withoutArithmetic(left, right);
        if (sole === NO_BLOCK) this.queue.add(scale, left, right);
        else this.queue.add(scale, sole);
      } else {
        const product = right === NO_BLOCK ? { block: left, scale: 1 } : this.store.product(left, right);
        if (product.scale !== 0) tensorTerms.push({ block: product.block, scale: scale * product.scale });
      }
    }
    if (dense === undefined) tensorTerms = shortenSum(this.store, tensorTerms);
    if (tensorTerms.length > this.mostTerms) dense ??= this.beginDense();
    for (const { block, scale } of tensorTerms) {
      if (dense === undefined) this.results.push(0, block, scale);
      else this.queue.add(scale, block);
    }
    if (dense !== undefined) this.results.push(0, dense, 1);
    this.resultStart.push(this.results.length);
  }

  private beginDense(): Block {
    const block = this.builder.newDense();
    this.queue.begin(denseAddress(block));
    return block;
  }

  private emit(row: number, column: number, block: Block, scale: number): void {
    this.builder.add(row, column, block, scale);
    if (this.symmetric && column !== row) this.builder.addTransposed(column, row, block, scale);
  }
}

/** Σ scale · left · right, with the terms of each row in order of column. */
export function sumOfProducts(products: readonly MatrixProduct[], options: ProductOptions = {}): BlockMatrix {
  const { left, right = left } = products[0];
  const shape = { ...left.shape, columns: right.shape.columns, columnSize: right.shape.columnSize };
  const depth = (products.find((product) => product.right) ?? products[0]).left.shape.columnSize;
  return new SumOfProducts(left.store, shape, depth, options).evaluate(products);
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
  return consuming([multiply(middle, right)], (half) => multiply(left, half, options));
}

/** The builder's matrix, with the terms of each block summed. */
export function summed(builder: MatrixBuilder, options?: ProductOptions): BlockMatrix {
  return consuming([builder.build()], (left) => sumOfProducts([{ left }], options));
}

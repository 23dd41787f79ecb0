import { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import { FactorPool, type Factor, type ScaledFactor } from './factor-pool.js';
import { SignatureTable } from '../collections/signature-table.js';
import {
  applyAlong,
  applyKronecker,
  kroneckerProduct,
  transposed,
  type SmallMatrix,
} from '../dense/small-matrix.js';

/** A Kronecker block's number if non-negative; else the address of a dense block and whether it is transposed. */
export type Block = number;

export interface ScaledBlock {
  readonly block: Block;
  readonly scale: number;
}

export const isDense = (block: Block): boolean => block < 0;
export const denseBlock = (address: Address): Block => ~(address / 8);
export const denseAddress = (block: Block): Address => (~block & ~1) * 8;
export const isTransposed = (block: Block): boolean => (~block & 1) === 1;
/** Bytes from one dense block to the next; the alignment frees the low bits for flags. */
export const denseStride = (entries: number): number => 16 * Math.ceil(entries / 2);

/** The blocks of all matrices on one heap. A Kronecker block is z ⊗ y ⊗ x, with 1 × 1 factors on unused axes. */
export class BlockStore {
  readonly pool: FactorPool;
  private readonly factorLists: Factor[][] = [];
  private readonly identityFlags: boolean[] = [];
  private readonly numbers = new SignatureTable();
  private readonly pairs = new SignatureTable();
  private readonly products: ScaledBlock[] = [];
  private readonly transposes: ScaledBlock[] = [];

  constructor(readonly heap = new Heap()) {
    this.pool = new FactorPool(heap);
  }

  factors(block: Block): readonly Factor[] {
    return this.factorLists[block];
  }

  isIdentity(block: Block): boolean {
    return block >= 0 && this.identityFlags[block];
  }

  fromFactors(given: readonly ScaledFactor[]): ScaledBlock {
    let scale = 1;
    for (let axis = 0; axis < 3; axis++) {
      this.numbers.push((given[axis]?.factor ?? this.pool.identity(1)).id);
      scale *= given[axis]?.scale ?? 1;
    }
    const block = this.numbers.intern();
    if (block === this.factorLists.length) {
      this.factorLists.push([0, 1, 2].map((axis) => given[axis]?.factor ?? this.pool.identity(1)));
      this.identityFlags.push(given.every(({ factor }) => factor.isIdentity));
    }
    return { block, scale };
  }

  /** The Kronecker product of one matrix per axis. */
  kronecker(matrices: readonly SmallMatrix[]): ScaledBlock {
    return this.fromFactors(matrices.map((matrix) => this.pool.intern(matrix)));
  }

  /** The product of two Kronecker blocks. */
  product(a: Block, b: Block): ScaledBlock {
    this.pairs.push(a);
    this.pairs.push(b);
    const pair = this.pairs.intern();
    if (pair === this.products.length) {
      const right = this.factors(b);
      this.products.push(
        this.fromFactors(this.factors(a).map((left, axis) => this.pool.product(left, right[axis]))),
      );
    }
    return this.products[pair];
  }

  transpose(block: Block): ScaledBlock {
    if (isDense(block)) return { block: block ^ 1, scale: 1 };
    return (this.transposes[block] ??= this.fromFactors(
      this.factors(block).map((factor) => this.pool.transpose(factor)),
    ));
  }

  /** The entries of a block. For a dense one this may be a view, valid until the next allocation. */
  entries(block: Block, rows: number, columns: number): SmallMatrix {
    if (isDense(block)) {
      const values = this.heap.doubles(denseAddress(block), rows * columns);
      return isTransposed(block)
        ? transposed({ rows: columns, columns: rows, values })
        : { rows, columns, values };
    }
    return this.factors(block).reduce<SmallMatrix>(kroneckerProduct, this.pool.identity(1));
  }

  /** block · x, for a block with `rows` rows. */
  apply(block: Block, rows: number, x: Float64Array): Float64Array {
    if (!isDense(block)) return applyKronecker(this.factors(block), x);
    const values = this.heap.doubles(denseAddress(block), rows * x.length);
    if (!isTransposed(block)) return applyAlong({ rows, columns: x.length, values }, x, 1);
    return applyAlong({ rows: 1, columns: x.length, values: x }, values, 1);
  }
}

import { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import {
  Extent,
  Factor as FactorRecord,
  KNOWN_PRODUCTS,
  KnownProduct,
  KroneckerBlock,
  List,
  TRIMMED,
} from '../runtime/layouts.generated.js';
import { readAddress, readInteger, writeRecord } from '../runtime/records.js';
import { Workspace } from '../runtime/workspace.js';
import { FactorPool, type Factor, type ScaledFactor } from './factor-pool.js';
import { SignatureTable } from '../collections/signature-table.js';
import {
  applyAlong,
  applyKronecker,
  kroneckerProduct,
  smallMatrix,
  transposed,
  type SmallMatrix,
} from '../dense/small-matrix.js';

/** A Kronecker block's number if non-negative; else the address of a dense block, and whether it is transposed or trimmed. */
export type Block = number;

export interface ScaledBlock {
  readonly block: Block;
  readonly scale: number;
}

export const isDense = (block: Block): boolean => block < 0;
export const denseBlock = (address: Address): Block => ~(address / 8);
/** It stores only its leading rows and columns, which the Extent record before `address` counts. The rest are zero. */
export const trimmedBlock = (address: Address): Block => denseBlock(address) ^ TRIMMED;
export const denseAddress = (block: Block): Address => (~block & ~1 & ~TRIMMED) * 8;
export const isTransposed = (block: Block): boolean => (~block & 1) === 1;
/** Bytes from one dense block to the next; the alignment frees the low bits for flags. */
export const denseStride = (entries: number): number => 16 * Math.ceil(entries / 2);
/** Whether blocks of this size are multiplied by assembly/small-products.ts. */
export const isExpandable = (rows: number, columns: number): boolean =>
  rows === columns && (rows === 4 || rows === 8);

/** The blocks of all matrices on one heap. A Kronecker block is z ⊗ y ⊗ x, with 1 × 1 factors on unused axes. */
export class BlockStore {
  readonly pool: FactorPool;
  /** For the kernels: the list of KroneckerBlock records, and their cache of products. */
  readonly kroneckerList: Address;
  readonly knownProducts: Address;
  private readonly records: Workspace;
  private readonly factorRecords: Address[] = [];
  /** How many blocks `expandSmallBlocks` has seen. */
  private expanded = 0;
  private readonly factorLists: Factor[][] = [];
  private readonly numbers = new SignatureTable();
  private readonly pairs = new SignatureTable();
  private readonly products: ScaledBlock[] = [];
  private readonly transposes: ScaledBlock[] = [];

  constructor(readonly heap = new Heap()) {
    this.pool = new FactorPool(heap);
    this.records = new Workspace(heap);
    this.kroneckerList = this.records.list();
    this.knownProducts = heap.allocate(KNOWN_PRODUCTS * KnownProduct.BYTES);
  }

  get kroneckerCount(): number {
    return this.factorLists.length;
  }

  factors(block: Block): readonly Factor[] {
    return this.factorLists[block];
  }

  fromFactors(given: readonly ScaledFactor[]): ScaledBlock {
    let scale = 1;
    for (let axis = 0; axis < 3; axis++) {
      this.numbers.push((given[axis]?.factor ?? this.pool.identity(1)).id);
      scale *= given[axis]?.scale ?? 1;
    }
    const block = this.numbers.intern();
    if (block === this.factorLists.length)
      this.add([0, 1, 2].map((axis) => given[axis]?.factor ?? this.pool.identity(1)));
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
    if (!this.transposes[block]) {
      const flipped = this.fromFactors(this.factors(block).map((factor) => this.pool.transpose(factor)));
      const record = writeRecord(this.heap, this.recordOf(block), KroneckerBlock, {
        transposed: flipped.block,
      });
      this.heap.f64[(record + KroneckerBlock.transposedScale) / 8] = flipped.scale;
      this.transposes[block] = flipped;
    }
    return this.transposes[block];
  }

  /** Gives the kernels the entries of all expandable Kronecker blocks. */
  expandSmallBlocks(): void {
    for (; this.expanded < this.kroneckerCount; this.expanded++) {
      const [x, y, z] = this.factors(this.expanded);
      const rows = x.rows * y.rows * z.rows;
      if (!isExpandable(rows, x.columns * y.columns * z.columns)) continue;
      const expanded = this.records.copy(this.entries(this.expanded, rows, rows).values);
      writeRecord(this.heap, this.recordOf(this.expanded), KroneckerBlock, { expanded });
    }
  }

  /** The entries of a block. For a dense one this may be a view, valid until the next allocation. */
  entries(block: Block, rows: number, columns: number): SmallMatrix {
    if (!isDense(block))
      return this.factors(block).reduce<SmallMatrix>(kroneckerProduct, this.pool.identity(1));
    if (isTransposed(block)) return transposed(this.entries(block ^ 1, columns, rows));
    const address = denseAddress(block);
    if (block & TRIMMED) return { rows, columns, values: this.heap.doubles(address, rows * columns) };
    const [height, width] = [Extent.rows, Extent.columns].map((field) =>
      readInteger(this.heap, address - Extent.BYTES + field),
    );
    const values = this.heap.doubles(address, height * width);
    return smallMatrix(rows, columns, (i, j) => (i < height && j < width ? values[i + j * height] : 0));
  }

  /** block · x, for a block with `rows` rows. */
  apply(block: Block, rows: number, x: Float64Array): Float64Array {
    if (!isDense(block)) return applyKronecker(this.factors(block), x);
    if (!isTransposed(block)) return applyAlong(this.entries(block, rows, x.length), x, 1);
    return applyAlong(
      { rows: 1, columns: x.length, values: x },
      this.entries(block ^ 1, x.length, rows).values,
      1,
    );
  }

  private add(factors: Factor[]): void {
    this.factorLists.push(factors);
    const [x, y, z] = factors.map(
      ({ id, address: values, rows, columns, isIdentity }) =>
        (this.factorRecords[id] ??= this.records.record(FactorRecord, {
          values,
          rows,
          columns,
          isIdentity: Number(isIdentity),
        })),
    );
    const record = this.records.append(this.kroneckerList, KroneckerBlock.BYTES);
    const isIdentity = Number(factors.every((factor) => factor.isIdentity));
    writeRecord(this.heap, record, KroneckerBlock, { isIdentity, x, y, z });
    this.heap.f64[(record + KroneckerBlock.transposedScale) / 8] = 0;
  }

  private recordOf(block: Block): Address {
    return readAddress(this.heap, this.kroneckerList + List.start) + KroneckerBlock.BYTES * block;
  }
}

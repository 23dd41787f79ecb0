// Drives the kernels of assembly/setup/, which find the distinct sums in Σ scale · left · right and evaluate each once.
import type { DenseArena } from '../runtime/dense-arena.js';
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import {
  Entry,
  KnownProduct,
  List,
  NO_BLOCK,
  Operands,
  Part,
  Product,
  Sum,
  SumJob,
  SumKind,
  SumPlan,
  SumSearch,
  SumTable,
  WORK_BLOCKS,
} from '../runtime/layouts.generated.js';
import { readAddress, readInteger, writeRecord } from '../runtime/records.js';
import { DOUBLE, SINGLE, type Precision } from '../runtime/vector.js';
import { Workspace } from '../runtime/workspace.js';
import type { Shape } from './shape.js';
import { denseStride, isExpandable, type BlockStore, type ScaledBlock } from './block-store.js';
import type { BlockMatrix } from './block-matrix.js';
import { allocatePattern } from './patterns.js';

/** scale · left · right, or scale · left alone. */
export interface Summand {
  left: BlockMatrix;
  right?: BlockMatrix;
  scale?: number;
}

export type PartOfRow = (typeof Part)[keyof typeof Part];

/** What becomes of a sum of Kronecker blocks: these terms, a dense block, or a record of the caller's at `result`. */
export interface SumForm {
  terms: readonly ScaledBlock[];
  dense: boolean;
  result?: Address;
}

/**
 * Where a coefficient differs from cell to cell, so does every sum of Kronecker blocks, and to shorten one costs more
 * than a small dense block does. So if blocks have at most `size` entries, and there are `many` distinct sums that make
 * up a `share` of all blocks, those with fewer `uses` stay as they are up to so many `terms`, and beyond turn dense.
 */
const UNSHARED = { size: 64, many: 64, share: 1 / 16, uses: 8, terms: 6 };
/** One stencil may stand for most rows of a grid, so of theirs it takes more sums than any grid has. */
const MANY_CENTRES = 1024;

/** Call `plan`, then `evaluate` or `invert`, and then `writeTerms`. */
export class BlockSums {
  readonly shape: Shape;
  mayBorrow = true;
  /** The SumSearch record. */
  readonly search: Address;
  private readonly store: BlockStore;
  private readonly heap: Heap;
  private readonly table: Address;
  private readonly planRecord: Address;
  private readonly count: number;
  /** The inner dimension of the products. */
  private readonly depth: number;

  /** With `dense`, no Kronecker block is passed on without a verdict. */
  constructor(
    private readonly work: Workspace,
    products: readonly Summand[],
    part: PartOfRow,
    dense: boolean,
  ) {
    const { left, right = left } = products[0];
    const { rows, rowSize } = left.shape;
    const { columns, columnSize } = right.shape;
    this.shape = { rows, columns, rowSize, columnSize };
    this.depth = (products.find((product) => product.right) ?? products[0]).left.shape.columnSize;
    const { heap, kroneckerList, knownProducts } = (this.store = left.store);
    this.heap = heap;
    this.table = work.sumTable();
    const search = (this.search = work.record(SumSearch, {
      operandCount: products.length,
      part,
      dense: Number(dense),
      blocks: kroneckerList,
      links: work.list(1024),
      table: this.table,
      entries: work.list(1024 + 16 * rows),
      rowEnd: work.allocate(4 * rows),
    }));
    Workspace.during(heap, (inputs) => {
      const chains = inputs.allocate(4 * (part === Part.Centre ? 1 : columns), true);
      writeRecord(heap, search, SumSearch, { operands: writeOperands(inputs, products), chains });
      work.run(rows, (begin, end) => heap.kernels.findSums(begin, end, search));
    });
    this.count = readInteger(heap, this.table + SumTable.count);
    const distinct = readInteger(heap, search + SumSearch.kroneckerSums);
    const blocks = readAddress(heap, readAddress(heap, search + SumSearch.entries) + List.used) / Entry.BYTES;
    const many = part === Part.Centre ? MANY_CENTRES : UNSHARED.many;
    const unshared =
      rowSize * columnSize <= UNSHARED.size && distinct > Math.max(many, UNSHARED.share * blocks);
    this.planRecord = work.record(SumPlan, {
      search,
      knownProducts,
      leastUses: unshared ? UNSHARED.uses : 0,
      mostTerms: dense ? 0 : UNSHARED.terms,
      rows: rowSize,
      columns: columnSize,
      target: work.record(List, {}),
    });
  }

  /** Whether the result had better refer to the operands' dense blocks, which keeps all their memory alive. */
  get borrows(): boolean {
    return this.mayBorrow && this.planned('borrowedUses') > 4 * this.planned('denseSums');
  }

  /** Before `plan`: lets single products of small blocks stay unevaluated, for a BlockSums of the same size to read. */
  allowDeferring(): void {
    writeRecord(this.heap, this.planRecord, SumPlan, { mayDefer: Number(this.isExpanded) });
  }

  /** Decides how each sum is stored. `judge` is asked about those of Kronecker blocks, and may not lengthen them. */
  plan(judge: (terms: ScaledBlock[]) => SumForm = (terms) => ({ terms, dense: true })): void {
    const { heap, planRecord } = this;
    this.work.run(
      this.count,
      (begin, end) => heap.kernels.planSums(begin, end, planRecord),
      (sum) => {
        const missing = readAddress(heap, planRecord + SumPlan.missing);
        if (missing) this.supplyProduct(missing);
        else this.settle(sum, judge);
      },
    );
  }

  /** Computes the dense sums into `arena`. */
  evaluate(arena: DenseArena): void {
    const { rowSize, columnSize } = this.shape;
    const job = this.place(arena, DOUBLE);
    const products = this.planned('denseProducts') + this.planned('placed') - this.planned('denseSums');
    if (job)
      this.heap.run('sumBlockProducts', this.tasks((products * rowSize * columnSize * this.depth) / 16), [
        job,
      ]);
  }

  /**
   * Computes the pseudo-inverses of the dense sums into `arena`. Returns whether all were positive semi-definite, and
   * for singles where each sum's unit is.
   */
  invert(
    arena: DenseArena,
    precision: Precision,
    tolerance: number,
    factorOnly: boolean,
  ): { isDefinite: boolean; units: Address } {
    const job = this.place(arena, precision);
    const units = precision === SINGLE ? this.work.allocate(8 * this.count) : 0;
    const tasks = this.tasks((this.planned('placed') * this.shape.rowSize ** 3) / 8);
    const negative = job && this.heap.run('invertBlocks', tasks, [job, tolerance, Number(factorOnly), units]);
    return { isDefinite: negative === 0, units };
  }

  /** The result, as a Pattern record that the caller must free. */
  writeTerms(): Address {
    const { heap, work, search, shape } = this;
    const result = allocatePattern(heap, shape.rows, readInteger(heap, search + SumSearch.termCount));
    work.run(shape.rows, (begin, end) => heap.kernels.writeTerms(begin, end, search, result));
    return result;
  }

  /** Gives the dense and deferred sums their memory. Returns the SumJob record, or 0 if none is dense. */
  private place(arena: DenseArena, precision: Precision): Address {
    const { heap, work, depth, planRecord, store } = this;
    const { rowSize: rows, columnSize: columns } = this.shape;
    const copyBorrowed = Number(!this.borrows);
    const blocks = this.planned('denseSums') + copyBorrowed * this.planned('borrowedSums');
    const deferred = this.planned('deferredSums');
    if (blocks + deferred === 0) return 0;
    if (deferred > 0)
      writeRecord(heap, planRecord, SumPlan, { nextDeferred: arena.allocateApart(Product.BYTES * deferred) });
    const stride = 16 * Math.ceil((rows * columns * precision) / 16);
    work.run(
      this.count,
      (begin, end) => heap.kernels.placeSums(begin, end, planRecord, copyBorrowed, precision),
      () => {
        const { start, capacity } = arena.reserve(blocks - this.planned('placed'), stride);
        writeRecord(heap, readAddress(heap, planRecord + SumPlan.target), List, { start, capacity, used: 0 });
      },
    );
    if (blocks === 0) return 0;
    if (this.isExpanded) store.expandSmallBlocks();
    const workBytes = denseStride(Math.max(rows, columns, depth) ** 2) + 16;
    return work.record(SumJob, {
      table: this.table,
      blocks: store.kroneckerList,
      rows,
      columns,
      depth,
      isExpanded: Number(this.isExpanded),
      work: work.allocate(WORK_BLOCKS * workBytes * heap.scratch.length, true),
      workBytes,
    });
  }

  private tasks(work: number): number[] {
    return this.heap.split(this.count, this.heap.tasksFor(work));
  }

  private get isExpanded(): boolean {
    return this.depth === this.shape.rowSize && isExpandable(this.depth, this.shape.columnSize);
  }

  private planned(field: keyof typeof SumPlan): number {
    return readInteger(this.heap, this.planRecord + SumPlan[field]);
  }

  private supplyProduct(known: Address): void {
    const { heap } = this;
    const { block, scale } = this.store.product(
      ~readInteger(heap, known + KnownProduct.key),
      readInteger(heap, known + KnownProduct.right),
    );
    writeRecord(heap, known, KnownProduct, { block });
    heap.f64[(known + KnownProduct.scale) / 8] = scale;
  }

  private settle(index: number, judge: (terms: ScaledBlock[]) => SumForm): void {
    const { heap } = this;
    const start = (list: number): Address =>
      readAddress(heap, readAddress(heap, this.table + list) + List.start);
    const sum = start(SumTable.sums) + Sum.BYTES * index;
    const first = start(SumTable.products) + Product.BYTES * readInteger(heap, sum + Sum.first);
    const given: ScaledBlock[] = [];
    for (let at = first, count = readInteger(heap, sum + Sum.count); count-- > 0; at += Product.BYTES)
      given.push({ block: readInteger(heap, at + Product.left), scale: heap.f64[(at + Product.scale) / 8] });
    const { terms, dense, result = 0 } = judge(given);
    terms.forEach(({ block, scale }, term) => {
      const at = writeRecord(heap, first + Product.BYTES * term, Product, { left: block, right: NO_BLOCK });
      heap.f64[(at + Product.scale) / 8] = scale;
    });
    writeRecord(heap, sum, Sum, {
      count: terms.length,
      kind: dense ? SumKind.Dense : SumKind.Kronecker,
      result,
    });
  }
}

function writeOperands(work: Workspace, products: readonly Summand[]): Address {
  const operands = work.allocate(Operands.BYTES * products.length);
  products.forEach(({ left, right, scale = 1 }, index) => {
    const at = writeRecord(work.heap, operands + Operands.BYTES * index, Operands, {
      left: left.pattern,
      right: right?.pattern ?? 0,
    });
    work.heap.f64[(at + Operands.scale) / 8] = scale;
  });
  return operands;
}

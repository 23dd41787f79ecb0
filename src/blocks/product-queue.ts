import type { Address } from '../runtime/kernels.js';
import {
  denseAddress,
  denseStride,
  isDense,
  isTransposed,
  type Block,
  type BlockStore,
} from './block-store.js';
import { DenseArena } from '../runtime/dense-arena.js';
import { withRoom } from '../collections/growing.js';

/** In place of the right block of a product: the left one is only added. */
export const NO_BLOCK = 0x7fffffff;

// Low bits of an operand; assembly/block-products.ts defines the records.
const TRANSPOSED = 1;
const KRONECKER = 2;
const RECORD_BYTES = 16;

/** Dense blocks to be computed as sums of products, by one call of the SpMM kernel. */
export class ProductQueue {
  private sums = new Int32Array(64);
  private sumCount = 0;
  private products = new Float64Array(32);
  private productWords = new Int32Array(this.products.buffer);
  private productCount = 0;
  private readonly descriptors = new Map<Block, Address>();
  private readonly arena: DenseArena;

  /** Results are `rows` × `columns`, and `depth` is the inner dimension of the products. */
  constructor(
    private readonly store: BlockStore,
    private readonly rows: number,
    private readonly columns: number,
    private readonly depth = rows,
  ) {
    this.arena = new DenseArena(store.heap);
  }

  /** The following products are added to the block at `result`. */
  begin(result: Address): void {
    const at = 4 * this.sumCount++;
    this.sums = withRoom(this.sums, at + 4);
    this.sums[at] = result;
    this.sums[at + 1] = RECORD_BYTES * this.productCount;
    this.sums[at + 3] = this.depth;
  }

  /** At least one of the two is dense, or `right` is NO_BLOCK. */
  add(scale: number, left: Block, right: Block = NO_BLOCK): void {
    const at = 2 * this.productCount++;
    if (at === this.products.length) {
      this.products = withRoom(this.products, at + 2);
      this.productWords = new Int32Array(this.products.buffer);
    }
    this.products[at] = scale;
    this.productWords[2 * at + 2] = this.operand(left);
    this.productWords[2 * at + 3] = right === NO_BLOCK ? 0 : this.operand(right);
    this.sums[4 * this.sumCount - 2]++;
  }

  run(): void {
    const { heap } = this.store;
    if (this.sumCount > 0) {
      const products = this.arena.allocate(RECORD_BYTES * this.productCount);
      const sums = this.arena.allocate(RECORD_BYTES * this.sumCount);
      const workBytes = denseStride(Math.max(this.rows, this.columns, this.depth) ** 2) + 16;
      const tasks = heap.tasksFor((this.productCount * this.rows * this.columns * this.depth) / 16);
      const work = this.arena.allocate(2 * workBytes * heap.scratch.length);
      for (let sum = 0; sum < this.sumCount; sum++) this.sums[4 * sum + 1] += products;
      heap.i32.set(this.productWords.subarray(0, 4 * this.productCount), products / 4);
      heap.i32.set(this.sums.subarray(0, 4 * this.sumCount), sums / 4);
      heap.run('sumBlockProducts', heap.split(this.sumCount, tasks), [
        sums,
        this.rows,
        this.columns,
        work,
        workBytes,
      ]);
    }
    this.arena.release();
  }

  private operand(block: Block): number {
    if (isDense(block)) return denseAddress(block) + (isTransposed(block) ? TRANSPOSED : 0);
    let address = this.descriptors.get(block);
    if (address === undefined) {
      const words = this.store
        .factors(block)
        .flatMap((f) => [f.address, f.rows, f.columns, Number(f.isIdentity)]);
      this.descriptors.set(block, (address = this.arena.allocate(4 * words.length)));
      this.store.heap.i32.set(words, address / 4);
    }
    return address + KRONECKER;
  }
}

import type { Address } from '../../runtime/kernels.js';
import type { Shape } from '../../blocks/block-matrix.js';
import { denseAddress, isTransposed, type Block, type BlockStore } from '../../blocks/block-store.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import { withRoom } from '../../collections/growing.js';
import { SignatureTable } from '../../collections/signature-table.js';
import { DOUBLE, type Precision } from '../../runtime/vector.js';

/** As in assembly/small-blocks.ts, which takes no transposed blocks. */
const SMALL_COLUMN_BYTES = 80;

/**
 * Gives the kernels a dense block: doubles in place, or a copy, made once. Singles are divided by their largest
 * entry, which keeps any units within their range. The result is left in the fields, since blocks come by the million.
 */
export class DenseEncoder {
  address: Address = 0;
  transposed = false;
  /** In an array, where it is not boxed. */
  readonly scale = Float64Array.of(1);
  private readonly copies = new SignatureTable();
  private copied = new Float64Array(32);

  constructor(
    private readonly store: BlockStore,
    private readonly precision: Precision,
    private readonly shape: Shape,
  ) {}

  encode(block: Block, arena: DenseArena): void {
    const { rowSize, columnSize } = this.shape;
    const small = rowSize * this.precision <= SMALL_COLUMN_BYTES;
    const turn = isTransposed(block) && small;
    this.transposed = isTransposed(block) && !turn;
    if (this.precision === DOUBLE && !turn) {
      this.address = denseAddress(block);
      this.scale[0] = 1;
      return;
    }
    let at = 2 * this.copies.count;
    const known = this.copies.count;
    if (!small || !this.copies.isFutile) {
      this.copies.push(this.transposed ? block ^ 1 : block);
      at = 2 * this.copies.intern();
    }
    if (at === 2 * known) {
      const target = arena.allocate(this.precision * rowSize * columnSize);
      this.copied = withRoom(this.copied, at + 2);
      this.copied[at] = target;
      this.copied[at + 1] = this.store.heap.kernels.copyBlock(
        denseAddress(block),
        rowSize,
        columnSize,
        Number(turn),
        this.precision,
        target,
      );
    }
    this.address = this.copied[at];
    this.scale[0] = this.copied[at + 1];
  }
}

import { MatrixBuilder } from '../blocks/matrix-builder.js';
import { denseAddress } from '../blocks/block-store.js';
import type { Address } from '../runtime/kernels.js';

/** A builder in which all that quadrature adds to one block shares one dense block. */
export class FormBuilder extends MatrixBuilder {
  private readonly dense = new Map<number, Address>();

  denseAt(row: number, column: number): Address {
    const key = row * this.shape.columns + column;
    if (!this.dense.has(key)) {
      const block = this.newDense();
      this.add(row, column, block, 1);
      this.dense.set(key, denseAddress(block));
    }
    return this.dense.get(key)!;
  }
}

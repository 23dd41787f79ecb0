import type { MatrixBuilder } from './matrix-builder.js';
import { denseAddress, type Block } from './block-store.js';

/** After this many blocks, looking for equal ones stops unless it has paid. */
const TRIAL = 2000;

/** Stores dense blocks for a builder, each distinct one once. Fill `values`, then call `store`. */
export class DistinctBlocks {
  readonly values: Float64Array;
  private readonly words: Int32Array;
  private readonly known = new Map<number, Block>();
  private seen = 0;

  constructor(private readonly builder: MatrixBuilder) {
    this.values = new Float64Array(builder.shape.rowSize * builder.shape.columnSize);
    this.words = new Int32Array(this.values.buffer);
  }

  store(): Block {
    const { values, words, builder } = this;
    if (this.known.size > TRIAL && 2 * this.known.size > this.seen) return builder.newDense(values);
    this.seen++;
    let hash = 0;

    for (let at = 0; at < words.length; at += 2)
      hash = (Math.imul(hash ^ words[at] ^ words[at + 1], 0x9e3779b1) + (hash >>> 15)) | 0;
    const candidate = this.known.get((hash >>= 2));
    if (candidate !== undefined) {
      const { f64 } = builder.store.heap;
      let at = 0;
      for (const start = denseAddress(candidate) >>> 3; at < values.length && f64[start + at] === values[at];)
        at++;
      if (at === values.length) return candidate;
    }
    const block = builder.newDense(values);
    this.known.set(hash, block);
    return block;
  }
}

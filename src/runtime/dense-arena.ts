import type { Heap } from './heap.js';
import type { Address } from './kernels.js';

const LARGEST_CHUNK = 2 ** 22;

/** Memory for dense blocks, shared by the matrices that refer to it and freed with the last of them. */
export class DenseArena {
  private users = 1;
  private readonly chunks: Address[] = [];
  private next = 0;
  private end = 0;
  private chunkBytes = 1024;

  constructor(readonly heap: Heap) {}

  /** Zeroed memory, aligned to 16 bytes. */
  allocate(wanted: number): Address {
    const bytes = 16 * Math.ceil(wanted / 16);
    if (this.next + bytes > this.end) {
      this.chunkBytes = Math.min(LARGEST_CHUNK, 4 * this.chunkBytes);
      const size = bytes * Math.max(1, Math.floor(this.chunkBytes / bytes));
      this.next = this.heap.allocate(size, true);
      this.end = this.next + size;
      this.chunks.push(this.next);
    }
    this.next += bytes;
    return this.next - bytes;
  }

  /** Allocates a copy. */
  store(values: Float64Array | Float32Array | Int32Array | Uint8Array): Address {
    const address = this.allocate(values.byteLength);
    new Uint8Array(this.heap.f64.buffer).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
      address,
    );
    return address;
  }

  retain(): this {
    this.users++;
    return this;
  }

  release(): void {
    if (--this.users === 0) for (const chunk of this.chunks.toReversed()) this.heap.free(chunk);
  }
}

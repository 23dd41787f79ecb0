import type { Heap } from './heap.js';
import type { Address } from './kernels.js';

const FIRST_CHUNK = 2 ** 12;
const LARGEST_CHUNK = 2 ** 22;

/** Memory for dense blocks, shared by the matrices that refer to it and freed with the last of them. */
export class DenseArena {
  private users = 1;
  private readonly chunks: Address[] = [];
  private next = 0;
  private end = 0;
  private chunkBytes = 0;

  constructor(readonly heap: Heap) {}

  /** The size of the chunk after one of `bytes`: larger, up to a limit, and a multiple of `stride`. */
  static chunkAfter(bytes: number, stride: number): number {
    const wanted = Math.min(LARGEST_CHUNK, Math.max(FIRST_CHUNK, 2 * bytes));
    return stride * Math.max(1, Math.floor(wanted / stride));
  }

  /** Zeroed memory, aligned to 16 bytes. */
  allocate(wanted: number): Address {
    const bytes = 16 * Math.ceil(wanted / 16);
    if (this.next + bytes > this.end) {
      this.chunkBytes = DenseArena.chunkAfter(this.chunkBytes, 16);
      if (bytes > this.chunkBytes) return this.allocateApart(bytes);
      const size = this.chunkBytes - (this.chunkBytes % bytes);
      this.next = this.allocateApart(size);
      this.end = this.next + size;
    }
    this.next += bytes;
    return this.next - bytes;
  }

  /** Allocates a copy. */
  store(values: Float64Array | Float32Array | Int32Array): Address {
    const address = this.allocate(values.byteLength);
    new Uint8Array(this.heap.f64.buffer).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
      address,
    );
    return address;
  }

  /** A zeroed chunk of its own. */
  allocateApart(bytes: number): Address {
    return this.adopt(this.heap.allocate(bytes, true));
  }

  /** Takes over an allocation of the heap. */
  adopt(chunk: Address): Address {
    this.chunks.push(chunk);
    return chunk;
  }

  /** A chunk with any content, for some of `count` blocks that will be written in full. Equal chunks fit each other's gaps. */
  reserve(count: number, stride: number): { start: Address; capacity: number } {
    const capacity = Math.min(count * stride, DenseArena.chunkAfter(LARGEST_CHUNK, stride));
    return { start: this.adopt(this.heap.reserve(capacity)), capacity };
  }

  retain(): this {
    this.users++;
    return this;
  }

  release(): void {
    if (--this.users === 0) for (const chunk of this.chunks.toReversed()) this.heap.free(chunk);
  }
}

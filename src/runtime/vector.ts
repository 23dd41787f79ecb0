import type { Heap } from './heap.js';
import type { Address, RangeKernel } from './kernels.js';

/** Bytes per value. */
export type Precision = 4 | 8;
export const SINGLE = 4;
export const DOUBLE = 8;

/** A vector in WebAssembly memory. Arithmetic writes to vectors of doubles, and reads either precision. */
export class Vector {
  readonly address: Address;
  /** Kernels work on groups of 4 entries, the last padded with zeros. These are the ends of each task's groups. */
  private readonly groups: number[];

  /** With `address`, it lies in memory that belongs to another vector. */
  constructor(
    readonly heap: Heap,
    readonly length: number,
    readonly precision: Precision = DOUBLE,
    address?: Address,
  ) {
    const groups = Math.ceil(length / 4);
    this.groups = heap.split(groups, heap.tasksFor(length / 4));
    this.address = address ?? heap.allocate(4 * groups * precision);
  }

  /** A view, valid until the next allocation on the heap. */
  get values(): Float64Array | Float32Array {
    const start = this.address / this.precision;
    return (this.precision === DOUBLE ? this.heap.f64 : this.heap.f32).subarray(start, start + this.length);
  }

  /** The same view, of a vector known to hold doubles. */
  get doubles(): Float64Array {
    return this.heap.doubles(this.address, this.length);
  }

  /** Another vector in this one's memory: in single precision, in its first or second half. */
  alias(length: number, precision: Precision, half: 0 | 1 = 0): Vector {
    return new Vector(this.heap, length, precision, this.address + half * 16 * Math.ceil(this.length / 4));
  }

  /** Restores the zeros after the last entry, once an alias has been written to. */
  clearPadding(): void {
    this.heap.doubles(this.address, 4 * Math.ceil(this.length / 4)).fill(0, this.length);
  }

  dot(z: Vector): number {
    return this.sum(z.precision === DOUBLE ? 'dot64' : 'dot32', [z.address, this.address]);
  }

  /** Σ |xᵢ|, which unlike a sum of squares does not underflow. */
  sumOfMagnitudes(): number {
    return this.sum('sumOfMagnitudes', [this.address]);
  }

  norm(): number {
    return Math.sqrt(this.dot(this));
  }

  /** With one weight, stored at `weights`, for each element of `size` entries. */
  weightedNorm(weights: Address, size: number): number {
    return Math.sqrt(
      this.sum(
        'weightedSquares',
        [weights, size, this.address],
        this.heap.split(this.length / size, this.groups.length),
      ),
    );
  }

  /** this = α z + β this */
  combine(alpha: number, z: Vector, beta: number): void {
    const kernel = z.precision === DOUBLE ? 'combine64' : 'combine32';
    this.heap.run(kernel, this.groups, [alpha, z.address, beta, this.address]);
  }

  /** this = source + sign · factors ⊙ x, all in one precision. */
  multiplyEntries(sign: number, factors: Vector, x: Vector, source?: Vector): void {
    const operands = [factors.address, x.address, source?.address ?? 0, this.address];
    this.heap.run('multiplyEntries', this.groups, [this.precision, sign, ...operands]);
  }

  clear(): void {
    this.heap.run('clear', this.groups, [this.precision, this.address]);
  }

  scale(factor: number): void {
    this.combine(factor, this, 0);
  }

  /** x += α p and this −= α q. Returns the new norm of this. */
  descend(alpha: number, p: Vector, q: Vector, x: Vector): number {
    return Math.sqrt(this.sum('descend', [alpha, p.address, q.address, x.address, this.address]));
  }

  /** Rounds scale · source, whose norm should be about 1, into this single-precision vector. */
  narrow(scale: number, source: Vector): void {
    this.heap.run('narrow', this.groups, [scale, source.address, 1e-22, this.address]);
  }

  /** this = x with pseudo-random signs */
  scatterSigns(x: Vector, seed: number): void {
    this.heap.run('scatterSigns', this.groups, [seed, x.address, this.address]);
  }

  free(): void {
    this.heap.free(this.address);
  }

  /** Over all ranks. */
  private sum(kernel: RangeKernel, args: readonly number[], ends = this.groups): number {
    return this.heap.ranks.sum(this.heap.run(kernel, ends, args));
  }
}

import { TooLarge } from '../errors.js';
import { formatBytes } from '../validation/checks.js';
import { HEAP_LIMIT, KernelMemory, PAGE_BYTES } from './kernel-memory.js';
import { rangeKernel, type Address, type RangeKernel } from './kernels.js';
import { SCRATCH_BYTES } from './layouts.generated.js';
import { Scopes } from './scopes.js';
import { MAX_TASKS, type Turns } from './task-board.js';
import type { SharedHeap, Team } from './team.js';
import { currentThreads } from './threads.js';
import { ALONE, orMoreRanks } from './ranks.js';

export { HEAP_LIMIT };

const ALIGNMENT = 64;
/** SIMD loads may run this far past an allocation, and must find zeros. */
const SLACK_BYTES = 32;

const withSlack = (bytes: number): number => Math.ceil((bytes + SLACK_BYTES) / ALIGNMENT) * ALIGNMENT;

/** A share of fewer values takes less time than handing it over. */
const LEAST_SHARE = 2000;
/** A thread's share is cut into tasks for others to take over: this many at most, of this many values at least. */
const TASKS_PER_THREAD = 16;
const LEAST_TASK = 8000;

/** The whole need is usually `excess` times the least. That is 0 where more ranks would not help. */
export function refuseSize(argument: string, bytes: number, advice: string, excess = 2.5): never {
  throw new TooLarge(
    argument,
    `needs at least ${formatBytes(bytes)} of memory, and the limit is 4 GiB; ${advice}${excess ? orMoreRanks((excess * bytes) / HEAP_LIMIT) : ''}`,
  );
}

/** One solver's memory and kernels. It goes with the solver, when the garbage collector drops that. */
export class Heap extends KernelMemory implements SharedHeap {
  readonly thread = 0;
  readonly scopes = new Scopes();
  /** Those among which its vectors are divided. */
  ranks = ALONE;
  /** Per thread. */
  readonly scratch: Address[] = [];
  /** Why there are no threads, if they were asked for. */
  readonly whyOneThread?: string;
  /** Views of the whole memory. They are replaced when it grows, so read them after allocating. */
  f64!: Float64Array;
  f32!: Float32Array;
  i32!: Int32Array;
  /** The most bytes in use so far; memory above it is still zero. */
  peakBytes = ALIGNMENT;
  private top = ALIGNMENT;
  private readonly team?: Team;
  /** The garbage collector does not count shared memory, but it counts these, which are never touched. */
  private readonly ballast: ArrayBuffer[] = [];
  private readonly sizes = new Map<Address, number>();
  /** In order of address. */
  private readonly gaps: { address: Address; bytes: number }[] = [];

  constructor() {
    const { team, reason } = currentThreads();
    super(team !== undefined);
    this.team = team;
    this.whyOneThread = reason;
    this.refreshViews();
    this.scratch = Array.from({ length: team?.size ?? 1 }, () => this.allocate(SCRATCH_BYTES));
    this.kernels.setScratch(this.scratch[0]);
  }

  get threads(): number {
    return this.team?.state === 'running' ? this.team.requested : 1;
  }

  /**
   * Zeroed, aligned memory. A new page that is read before it is written faults twice, and the second fault interrupts
   * every thread. So memory for sums should be allocated `readFirst`, which writes it at once.
   */
  allocate(wanted: number, readFirst = false): Address {
    const written = this.peakBytes;
    const address = this.reserve(wanted);
    const bytes = this.sizes.get(address)!;
    this.zero(address, readFirst ? bytes : Math.min(bytes, written - address));
    return address;
  }

  /** Aligned memory with any content, for what will be written in full. */
  reserve(wanted: number): Address {
    const bytes = withSlack(wanted);
    const address = this.takeGap(bytes) ?? this.takeTop(bytes);
    if (address + wanted < this.peakBytes)
      this.f64.fill(0, Math.floor((address + wanted) / 8), (address + bytes) / 8);
    this.peakBytes = Math.max(this.peakBytes, address + bytes);
    this.sizes.set(address, bytes);
    return address;
  }

  /** Runs `action`, then releases the matrices that it made and did not return. */
  scope<T>(action: () => T): T {
    return this.scopes.run(action);
  }

  /** Allocates a copy of `values`. */
  store(values: Float64Array | Int32Array): Address {
    const address = this.allocate(values.byteLength);
    (values instanceof Float64Array ? this.f64 : this.i32).set(values, address / values.BYTES_PER_ELEMENT);
    return address;
  }

  /** A view, valid until the next allocation. */
  doubles(address: Address, length: number): Float64Array {
    return this.f64.subarray(address / 8, address / 8 + length);
  }

  /** The same, of integers. */
  words(address: Address, length: number): Int32Array {
    return this.i32.subarray(address / 4, address / 4 + length);
  }

  free(address: Address): void {
    const gap = { address, bytes: this.sizes.get(address)! };
    this.sizes.delete(address);
    let first = this.gaps.findLastIndex((other) => other.address < address) + 1;
    let end = first;
    if (this.gaps[end]?.address === address + gap.bytes) gap.bytes += this.gaps[end++].bytes;
    if (first > 0 && this.gaps[first - 1].address + this.gaps[first - 1].bytes === address) {
      gap.address = this.gaps[--first].address;
      gap.bytes += this.gaps[first].bytes;
    }
    this.gaps.splice(first, end - first, gap);
    if (gap.address + gap.bytes === this.top) this.top = this.gaps.pop()!.address;
  }

  /** Frees all but the first `wanted` bytes of an allocation. */
  shorten(address: Address, wanted: number): Address {
    const [kept, whole] = [withSlack(wanted), this.sizes.get(address)!];
    if (kept >= whole) return address;
    this.sizes.set(address, kept).set(address + kept, whole - kept);
    this.free(address + kept);
    return address;
  }

  /** How many tasks a job on this many values is worth. A sweep may cut each in two. */
  tasksFor(values: number): number {
    const threads = this.scratch.length;
    const perThread = Math.floor(
      Math.min(TASKS_PER_THREAD, values / (LEAST_TASK * threads), MAX_TASKS / (2 * threads)),
    );
    if (threads > 1 && perThread > 0) return threads * perThread;
    return Math.max(1, Math.min(threads, Math.floor(values / LEAST_SHARE)));
  }

  /** The ends of `tasks` equal ranges of `count` items, or of fewer if some would be empty. */
  split(count: number, tasks: number): number[] {
    const ranges = Math.max(1, Math.min(count, tasks));
    const ends = [];
    for (let range = 1; range <= ranges; range++) ends.push(Math.floor((count * range) / ranges));
    return ends;
  }

  /** Runs a kernel on the consecutive ranges that have these ends, and returns the sum that it computes, if any. */
  run(kernel: RangeKernel, ends: readonly number[], args: readonly number[], turns?: Turns): number {
    if (ends.length > 1) return this.team!.run(this, { kernel, ends, args, turns });
    const call = rangeKernel(this.kernels, kernel);
    let result = 0;
    for (let round = 0; round < (turns?.rounds ?? 1); round++)
      result = call(0, ends[0], ...args, 0, round) ?? 0;
    return result;
  }

  private zero(address: Address, bytes: number): void {
    if (bytes < PAGE_BYTES) this.f64.fill(0, address / 8, (address + bytes) / 8);
    else this.run('clear', this.split(bytes / 32, this.tasksFor(bytes / 32)), [8, address]);
  }

  private takeGap(bytes: number): Address | undefined {
    const index = this.gaps.findIndex((gap) => gap.bytes >= bytes);
    if (index < 0) return undefined;
    const gap = this.gaps[index];
    gap.address += bytes;
    gap.bytes -= bytes;
    if (gap.bytes === 0) this.gaps.splice(index, 1);
    return gap.address - bytes;
  }

  private takeTop(bytes: number): Address {
    const needed = this.top + bytes;
    if (needed > HEAP_LIMIT) refuseSize('problem', needed, 'use fewer cells or a lower degree');
    if (needed > this.f64.byteLength) {
      this.grow(needed, this.peakBytes);
      this.kernels.setScratch(this.scratch[0]);
      this.refreshViews();
    }
    this.top = needed;
    return needed - bytes;
  }

  private refreshViews(): void {
    const grown = this.memory.buffer.byteLength - (this.f64?.byteLength ?? 0);
    if (this.team && !this.moves) this.ballast.push(new ArrayBuffer(Math.min(grown, 2 ** 28)));
    this.f64 = new Float64Array(this.memory.buffer);
    this.f32 = new Float32Array(this.memory.buffer);
    this.i32 = new Int32Array(this.memory.buffer);
  }
}

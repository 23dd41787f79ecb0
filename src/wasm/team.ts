import {
  RANGE_KERNELS,
  REAL,
  REAL_COUNT,
  STATE,
  WORD,
  WORD_COUNT,
  type RangeKernel,
} from './control-block.js';
import type { Address, Kernels } from './kernels.js';
import type { WorkerHandle } from './workers.js';

/** What a worker needs to run kernels on a heap. */
export interface SharedHeap {
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly kernels: Kernels;
  /** Per thread. */
  readonly scratch: readonly Address[];
}

/** A worker is taken for dead if its share outlasts the caller's by this factor, and by this many milliseconds. */
const PATIENCE = 50;
const LEAST_PATIENCE_MS = 10_000;

/**
 * Workers that share the caller's jobs. Shares are fixed by the job, not by timing, so results repeat exactly.
 * The caller takes any share that no worker has begun, so a slow or absent worker delays nothing.
 */
export class Team {
  readonly size: number;
  /** `lost` is a death that no caller has been told of yet. */
  state: 'running' | 'lost' | 'stopped' = 'running';
  private readonly words = new Int32Array(new SharedArrayBuffer(4 * WORD_COUNT));
  private readonly reals = new Float64Array(new SharedArrayBuffer(8 * REAL_COUNT));

  constructor(private readonly workers: readonly WorkerHandle[]) {
    this.size = workers.length + 1;
  }

  stop(): void {
    this.state = 'stopped';
    for (const worker of this.workers) void worker.terminate();
  }

  /** The sum of the kernel's results on the consecutive ranges with these ends. */
  run(heap: SharedHeap, name: RangeKernel, ends: readonly number[], args: readonly number[]): number {
    if (this.state === 'lost') this.fail();
    const { words, reals } = this;
    const kernels = heap.kernels as Record<RangeKernel, (...all: number[]) => number | undefined>;
    const runShare = (share: number): number =>
      kernels[name](share === 0 ? 0 : ends[share - 1], ends[share], ...args, share) ?? 0;
    if (this.state === 'stopped') return ends.reduce((sum, _, share) => sum + runShare(share), 0);
    this.publish(heap, name, ends, args);
    const start = performance.now();
    let sum = runShare(0);
    const deadline = performance.now() + Math.max(LEAST_PATIENCE_MS, PATIENCE * (performance.now() - start));
    for (let share = 1; share < ends.length; share++) {
      for (let polls = 1; ; polls++) {
        const state = Atomics.load(words, WORD.state + share);
        if (state === STATE.done) break;
        if (
          state === STATE.open &&
          Atomics.compareExchange(words, WORD.state + share, STATE.open, STATE.done) === STATE.open
        ) {
          reals[REAL.results + share] = runShare(share);
        } else if (state === STATE.failed || (polls % 4096 === 0 && performance.now() > deadline))
          this.fail();
      }
      sum += reals[REAL.results + share];
    }
    return sum;
  }

  private publish(
    { id, module, memory, scratch }: SharedHeap,
    name: RangeKernel,
    ends: readonly number[],
    args: readonly number[],
  ): void {
    const { words, reals } = this;
    words[WORD.kernel] = RANGE_KERNELS.indexOf(name);
    words[WORD.argumentCount] = args.length;
    for (let at = 0; at < args.length; at++) reals[REAL.arguments + at] = args[at];
    for (let at = 0; at < ends.length; at++) reals[REAL.ends + at] = ends[at];
    Atomics.store(words, WORD.heap, id);
    for (let thread = 1; thread < ends.length; thread++) {
      Atomics.store(words, WORD.state + thread, STATE.open);
      if (Atomics.exchange(words, WORD.attached + thread, id) === id) continue;
      this.workers[thread - 1].postMessage({
        module,
        memory,
        heap: id,
        scratch: scratch[thread],
        thread,
        words,
        reals,
      });
    }
    Atomics.add(words, WORD.generation, 1);
    if (Atomics.load(words, WORD.sleepers) > 0) Atomics.notify(words, WORD.generation);
  }

  private fail(): never {
    this.stop();
    throw new Error(
      'A worker thread died. The library now runs on one thread; call startThreads to get more again.',
    );
  }
}

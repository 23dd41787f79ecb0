// The shared words through which threads divide a job. The caller and the workers run this same code.
import { RANGE_KERNELS, rangeKernel, type Kernels, type RangeKernel } from './kernels.js';

export const MAX_THREADS = 64;
export const MAX_TASKS = 512;
/** A thread with nothing to do polls for this long, since a task usually follows at once and waking up is slow. */
export const SPIN_MS = 0.5;
const POLLS = 200;
const NAP_MS = 0.05;

/** Tasks that touch each other's data. Neighbours take turns, in the order of their numbers or its reverse. */
export interface Turns {
  /** Per task. The relation is symmetric. */
  readonly neighbours: readonly (readonly number[])[];
  /** How often each task runs. */
  readonly rounds: number;
  readonly backward: boolean;
}

/** One kernel on consecutive ranges, the tasks. It is called with its range, `args`, the thread and the round. */
export interface Job {
  readonly kernel: RangeKernel;
  readonly ends: readonly number[];
  readonly args: readonly number[];
  readonly turns?: Turns;
}

/** One thread's view of a heap. */
export interface Seat {
  readonly thread: number;
  readonly kernels: Kernels;
}

/** Indices of words. Those that threads poll have a cache line each. */
const enum Word {
  /** Turns not yet finished. A job is open while this is positive. */
  Left = 0,
  /** Workers that may be reading the job. */
  Present = 16,
  Sleepers = 32,
  Failed,
  Heap,
  Kernel,
  Arguments,
  Tasks,
  Threads,
  TakeTurns,
  Rounds,
  Backward,
  /** Per thread: the heap that it is serving or has been sent, or 0. */
  Attached = 48,
  /** Per task: 0 if it may run. Otherwise the neighbours that must go first, and 1 while it runs or is finished. */
  Waiting = Attached + MAX_THREADS,
  Round = Waiting + MAX_TASKS,
  /** Per task: the word at which its neighbours start, which is where those of the one before end. */
  FirstNeighbour = Round + MAX_TASKS,
  Neighbours = FirstNeighbour + MAX_TASKS + 2,
  End = Neighbours + MAX_TASKS * MAX_TASKS,
}

/** Indices of doubles. */
const enum Real {
  Arguments = 0,
  Bounds = 16,
  Results = Bounds + MAX_TASKS + 1,
  End = Results + MAX_TASKS,
}

/**
 * A thread takes whichever task is ready, so a slow core or an absent worker holds no one up. The tasks, their turns
 * and the order in which their results are summed do not depend on timing, so results repeat exactly.
 */
export class TaskBoard {
  private readonly words: Int32Array;
  private readonly reals: Float64Array;
  private readonly args = new Float64Array(Real.Bounds);

  constructor(readonly buffer = new SharedArrayBuffer(4 * Word.End + 8 * Real.End)) {
    this.words = new Int32Array(buffer, 0, Word.End);
    this.reals = new Float64Array(buffer, 4 * Word.End);
  }

  get isOpen(): boolean {
    return Atomics.load(this.words, Word.Left) > 0;
  }

  get isOver(): boolean {
    return !this.isOpen && Atomics.load(this.words, Word.Present) === 0;
  }

  get hasFailed(): boolean {
    return Atomics.load(this.words, Word.Failed) > 0;
  }

  /** The last job must be over.  */
  post(heap: number, threads: number, { kernel, ends, args, turns }: Job): void {
    const { words, reals } = this;
    const backward = turns?.backward ?? false;
    words[Word.Heap] = heap;
    words[Word.Kernel] = RANGE_KERNELS.indexOf(kernel);
    words[Word.Arguments] = args.length;
    words[Word.Tasks] = ends.length;
    words[Word.Threads] = threads;
    words[Word.TakeTurns] = Number(turns !== undefined);
    words[Word.Rounds] = turns?.rounds ?? 1;
    words[Word.Backward] = Number(backward);
    for (let at = 0; at < args.length; at++) reals[Real.Arguments + at] = args[at];
    let next: number = (words[Word.FirstNeighbour] = Word.Neighbours);
    for (let task = 0; task < ends.length; task++) {
      let earlier = 0;
      for (const other of turns?.neighbours[task] ?? []) {
        words[next++] = other;
        if (backward ? other > task : other < task) earlier++;
      }
      words[Word.FirstNeighbour + task + 1] = next;
      words[Word.Waiting + task] = earlier;
      words[Word.Round + task] = 0;
      reals[Real.Bounds + task + 1] = ends[task];
    }
    Atomics.store(words, Word.Left, ends.length * words[Word.Rounds]);
    if (Atomics.load(words, Word.Sleepers) > 0) Atomics.notify(words, Word.Left);
  }

  /** Runs tasks of the open job until none is ready. */
  work({ thread, kernels }: Seat): void {
    const { words, reals, args } = this;
    const kernel = rangeKernel(kernels, RANGE_KERNELS[words[Word.Kernel]]);

    const count = words[Word.Arguments];
    args.set(reals.subarray(Real.Arguments, Real.Arguments + count), 2);
    args[2 + count] = thread;
    for (let task = this.claim(thread); task >= 0; task = this.claim(thread)) {
      args[0] = reals[Real.Bounds + task];
      args[1] = reals[Real.Bounds + task + 1];
      args[3 + count] = words[Word.Round + task];
      reals[Real.Results + task] = (Reflect.apply(kernel, undefined, args) as number | undefined) ?? 0;
      this.finish(task);
    }
  }

  sumOfResults(): number {
    let sum = 0;
    for (let task = 0; task < this.words[Word.Tasks]; task++) sum += this.reals[Real.Results + task];
    return sum;
  }

  /** Closes the job unfinished, for good. */
  fail(): void {
    Atomics.store(this.words, Word.Failed, 1);
    Atomics.store(this.words, Word.Left, 0);
  }

  /** Returns whether the worker has yet to be sent this heap. */
  attach(thread: number, heap: number): boolean {
    return Atomics.exchange(this.words, Word.Attached + thread, heap) !== heap;
  }

  detach(thread: number, heap: number): void {
    Atomics.compareExchange(this.words, Word.Attached + thread, heap, 0);
  }

  /** A worker's part in the open job, if any. Returns false if that is on another heap. */
  visit(heap: number, seat: Seat): boolean {
    Atomics.add(this.words, Word.Present, 1);
    try {
      if (!this.isOpen) return true;
      if (this.words[Word.Heap] !== heap) return false;
      this.work(seat);
      return true;
    } catch {
      this.fail();
      return false;
    } finally {
      Atomics.sub(this.words, Word.Present, 1);
    }
  }

  /**
   * Polls for a moment, and returns whether a task is ready or, with `orOver`, the job is over. Being hot, it refers to
   * no heap: the engine would otherwise compile it anew for every solver, on the cores that the threads need.
   */
  poll(orOver: boolean): boolean {
    for (let polls = 0; polls < POLLS; polls++)
      if (this.isOpen ? this.nextReady(0) >= 0 : orOver && this.isOver) return true;
    return false;
  }

  /** Lends the core for a moment, perhaps to the thread that everyone is waiting for. */
  nap(): void {
    try {
      Atomics.wait(this.words, Word.Failed, 0, NAP_MS);
    } catch {
      // A page's main thread may not block.
    }
  }

  /** Returns false if no job was posted in this time. */
  sleep(milliseconds: number): boolean {
    Atomics.add(this.words, Word.Sleepers, 1);
    const outcome = Atomics.wait(this.words, Word.Left, 0, milliseconds);
    Atomics.sub(this.words, Word.Sleepers, 1);
    return outcome !== 'timed-out';
  }

  /** Returns −1 if no task is ready. */
  private claim(thread: number): number {
    const { words } = this;
    while (this.isOpen) {
      const task = this.nextReady(thread);
      if (task < 0) break;
      const waiting = words[Word.FirstNeighbour + task + 1] - words[Word.FirstNeighbour + task] + 1;
      if (Atomics.compareExchange(words, Word.Waiting + task, 0, waiting) === 0) return task;
    }
    return -1;
  }

  private finish(task: number): void {
    const { words } = this;
    if (++words[Word.Round + task] < words[Word.Rounds]) Atomics.sub(words, Word.Waiting + task, 1);
    for (let at = words[Word.FirstNeighbour + task]; at < words[Word.FirstNeighbour + task + 1]; at++)
      Atomics.sub(words, Word.Waiting + words[at], 1);
    Atomics.sub(words, Word.Left, 1);
  }

  /**
   * A hint, or −1. Of tasks that take turns it is the one that lags most. Of others it is the next in the thread's
   * own stretch, whose data are likely to be in its cache.
   */
  private nextReady(thread: number): number {
    const { words } = this;
    const tasks = words[Word.Tasks];
    const start = words[Word.TakeTurns] ? 0 : Math.floor((thread * tasks) / words[Word.Threads]);
    let best = -1;
    for (let step = 0, bestRound = words[Word.Rounds]; step < tasks && bestRound > 0; step++) {
      const task = words[Word.Backward] ? tasks - 1 - step : (start + step) % tasks;
      if (words[Word.Waiting + task] !== 0 || words[Word.Round + task] >= bestRound) continue;
      best = task;
      bestRound = words[Word.Round + task];
    }
    return best;
  }
}

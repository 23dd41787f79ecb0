import type { Address } from './kernels.js';
import { SPIN_MS, TaskBoard, type Job, type Seat } from './task-board.js';
import type { WorkerHandle } from './workers.js';

/** A heap, as the calling thread sees it, with what a worker needs to run kernels on it. */
export interface SharedHeap extends Seat {
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** Per thread. */
  readonly scratch: readonly Address[];
}

/** The message that sets a worker to serve a heap. */
export interface Invitation {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  heap: number;
  scratch: Address;
  thread: number;
  board: SharedArrayBuffer;
}

/** A worker is taken for dead if a wait outlasts the job so far by this factor, and lasts this many milliseconds. */
const PATIENCE = 50;
const LEAST_PATIENCE_MS = 10_000;

/** Workers that share the caller's jobs. */
export class Team {
  /** The threads that run, the caller included. */
  readonly size: number;
  /** `lost` is a death that no caller has been told of yet. */
  state: 'running' | 'lost' | 'stopped' = 'running';
  private board = new TaskBoard();

  /** @param requested The count that reports give. It exceeds `size` where there are too few cores. */
  constructor(
    private readonly workers: readonly WorkerHandle[],
    readonly requested: number = workers.length + 1,
  ) {
    this.size = workers.length + 1;
  }

  stop(): void {
    this.state = 'stopped';
    for (const worker of this.workers) void worker.terminate();
    // A worker may end anywhere, so the caller goes on at a board of its own.
    this.board.fail();
    this.board = new TaskBoard();
  }

  /** The sum of the tasks' results. */
  run(heap: SharedHeap, job: Job): number {
    if (this.state === 'lost') this.fail();
    const { board } = this;
    const posted = performance.now();
    board.post(heap.id, this.size, job);
    if (this.state === 'running') this.invite(heap);
    while (!board.isOver) {
      try {
        board.work(heap);
      } catch (error) {
        this.stop();
        throw error;
      }
      this.wait(posted);
    }
    if (board.hasFailed) this.fail();
    return board.sumOfResults();
  }

  private invite({ id, module, memory, scratch }: SharedHeap): void {
    for (let thread = 1; thread < this.size; thread++) {
      if (!this.board.attach(thread, id)) continue;
      const board = this.board.buffer;
      const invitation: Invitation = { module, memory, heap: id, scratch: scratch[thread], thread, board };
      this.workers[thread - 1].postMessage(invitation);
    }
  }

  /** Until a task is ready or the job is over. */
  private wait(posted: number): void {
    const start = performance.now();
    while (!this.board.poll(true)) {
      const waited = performance.now() - start;
      if (waited > Math.max(LEAST_PATIENCE_MS, PATIENCE * (start - posted))) this.fail();
      if (waited > SPIN_MS) this.board.nap();
    }
  }

  private fail(): never {
    this.stop();
    throw new Error(
      'A worker thread died. The library now runs on one thread; call startThreads to get more again.',
    );
  }
}

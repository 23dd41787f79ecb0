import type { Reply, Request } from '../model/messages.js';

type Answer<Asked extends Request> = Extract<
  Reply,
  { type: Asked['type'] extends 'solve' ? 'solved' | 'refused' : Asked['type'] }
>;

interface Waiter {
  resolve(reply: Reply): void;
  reject(error: Error): void;
  onProgress?: (text: string) => void;
}

/** The rejection of whatever a worker was asked when it was stopped. */
export class Stopped extends Error {}

/** The page's end of a worker, which answers in the order in which it is asked. */
export class SolverWorker {
  private readonly worker = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
  private readonly waiters: Waiter[] = [];

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (data.type === 'progress') this.waiters[0]?.onProgress?.(data.text);
      else if (data.type === 'failed') this.waiters.shift()?.reject(new Error(data.message));
      else this.waiters.shift()?.resolve(data);
    };
    this.worker.onerror = ({ message }) => this.stop(new Error(message || 'the solver could not be loaded'));
  }

  get isIdle(): boolean {
    return this.waiters.length === 0;
  }

  ask<Asked extends Request>(request: Asked, onProgress?: Waiter['onProgress']): Promise<Answer<Asked>> {
    this.worker.postMessage(request);
    const reply = new Promise<Reply>((resolve, reject) => this.waiters.push({ resolve, reject, onProgress }));
    return reply as Promise<Answer<Asked>>;
  }

  /** A solve is synchronous, so only ending the worker interrupts it. */
  stop(reason: Error = new Stopped()): void {
    this.worker.terminate();
    for (const waiter of this.waiters.splice(0)) waiter.reject(reason);
  }
}

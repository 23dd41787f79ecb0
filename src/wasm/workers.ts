// Starts workers in Node or a browser. Nothing here is loaded from Node unless threads are asked for there.
import { WORKER_SOURCE } from './worker.generated.js';

export interface WorkerHandle {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

const START_TIMEOUT_MS = 20_000;
const inNode = typeof process === 'object' && typeof process.versions?.node === 'string';

function nodeModule<T>(name: string): Promise<T> {
  // The name is a variable so that bundlers leave it alone.
  const id = ['node', name].join(':');
  const builtIn = process.getBuiltinModule?.(id) as T | undefined;
  return builtIn
    ? Promise.resolve(builtIn)
    : (import(/* @vite-ignore */ /* webpackIgnore: true */ id) as Promise<T>);
}

export async function coreCount(): Promise<number> {
  if (inNode) return (await nodeModule<typeof import('node:os')>('os')).availableParallelism();
  return globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** Why this environment cannot run threads, if it cannot. */
export function whyNoThreads(): string | undefined {
  if (inNode) return undefined;
  if (typeof SharedArrayBuffer === 'undefined' || globalThis.crossOriginIsolated === false) {
    return 'the page is not cross-origin isolated; serve it with Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp';
  }
  return typeof Worker === 'undefined' ? 'this environment has no workers' : undefined;
}

/** Resolves once the worker listens. `onDeath` is called if it ends later. */
export async function startWorker(onDeath: () => void): Promise<WorkerHandle> {
  const threads = inNode
    ? await nodeModule<typeof import('node:worker_threads')>('worker_threads')
    : undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return new Promise<WorkerHandle>((resolve, reject) => {
    const fail = (cause: unknown): void => {
      reject(
        cause instanceof Error
          ? cause
          : new Error('a worker could not start; the page must allow workers from blob: URLs'),
      );
      onDeath();
    };
    timer = setTimeout(fail, START_TIMEOUT_MS);
    if (threads) {
      // Without the caller's flags, which may name an entry point or make evaluated code a module.
      const worker = new threads.Worker(WORKER_SOURCE, { eval: true, execArgv: [] });
      worker.on('error', fail).on('exit', fail);
      worker.once('message', () => {
        worker.unref();
        resolve(worker);
      });
    } else {
      const url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
      const worker = new Worker(url);
      worker.onerror = fail;
      worker.onmessage = (): void => {
        URL.revokeObjectURL(url);
        resolve(worker);
      };
    }
  }).finally(() => clearTimeout(timer));
}

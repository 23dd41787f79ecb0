// Starts workers in Node or a browser.
import { inNode, nodeModule } from './host.js';
import { WORKER_SOURCE } from './worker.generated.js';

export interface WorkerHandle {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

const START_TIMEOUT_MS = 20_000;
/** A worker's program is tiny, and by default Node would reserve hundreds of megabytes of addresses for it. */
const RESOURCE_LIMITS = { codeRangeSizeMb: 16 };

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
      // In a test runner's sandbox, Node's errors are no instances of our `Error`.
      const message = threads && (cause as Error | undefined)?.message;
      reject(
        new Error(
          message ??
            `a worker could not start${threads ? '' : '; the page must allow workers from blob: URLs'}`,
        ),
      );
      onDeath();
    };
    timer = setTimeout(fail, START_TIMEOUT_MS);
    if (threads) {
      // Without the caller's flags, which may name an entry point or make evaluated code a module.
      const worker = new threads.Worker(WORKER_SOURCE, {
        eval: true,
        execArgv: [],
        resourceLimits: RESOURCE_LIMITS,
      });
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

// The whole program of a worker, for Node and browsers alike. build/compile-worker.js embeds it as text,
// so that no bundler needs a setting for it and none can rewrite it.
import type { Kernels } from './kernels.js';
import { SPIN_MS, TaskBoard } from './task-board.js';
import type { Invitation } from './team.js';

/** After this long without a job, a worker lets go of the heap and returns to its event loop. */
const IDLE_MS = 200;

function awaitTask(board: TaskBoard): boolean {
  for (const start = performance.now(); !board.poll(false);) {
    if (performance.now() - start < SPIN_MS) continue;
    if (!board.isOpen) return !board.hasFailed && board.sleep(IDLE_MS);
    board.nap();
  }
  return true;
}

function serve({ module, memory, heap, scratch, thread, board: buffer }: Invitation): void {
  const board = new TaskBoard(buffer);
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
  kernels.setScratch(scratch);
  const seat = { thread, kernels };
  while (board.visit(heap, seat) && awaitTask(board));
  board.detach(thread, heap);
  try {
    // The garbage collector does not count the shared memory that the worker holds, but it counts this.
    Object.assign(globalThis, { ballast: new ArrayBuffer(Math.min(memory.buffer.byteLength, 2 ** 30)) });
  } catch {
    // Without it, the memory is only freed later.
  }
}

if (typeof require === 'function') {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Node evaluates the text as CommonJS.
  const { parentPort } = require('node:worker_threads') as typeof import('node:worker_threads');
  parentPort!.on('message', serve).postMessage('ready');
} else {
  onmessage = (event): void => serve(event.data as Invitation);
  postMessage('ready');
}

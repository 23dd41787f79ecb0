import { RANGE_KERNELS, REAL, STATE, WORD } from './control-block.js';

/** A worker polls for this long after a job, since the next usually follows within microseconds. */
const SPIN_MS = 0.3;
/** After this long without a job it lets go of the heap and returns to its event loop. */
const IDLE_MS = 200;

/**
 * The whole program of a worker, for Node and browsers alike. It is text, so that no bundler needs a setting for it
 * and none can rewrite it. The ballast makes the garbage collector count the shared memory that the worker holds.
 */
export const WORKER_SOURCE = `
const KERNELS = ${JSON.stringify(RANGE_KERNELS)};
const node = typeof require === 'function' ? require('node:worker_threads').parentPort : null;

function serve({ module, memory, heap, scratch, thread, words, reals }) {
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
  kernels.setScratch(scratch);
  for (let seen = -1; ; ) {
    for (const until = performance.now() + ${SPIN_MS}; Atomics.load(words, ${WORD.generation}) === seen && performance.now() < until; );
    if (Atomics.load(words, ${WORD.generation}) === seen) {
      Atomics.add(words, ${WORD.sleepers}, 1);
      const woken = Atomics.wait(words, ${WORD.generation}, seen, ${IDLE_MS}) !== 'timed-out';
      Atomics.sub(words, ${WORD.sleepers}, 1);
      if (!woken) break;
    }
    seen = Atomics.load(words, ${WORD.generation});
    if (Atomics.load(words, ${WORD.heap}) !== heap) break;
    const state = ${WORD.state} + thread;
    if (Atomics.compareExchange(words, state, ${STATE.open}, ${STATE.taken}) !== ${STATE.open}) continue;
    // The job may have changed since it was looked at, and is settled only now.
    if (Atomics.load(words, ${WORD.heap}) !== heap) {
      Atomics.store(words, state, ${STATE.open});
      break;
    }
    let outcome = ${STATE.done};
    try {
      const given = reals.subarray(${REAL.arguments}, ${REAL.arguments} + words[${WORD.argumentCount}]);
      const kernel = kernels[KERNELS[words[${WORD.kernel}]]];
      reals[${REAL.results} + thread] = kernel(reals[${REAL.ends} + thread - 1], reals[${REAL.ends} + thread], ...given, thread) ?? 0;
    } catch {
      outcome = ${STATE.failed};
    }
    Atomics.store(words, state, outcome);
  }
  Atomics.compareExchange(words, ${WORD.attached} + thread, heap, 0);
  try {
    globalThis.ballast = new ArrayBuffer(Math.min(memory.buffer.byteLength, 2 ** 30));
  } catch {}
}

if (node) node.on('message', serve);
else onmessage = (event) => serve(event.data);
(node ?? self).postMessage('ready');
`;

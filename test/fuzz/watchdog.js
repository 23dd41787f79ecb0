// Runs in a thread of its own, so that it can end a case that never gives the main thread back.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const MAX_SECONDS = 10;
const MAX_BYTES = 2 ** 30;

const { currentCase, path } = workerData;
let [watched, since] = [NaN, 0];

setInterval(() => {
  const number = Atomics.load(currentCase, 0);
  if (number !== watched) [watched, since] = [number, performance.now()];
  const hangs = performance.now() - since > 1000 * MAX_SECONDS;
  if (!hangs && process.memoryUsage.rss() < MAX_BYTES) return;
  writeSync(2, `Case ${number} ${hangs ? 'hangs' : 'fills the memory'}. Its input is ${path}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 50);

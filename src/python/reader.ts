// The thread that reads requests. Being always free, it notices a cancellation or Python's end even during a solve.
import { parentPort, workerData } from 'node:worker_threads';
import { endProcess } from './end.js';
import { readRequest } from './messages.js';

const lastCancelled = workerData as BigInt64Array;

try {
  for (;;) {
    const { request, buffers } = readRequest(0);
    if (request.call === 'cancel') Atomics.store(lastCancelled, 0, BigInt(request.id));
    else parentPort!.postMessage(request, buffers);
  }
} catch (error) {
  endProcess(error);
}

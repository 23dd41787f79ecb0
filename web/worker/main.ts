// The worker's entry. It keeps its last solution, for further slices and for the VTU file.
import { toVtu } from '../../src/output/index.js';
import type { Reply, Request } from '../model/messages.js';
import { sampleSlice } from './slice.js';
import { solveFile, type Solved } from './solve.js';

let last: Solved | undefined;

function send(reply: Reply): void {
  postMessage(reply);
}

function answer(request: Request): Reply {
  if (request.type === 'solve') {
    last = undefined;
    const outcome = solveFile(request.file, send);
    if (Array.isArray(outcome)) return { type: 'refused', mistakes: outcome };
    last = outcome;
    return { type: 'solved', result: outcome.result };
  }
  if (!last) throw new Error('nothing has been solved');
  if (request.type === 'vtu') return { type: 'vtu', bytes: toVtu(last.solution) };
  return { type: 'slice', slice: sampleSlice(last.mesh, last.solution, request.plane) };
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  try {
    send(answer(data));
  } catch (error) {
    send({ type: 'failed', message: error instanceof Error ? error.message : String(error) });
  }
});

// The worker's entry. It keeps its last solution, for further slices, the solver's internals and the VTU file.
import { toVtu } from '../../src/output/index.js';
import type { Reply, Request } from '../model/messages.js';
import { internalsOf } from './internals.js';
import { sampleSlice } from './slice.js';
import { solveText, type Solved } from './solve.js';

let last: Solved | undefined;

function send(reply: Reply): void {
  postMessage(reply);
}

const notify = (text: string): void => send({ type: 'progress', text });

function answer(request: Request): Reply {
  if (request.type === 'solve') {
    last = undefined;
    const outcome = solveText(request.file, notify);
    if ('mistakes' in outcome) return { type: 'refused', ...outcome };
    last = outcome;
    return { type: 'solved', result: outcome.result };
  }
  if (!last) throw new Error('nothing has been solved');
  if (request.type === 'vtu') return { type: 'vtu', bytes: toVtu(last.solution) };
  if (request.type === 'internals') return { type: 'internals', internals: internalsOf(last, notify) };
  return { type: 'slice', slice: sampleSlice(last.solution, request.plane) };
}

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  try {
    send(answer(data));
  } catch (error) {
    send({ type: 'failed', message: error instanceof Error ? error.message : String(error) });
  }
});

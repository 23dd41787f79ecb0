// The program that the Python package starts, once for each solver. Its argument is the number of threads.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { endProcess } from './end.js';
import { encodeReply, type Call } from './messages.js';
import { startSession, type Watcher } from './session.js';

process.on('uncaughtException', endProcess);

const lastCancelled = new BigInt64Array(new SharedArrayBuffer(8));
const reader = new Worker(join(__dirname, 'python-reader.cjs'), {
  workerData: lastCancelled,
  execArgv: [],
  resourceLimits: { codeRangeSizeMb: 16 },
});

// The core is loaded only now, so that the reader starts meanwhile.
const session = import('../index.js').then((core) => startSession(core, Number(process.argv[2])));
// A failure is the answer to the first call.
session.catch(() => undefined);

function send(reply: object): void {
  for (const bytes of encodeReply(reply)) process.stdout.write(bytes);
}

const watcherOf =
  (id: number): Watcher =>
  (progress) => {
    if (Atomics.load(lastCancelled, 0) >= id) throw new Error('cancelled');
    if (progress) send({ id, progress });
  };

async function answer({ id, ...call }: Call & { id: number }): Promise<void> {
  try {
    send({ id, result: (await session)(call, watcherOf(id)) });
  } catch (error) {
    // Ours have more to them: `argument`, or `solution` and `report`.
    const { name, message, stack } = error as Error;
    send({ id, error: { ...(error as Error), name, message, stack } });
  }
}

reader.on('message', (request: Call & { id: number }) => void answer(request));

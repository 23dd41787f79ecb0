import { writeSync } from 'node:fs';

/** How Python's end of a pipe is found to be gone. */
const PIPE_CLOSED = ['EOF', 'EPIPE'];

/** Ends the process from any thread. `process.exit` would wait for the others, which may be reading or solving. */
export function endProcess(cause: unknown): void {
  try {
    if (!PIPE_CLOSED.includes((cause as NodeJS.ErrnoException).code ?? ''))
      writeSync(2, `ldg-multigrid: ${String(cause)}\n`);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

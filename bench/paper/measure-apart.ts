import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Cell } from './experiment.js';
import type { Result } from './results.js';

const CHILD = fileURLToPath(new URL('measure-child.ts', import.meta.url));

/** Measures a cell in a new process, whose memory is freed at once and whose death does not end the run. */
export function measureApart({ key }: Cell, status: string): Result {
  const loader = import.meta.resolve('tsx');
  const child = spawnSync(process.execPath, ['--import', loader, CHILD, key, status], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  if (child.error) throw child.error;
  if (child.status === 0) return JSON.parse(child.stdout) as Result;
  // The system kills a process that exhausts its memory, and V8 aborts one that exhausts its own heap.
  if (child.signal === 'SIGKILL' || child.signal === 'SIGABRT')
    return { leftOut: `its process ended on ${child.signal}, as when memory runs out` };
  throw new Error(`Measuring ${key} ended with ${child.signal ?? `status ${child.status}`}`);
}

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { BoxSize } from '../cases.js';

const PROBE = fileURLToPath(new URL('memory-probe.ts', import.meta.url));

/** Bytes by which one solve raises the peak resident set. A peak never falls, so this takes a new process. */
export function measurePeakGrowth(size: BoxSize): number {
  // execArgv carries the TypeScript loader over to the child.
  const output = execFileSync(process.execPath, [...process.execArgv, PROBE, JSON.stringify(size)], {
    encoding: 'utf8',
  });
  return Number(output);
}

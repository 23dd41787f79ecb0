// Node reserves 10 GiB of addresses for each WebAssembly memory, however small, unless it is started with a flag.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { EXIT_STATUS } from './failure.js';

const FLAG = '--disable-wasm-trap-handler';
/** Room for the memories of a solver and of its solution's gradient, and for Node itself. */
const AMPLE_BYTES = 32 * 2 ** 30;
const PASSED_ON: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
/** How Node ends when it finds no memory for itself. */
const OUT_OF_MEMORY: readonly NodeJS.Signals[] = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

/** Whether `ulimit -v` is too low for this process, and the flag would help. */
export function needsRestart(): boolean {
  if (!existsSync('/proc/self/limits') || process.execArgv.includes(FLAG)) return false;
  const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1];
  return Number(limit) < AMPLE_BYTES && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** All that are open, under the same numbers, since an argument such as `<(zcat b.gz)` names one. */
function descriptorsToPassOn(): (number | 'ignore')[] {
  const open = readdirSync('/proc/self/fd')
    .filter((name) => existsSync(`/proc/self/fd/${name}`))
    .map(Number);
  return Array.from({ length: Math.max(...open) + 1 }, (_, at) => (open.includes(at) ? at : 'ignore'));
}

/** Runs the command again in a Node that has the flag, and ends as that does. */
export async function restartWithFlag(): Promise<number> {
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of PASSED_ON) process.on(signal, passOn);
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    // By default glibc reserves 64 MiB for each of Node's threads.
    env: { MALLOC_ARENA_MAX: '1', ...process.env },
    stdio: descriptorsToPassOn(),
  });
  const [status, ending] = (await once(child, 'exit')) as [number, NodeJS.Signals | null];
  for (const signal of PASSED_ON) process.off(signal, passOn);
  if (!ending) return status;
  if (OUT_OF_MEMORY.includes(ending)) {
    console.error(`error: Node ended with ${ending}, most likely for want of memory; raise ulimit -v`);
    return EXIT_STATUS.badInput;
  }
  process.kill(process.pid, ending);
  return 128 + constants.signals[ending];
}

import { Option } from 'commander';
import { InputError, startThreads } from '../index.js';
import { FileError } from '../io/file-error.js';
import { warn } from './console.js';
import { toCount } from './flags.js';
import { causeOf } from './failure.js';

export function threadsOption(): Option {
  return new Option('--threads <n>', 'threads to solve on (default: 1)').argParser(toCount);
}

/** Starts the threads that --threads asks for. Idle workers do not keep Node alive, so nothing stops them. */
export async function useThreads(count: number = 1): Promise<void> {
  if (count === 1) return;
  try {
    const { threads, reason } = await startThreads(count);
    if (reason) warn(`using ${threads} of ${count} threads: ${reason}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new FileError('--threads', [{ message: causeOf(error) }]);
  }
}

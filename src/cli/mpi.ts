// The flag --mpi. Without it, nothing of MPI is loaded.
import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Option } from 'commander';
import { InputError } from '../index.js';
import { nameOf } from '../io/byte-source.js';
import { countOf, onEveryRank } from '../io/every-rank.js';
import { FileError } from '../io/file-error.js';
import type { Job } from '../mpi/index.js';
import { findLauncher } from '../mpi/launcher.js';
import type { Ranks } from '../output/view.js';
import { isSilent, silence, warn } from './console.js';
import { causeOf } from './failure.js';

/** Time for one rank to fail, and for mpirun then to kill the others. */
const HEAD_START_MILLISECONDS = 5000;

let job: Job | undefined;

export function mpiOption(): Option {
  return new Option('--mpi', 'share the problem among the ranks that mpirun or srun started');
}

async function join(): Promise<Ranks> {
  try {
    const { startMpi } = await import('../mpi/index.js');
    ({ job } = await startMpi());
    if (job.ranks.rank > 0) silence();
    return job.ranks;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The ranks cannot reach each other. What is missing is mostly so on a whole machine, so the first on each speaks first.
    const launcher = findLauncher();
    if (launcher?.localRank) {
      // It would let them all live, and speak.
      if (launcher.name === 'srun') silence();
      await sleep(HEAD_START_MILLISECONDS);
    }
    throw new FileError('--mpi', [{ message: causeOf(error) }]);
  }
}

/** Before the arguments are parsed, so that a mistake in them is reported once too. */
export async function joinEarly(args: readonly string[]): Promise<void> {
  if (args.includes('--mpi') && (findLauncher()?.size ?? 1) > 1) await join();
}

/** The ranks that --mpi asks for. */
export async function useMpi(isWanted?: boolean): Promise<Ranks | undefined> {
  if (isWanted) return join();
  const launcher = findLauncher();
  if (launcher && launcher.size > 1 && launcher.rank === 0)
    warn(
      `${launcher.name} started ${launcher.size} processes, and each solves alone; add --mpi to share one problem`,
    );
  return undefined;
}

/** Prints why the command fails: under MPI as the job ends, and for one rank only. */
export function printFailure(message: string): void {
  if (job) job.explainFailure(message);
  else if (!isSilent()) console.error(message);
}

async function checkSharedInput(path: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  // The reader explains a missing file, or a directory.
  if (path !== '-' && (!found || found.isFile() || found.isDirectory())) return;
  throw new FileError(nameOf(path), [
    { message: 'every rank reads the input, but standard input or a pipe reaches only one; name a file' },
  ]);
}

/** Has every rank `read` the files at `paths`. If one cannot, all fail. */
export function readOnEveryRank<Result>(
  ranks: Ranks | undefined,
  paths: readonly string[],
  read: () => Promise<Result>,
): Promise<Result> {
  return onEveryRank(ranks, 'reading the input', async () => {
    if (countOf(ranks) > 1) for (const path of paths) await checkSharedInput(path);
    return read();
  });
}

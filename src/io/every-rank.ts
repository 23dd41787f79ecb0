// Files under MPI: what fails on one rank must fail on all, or the others would wait for it.
import type { Ranks } from '../output/view.js';
import { FileError } from './file-error.js';

export const isFirst = (ranks?: Ranks): boolean => !ranks?.rank;
export const countOf = (ranks?: Ranks): number => ranks?.size ?? 1;

/**
 * Runs `step`, which must not be collective, and waits until every rank has. If it throws on one, it throws on all.
 * @param call Names the step, alike on all ranks.
 */
export async function onEveryRank<Result>(
  ranks: Ranks | undefined,
  call: string,
  step: () => Promise<Result>,
): Promise<Result> {
  if (!ranks || ranks.size === 1) return step();
  const [outcome] = await Promise.allSettled([step()]);
  return ranks.together(call, () => {
    const error: unknown = outcome.status === 'rejected' ? outcome.reason : undefined;
    // `together` passes any other error on, but does not know this class.
    if (outcome.status === 'rejected' && !(error instanceof FileError)) throw error;
    const all = ranks.gather(error instanceof FileError && { file: error.file, mistakes: error.mistakes });
    const rank = all.findIndex(Boolean);
    const failure = all[rank];
    if (!failure) return (outcome as PromiseFulfilledResult<Result>).value;
    const where = rank > 0 ? ` (on rank ${rank})` : '';
    throw new FileError(
      failure.file,
      failure.mistakes.map((mistake) => ({ ...mistake, message: mistake.message + where })),
    );
  });
}

/** As `onEveryRank`, for a step that only rank 0 takes. */
export function onFirstRank<Result>(
  ranks: Ranks | undefined,
  call: string,
  step: () => Promise<Result>,
): Promise<Result | undefined> {
  return onEveryRank(ranks, call, async () => (isFirst(ranks) ? step() : undefined));
}

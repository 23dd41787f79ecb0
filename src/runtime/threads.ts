import { checkInteger } from '../validation/checks.js';
import { usableCores } from './host.js';
import { MAX_THREADS } from './task-board.js';
import { Team } from './team.js';
import { startWorker, whyNoThreads } from './workers.js';

export interface Threads {
  /** The calling thread included. */
  threads: number;
  /** Why there is only one, if more were asked for. */
  reason?: string;
}

let team: Team | undefined;
let reason: string | undefined;
/** Tells a start that is under way that a later call has overruled it. */
let calls = 0;

/** The threads for a new solver. */
export function currentThreads(): { team?: Team; reason?: string } {
  return { team: team?.state === 'stopped' ? undefined : team, reason };
}

/** Ends the workers. Solvers that used them go on with the calling thread, and give the same results. */
export function stopThreads(): void {
  calls++;
  team?.stop();
  team = reason = undefined;
}

/**
 * Starts workers for the solvers that are created from now on: `count` threads in all, by default one per usable core.
 * A larger count is accepted and reported, but no more threads run than there are usable cores.
 */
export async function startThreads(count?: number): Promise<Threads> {
  if (count !== undefined) checkInteger('count', count, 1, MAX_THREADS);
  stopThreads();
  const call = calls;
  // Where Node's modules cannot be loaded, the start of a worker fails too, and gives the reason.
  const cores = await usableCores().catch(() => count ?? 1);
  const wanted = count ?? Math.min(MAX_THREADS, cores);
  let started: Team | undefined;
  const onDeath = (): void => {
    if (started?.state === 'running') started.state = 'lost';
  };
  let obstacle = wanted > 1 ? whyNoThreads() : undefined;
  if (wanted > 1 && !obstacle) {
    const results = await Promise.allSettled(
      Array.from({ length: Math.min(wanted, cores) - 1 }, () => startWorker(onDeath)),
    );
    started = new Team(
      results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : [])),
      wanted,
    );
    obstacle = (results.find((result) => result.status === 'rejected')?.reason as Error | undefined)?.message;
  }
  if (obstacle !== undefined || call !== calls) started?.stop();
  if (call !== calls)
    return { threads: 1, reason: 'a later call of startThreads or stopThreads overruled this one' };
  [team, reason] = [started, obstacle];
  return obstacle === undefined ? { threads: wanted } : { threads: 1, reason: obstacle };
}

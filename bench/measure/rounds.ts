import type { Settings } from '../settings.js';

const SLOW_ROUND_SECONDS = 1;

/** Takes one sample of everything per round, so that a drift in the machine's speed hits all alike. */
export async function inRounds({ samples, smoke }: Settings, round: () => unknown): Promise<void> {
  const start = performance.now();
  await round();
  const slow = performance.now() - start > 1000 * SLOW_ROUND_SECONDS;
  const rounds = samples ?? (smoke ? 1 : slow ? 3 : 5);
  for (let done = 1; done < rounds; done++) await round();
}

import type { BoxSize } from '../cases.js';
import { isAvailable, type SolveResult } from '../peers/peer.js';
import { step59 } from '../peers/step59/index.js';
import type { Settings } from '../settings.js';
import type { Row } from '../suites/suite.js';
import { errorLimit } from '../workloads/box.js';
import { checkBelow, poissonWorkload, type PoissonCase } from '../workloads/workload.js';
import { cycleOf } from './cycle.js';
import { inRounds } from './rounds.js';
import { Sampler } from './sampler.js';
import { median, timeRepeated } from './time.js';

/** Our whole solve, in turns with one cycle and with step-59 on the box `peerSize`. */
export async function measurePoisson(
  given: PoissonCase,
  settings: Settings,
  peerSize?: BoxSize,
): Promise<Row[]> {
  const sampler = new Sampler(poissonWorkload(given));
  const cycle = await cycleOf(given);
  // A smoke run must not wait minutes for a compiler.
  const withPeer = peerSize && settings.peers && !settings.smoke && isAvailable(step59);
  const cycles: number[] = [];
  const theirs: SolveResult[] = [];
  await inRounds(settings, async () => {
    await sampler.sample();
    if (cycle) cycles.push(timeRepeated(cycle));
    if (!withPeer) return;
    const result = step59.solve(peerSize);
    checkBelow(`The L2 error of ${step59.name}`, result.l2Error, errorLimit(peerSize));
    theirs.push(result);
  });
  const ours = sampler.summary();
  if (cycle)
    Object.assign(ours, { cycleSeconds: median(cycles), hierarchyCycles: ours.hierarchy / median(cycles) });
  if (!withPeer) return [ours];
  const samples = theirs.map((run) => run.seconds);
  const seconds = median(samples);
  const microseconds = (1e6 * seconds) / theirs[0].unknowns;
  return [
    { ...ours, speedUp: microseconds / ours.microseconds },
    { solver: step59.name, ...theirs[0], seconds, samples, microseconds },
  ];
}

import type { BoxSize } from '../cases.js';
import { isAvailable, type Peer, type SolveResult } from '../peers/peer.js';
import { step59 } from '../peers/dealii/index.js';
import type { Settings } from '../settings.js';
import type { Row } from '../suites/suite.js';
import { errorLimit } from '../workloads/box.js';
import { checkBelow, poissonWorkload, type Accuracy, type PoissonCase } from '../workloads/workload.js';
import { cycleOf } from './cycle.js';
import { inRounds } from './rounds.js';
import { Sampler } from './sampler.js';
import { median, timeRepeated } from './time.js';

/** A peer, the box that it solves on, and a check that throws unless the answers are right. */
export interface Rival {
  peer: Peer;
  size: BoxSize;
  check(theirs: SolveResult, ours: Accuracy): void;
}

export function step59On(size: BoxSize): Rival {
  return {
    peer: step59,
    size,
    check: ({ l2Error }) => checkBelow(`The L2 error of ${step59.name}`, l2Error!, errorLimit(size)),
  };
}

/** Our whole solve, in turns with one cycle and with the rival. */
export async function measurePoisson(given: PoissonCase, settings: Settings, rival?: Rival): Promise<Row[]> {
  const sampler = new Sampler(poissonWorkload(given));
  const cycle = await cycleOf(given);
  // A smoke run must not wait minutes for a compiler.
  const withPeer = rival && settings.peers && !settings.smoke && isAvailable(rival.peer);
  const cycles: number[] = [];
  const theirs: SolveResult[] = [];
  await inRounds(settings, async () => {
    await sampler.sample();
    if (cycle) cycles.push(timeRepeated(cycle));
    if (!withPeer) return;
    const result = rival.peer.solve(rival.size);
    rival.check(result, sampler.accuracy);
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
    { solver: rival.peer.name, ...theirs[0], seconds, samples, microseconds },
  ];
}

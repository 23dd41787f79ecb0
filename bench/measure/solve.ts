import type { BoxSize } from '../cases.js';
import type { Peer, SolveResult } from '../peers/peer.js';
import { checkError, exact, solveProblem } from '../problem.js';
import { measureTime, median, MIN_SAMPLES } from './time.js';

export const OUR_NAME = 'ldg-multigrid';

/** The median of our whole solves. The checked run also warms up the compiler. */
export function measureSolve(size: BoxSize): SolveResult {
  const solution = solveProblem(size);
  const l2Error = solution.l2Error(exact);
  checkError(OUR_NAME, size, l2Error);
  const { unknowns, iterations } = solution.report;
  return { unknowns, iterations, l2Error, seconds: measureTime(() => solveProblem(size)).seconds };
}

/** The median by the peer's own clock, which leaves out starting its process and measuring its error. */
export function measurePeer(peer: Peer, size: BoxSize): SolveResult {
  const runs = Array.from({ length: MIN_SAMPLES }, () => peer.solve(size));
  for (const { l2Error } of runs) checkError(peer.name, size, l2Error);
  return { ...runs[0], seconds: median(runs.map(({ seconds }) => seconds)) };
}

import { sizeName, SOLVE_CASES, type BoxSize } from '../cases.js';
import { measurePeer, measureSolve, OUR_NAME } from '../measure/solve.js';
import { PEERS } from '../peers/index.js';
import type { SolveResult } from '../peers/peer.js';
import { formatCount, formatMeasure } from '../table.js';
import type { Case, Suite } from './suite.js';

export const solveSuite: Suite = {
  name: 'solve',
  title: "Set-up plus solve of step-59's problem, on one thread (medians)",
  columns: ['case', 'solver', 'unknowns', 'iterations', 'L2 error', 'seconds', 'µs/unknown', 'ours/peer'],
  cases: (): Case[] => SOLVE_CASES.map((size) => ({ name: sizeName(size), run: () => compare(size) })),
};

function compare(size: BoxSize): string[][] {
  const ours = measureSolve(size);
  const rows = [[sizeName(size), OUR_NAME, ...formatResult(ours), '']];
  for (const peer of PEERS) {
    if (peer.isInstalled()) {
      const theirs = measurePeer(peer, size);
      rows.push(['', peer.name, ...formatResult(theirs), formatMeasure(ours.seconds / theirs.seconds)]);
    } else {
      console.error(
        `${peer.name} is not installed, so it is left out. Install it with:\n  ${peer.installCommand}`,
      );
    }
  }
  return rows;
}

function formatResult({ unknowns, iterations, l2Error, seconds }: SolveResult): string[] {
  return [
    formatCount(unknowns),
    formatCount(iterations),
    l2Error.toExponential(1),
    formatMeasure(seconds),
    formatMeasure((1e6 * seconds) / unknowns),
  ];
}

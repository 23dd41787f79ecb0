import { SCALING_CASES, sizeName, type BoxSize } from '../cases.js';
import { measureSolve } from '../measure/solve.js';
import { formatCount, formatMeasure } from '../table.js';
import type { Case, Suite } from './suite.js';

export const scalingSuite: Suite = {
  name: 'scaling',
  title: 'Time per unknown over a tenfold size (medians)',
  columns: ['case', 'unknowns', 'iterations', 'µs/unknown', 'growth'],
  cases: (): Case[] => SCALING_CASES.map((sizes) => ({ name: sizeName(sizes[1]), run: () => scale(sizes) })),
};

function scale(sizes: BoxSize[]): string[][] {
  const results = sizes.map(measureSolve);
  const costs = results.map(({ seconds, unknowns }) => (1e6 * seconds) / unknowns);
  return results.map(({ unknowns, iterations }, i) => [
    sizeName(sizes[i]),
    formatCount(unknowns),
    formatCount(iterations),
    formatMeasure(costs[i]),
    i === 0 ? '' : `${formatMeasure(costs[i] / costs[0])}×`,
  ]);
}

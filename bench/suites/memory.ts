import { sizeName, SOLVE_CASES, unknownsOf, type BoxSize } from '../cases.js';
import { measurePeakGrowth } from '../measure/memory.js';
import { formatCount, formatMeasure } from '../table.js';
import type { Case, Suite } from './suite.js';

export const memorySuite: Suite = {
  name: 'memory',
  title: 'Growth of the peak resident set during one solve',
  columns: ['case', 'unknowns', 'MB', 'bytes/unknown'],
  cases: (): Case[] => SOLVE_CASES.map((size) => ({ name: sizeName(size), run: () => [row(size)] })),
};

function row(size: BoxSize): string[] {
  const bytes = measurePeakGrowth(size);
  const unknowns = unknownsOf(size);
  return [sizeName(size), formatCount(unknowns), formatMeasure(bytes / 1e6), formatMeasure(bytes / unknowns)];
}

import { kernelCases } from '../kernels.js';
import { measureTime } from '../measure/time.js';
import { formatMeasure } from '../table.js';
import type { Case, Suite } from './suite.js';

export const kernelSuite: Suite = {
  name: 'kernel',
  title: 'Kernels (medians)',
  columns: ['kernel', 'ns', 'per', 'margin'],
  cases: (): Case[] =>
    kernelCases().map(({ name, unit, work, run }) => ({
      name,
      run(): string[][] {
        const { seconds, margin } = measureTime(run);
        return [[name, formatMeasure((1e9 * seconds) / work), unit, `±${margin.toFixed(1)}%`]];
      },
    })),
};

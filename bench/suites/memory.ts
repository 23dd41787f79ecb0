import { DIMENSIONS, sizeName, standardSize, type BoxSize } from '../cases.js';
import { measureMemory } from '../measure/memory.js';
import type { Settings } from '../settings.js';
import { boxCase } from '../workloads/box.js';
import { BYTES, OUTCOME, PEAK, SECONDS } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

const measure = async (size: BoxSize): Promise<Row[]> => [await measureMemory(boxCase, size)];

export const memorySuite: Suite = {
  name: 'memory',
  title: 'Growth of the peak resident set during one solve',
  columns: [...OUTCOME, SECONDS, PEAK, BYTES],
  metric: BYTES,
  cases(settings: Settings): Case[] {
    const sizes = DIMENSIONS.flatMap((dimension) =>
      [1, 3, 8].map((degree) => standardSize(dimension, degree, settings)),
    );
    const largest: BoxSize = { dimension: 3, degree: 3, cellsPerAxis: settings.smoke ? 12 : 96 };
    return [
      ...sizes.map((size) => ({ name: sizeName(size), run: () => measure(size) })),
      { name: `largest ${sizeName(largest)}`, run: () => measure(largest) },
    ];
  },
};

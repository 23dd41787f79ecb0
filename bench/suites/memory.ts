import { DIMENSIONS, sizeName, standardSize, type BoxSize } from '../cases.js';
import { peakBytes } from '../measure/memory.js';
import { timeOnce } from '../measure/time.js';
import type { Settings } from '../settings.js';
import { boxCase } from '../workloads/box.js';
import { poissonWorkload } from '../workloads/workload.js';
import { OUTCOME, PEAK, SECONDS } from './columns.js';
import type { Case, Column, Row, Suite } from './suite.js';

const BYTES: Column = { key: 'bytesPerUnknown', title: 'bytes/unknown' };

async function measure(size: BoxSize): Promise<Row[]> {
  // Compiling the kernels is a fixed cost, not one per unknown.
  poissonWorkload(boxCase({ ...size, cellsPerAxis: 4 }))();
  globalThis.gc?.();
  // Measured from the present size: the peak of start-up would hide the first megabytes.
  const before = process.memoryUsage.rss();
  const { seconds, result } = await timeOnce(poissonWorkload(boxCase(size)));
  const peak = peakBytes();
  const { unknowns, iterations, phases } = result.report;
  const bytesPerUnknown = (peak - before) / unknowns;
  return [
    {
      unknowns,
      iterations,
      ...result.check(),
      ...phases,
      seconds,
      peakMegabytes: peak / 1e6,
      bytesPerUnknown,
    },
  ];
}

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

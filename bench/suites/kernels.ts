import { DIMENSIONS } from '../cases.js';
import type { Kernel } from '../kernels/kernel.js';
import type { Settings } from '../settings.js';
import { percent } from './columns.js';
import type { Case, Column, Row, Suite } from './suite.js';

const NANOSECONDS: Column = { key: 'nanoseconds', title: 'ns' };

// Kernels are not exported by the package. Their sources load on demand, to stay out of other cases' memory.
function cases(settings: Settings): Case[] {
  const of = (name: string, make: () => Promise<Kernel>): Case => ({
    name,
    run: async (): Promise<Row[]> =>
      (await import('../kernels/measure.js')).measureKernel(await make(), settings),
  });
  const dense = (): Promise<typeof import('../kernels/dense.js')> => import('../kernels/dense.js');
  return [
    ...[16, 64].flatMap((n) => [
      of(`SpMM ${n}x${n}`, async () => (await dense()).productKernel(n)),
      of(`inverse ${n}x${n}`, async () => (await dense()).inverseKernel(n)),
    ]),
    ...[10, 16, 27, 64].map((n) =>
      of(`dense sweep ${n}x${n}`, async () => (await dense()).sweepKernel(n, settings)),
    ),
    ...(['sweep', 'product', 'restriction', 'interpolation'] as const).flatMap((name) =>
      DIMENSIONS.map((dimension) =>
        of(`tensor ${name} ${dimension}D p=3`, async () =>
          (await import('../kernels/tensor.js')).tensorKernel(name, dimension, settings),
        ),
      ),
    ),
  ];
}

export const kernelSuite: Suite = {
  name: 'kernels',
  title: "Kernels against this machine's limits and plain JavaScript",
  columns: [
    NANOSECONDS,
    { key: 'unit', title: 'per' },
    { key: 'gigabytes', title: 'GB/s' },
    { key: 'bandwidth', title: 'read GB/s' },
    { key: 'bandwidthShare', title: 'share', format: percent },
    { key: 'gigaflops', title: 'GFLOP/s' },
    { key: 'peak', title: 'peak GFLOP/s' },
    { key: 'peakShare', title: 'share', format: percent },
    { key: 'speedUp', title: 'over plain JS' },
  ],
  metric: NANOSECONDS,
  cases,
};

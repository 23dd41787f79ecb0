import { inRounds } from '../measure/rounds.js';
import { median, timeRepeated } from '../measure/time.js';
import type { Settings } from '../settings.js';
import type { Row } from '../suites/suite.js';
import { streamBytes, type Kernel } from './kernel.js';
import { bandwidthMeter, peakMeter } from './limits.js';

/** The machine's limits are measured again beside each kernel, since they drift too. */
export async function measureKernel(kernel: Kernel, settings: Settings): Promise<Row[]> {
  const meters = [
    (): number => timeRepeated(kernel.run),
    bandwidthMeter(streamBytes(settings)),
    await peakMeter(kernel.precision),
    (): number => timeRepeated(kernel.plain),
  ];
  for (const warmUp of meters) warmUp();
  const samples = meters.map((): number[] => []);
  await inRounds({ ...settings, samples: settings.samples ?? (settings.smoke ? 1 : 3) }, () => {
    for (const [index, meter] of meters.entries()) samples[index].push(meter());
  });
  const [seconds, bandwidth, peak, plain] = samples.map(median);
  return [
    {
      nanoseconds: (1e9 * seconds) / kernel.count,
      unit: kernel.unit,
      samples: samples[0],
      gigabytes: kernel.bytes / seconds / 1e9,
      bandwidth: bandwidth / 1e9,
      bandwidthShare: kernel.bytes / seconds / bandwidth,
      gigaflops: kernel.flops / seconds / 1e9,
      peak: peak / 1e9,
      peakShare: kernel.flops / seconds / peak,
      speedUp: plain / seconds,
    },
  ];
}

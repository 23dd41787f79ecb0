import Benchmark from 'benchmark';

export const MIN_SAMPLES = 5;

export interface Timing {
  /** The median time of one call. */
  seconds: number;
  /** Relative margin of error of the mean, in per cent. */
  margin: number;
}

export function measureTime(run: () => unknown): Timing {
  const benchmark = new Benchmark({ fn: (): void => void run(), minSamples: MIN_SAMPLES, maxTime: 1 });
  benchmark.run();
  // Benchmark.js keeps an exception to itself.
  if (benchmark.error) throw benchmark.error;
  return { seconds: median(benchmark.stats.sample), margin: benchmark.stats.rme };
}

export function median(samples: number[]): number {
  const sorted = [...samples].sort((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

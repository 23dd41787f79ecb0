import Benchmark from 'benchmark';

/** With no time to spare, Benchmark.js stops at `minSamples`. */
const ONE_SAMPLE = { minSamples: 1, maxTime: -1 };

/** The seconds per call of something short, which is repeated for 50 ms. */
export function timeRepeated(run: () => unknown): number {
  const benchmark = new Benchmark({ ...ONE_SAMPLE, fn: (): void => void run() });
  benchmark.run();
  // Benchmark.js keeps an exception to itself.
  if (benchmark.error) throw benchmark.error;
  return benchmark.stats.sample[0];
}

/** Times exactly one call. Only in deferred mode does Benchmark.js not precede each sample by a trial call. */
export function timeOnce<Result>(run: () => Result): Promise<{ seconds: number; result: Result }> {
  return new Promise((resolve, reject) => {
    let result: Result;
    const benchmark: Benchmark = new Benchmark({
      ...ONE_SAMPLE,
      minTime: 1e-9,
      defer: true,
      fn(deferred: Benchmark.Deferred): void {
        try {
          result = run();
        } catch (error) {
          reject(error);
        }
        deferred.resolve();
      },
      onComplete: (): void => resolve({ seconds: benchmark.stats.sample[0], result }),
    });
    benchmark.run();
  });
}

export function median(samples: number[]): number {
  const sorted = [...samples].sort((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

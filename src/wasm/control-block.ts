// The shared words through which the calling thread hands a job to its workers.

export const MAX_THREADS = 64;

/** Indices of 32-bit words. The per-thread ones are followed by one word for each thread. */
export const WORD = {
  /** Counts the jobs. */
  generation: 0,
  sleepers: 1,
  heap: 2,
  kernel: 3,
  argumentCount: 4,
  /** Per share: OPEN, TAKEN, DONE or FAILED. */
  state: 16,
  /** Per thread: the heap that it is serving or has been sent, or 0. */
  attached: 16 + MAX_THREADS,
} as const;
export const WORD_COUNT = 16 + 2 * MAX_THREADS;

/** Indices of doubles. */
export const REAL = { arguments: 0, ends: 16, results: 16 + MAX_THREADS } as const;
export const REAL_COUNT = 16 + 2 * MAX_THREADS;

export const STATE = { done: 0, open: 1, taken: 2, failed: 3 } as const;

/** The kernels that a job can name, by index. Their first two arguments are a range, and their last may be the share. */
export const RANGE_KERNELS = [
  'sumBlockProducts',
  'invertBlocks',
  'multiply',
  'relax',
  'relaxRuns',
  'clear',
  'dot32',
  'dot64',
  'combine32',
  'combine64',
  'descend',
  'narrow',
  'scatterSigns',
  'weightedSquares',
  'patternDot',
  'patternAdd',
] as const;

export type RangeKernel = (typeof RANGE_KERNELS)[number];

import type { Precision } from '../../src/runtime/vector.js';
import type { Settings } from '../settings.js';

export interface Kernel {
  /** One call handles `count` of `unit`. */
  unit: string;
  count: number;
  /** The least that one call must read and write. */
  bytes: number;
  /** Those of the textbook algorithm. */
  flops: number;
  precision: Precision;
  run(): void;
  /** The same operation on data of the same shape, in loops over typed arrays. */
  plain(): void;
}

/** A size several times that of a last-level cache. */
export function streamBytes({ smoke }: Settings): number {
  return smoke ? 1e6 : 256e6;
}

import { formatCount } from '../table.js';
import type { Column } from './suite.js';

const exponential = (value: number): string => value.toExponential(1);

export const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;

export const SOLVER: Column = { key: 'solver', title: 'solver' };
export const UNKNOWNS: Column = { key: 'unknowns', title: 'unknowns', format: formatCount };
export const DEGREE: Column = { key: 'degree', title: 'degree' };
export const SECONDS: Column = { key: 'seconds', title: 'seconds' };
export const PER_UNKNOWN: Column = { key: 'microseconds', title: 'µs/unknown' };
export const SPEED_UP: Column = { key: 'speedUp', title: 'speed-up' };
export const BYTES: Column = { key: 'bytesPerUnknown', title: 'bytes/unknown' };
export const PEAK: Column = { key: 'peakMegabytes', title: 'peak MB' };

export const OUTCOME: Column[] = [
  UNKNOWNS,
  { key: 'iterations', title: 'iterations', format: formatCount },
  { key: 'l2Error', title: 'L2 error', format: exponential },
  { key: 'residual', title: 'residual', format: exponential },
];

export const WHOLE_SOLVE: Column[] = [
  SOLVER,
  ...OUTCOME,
  ...['mesh', 'assembly', 'hierarchy', 'iteration'].map((key) => ({
    key,
    title: key,
    format: (seconds: number): string => seconds.toFixed(3),
  })),
  SECONDS,
  PER_UNKNOWN,
  SPEED_UP,
  { key: 'hierarchyCycles', title: 'hierarchy/cycle' },
  PEAK,
];

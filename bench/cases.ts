import type { Settings } from './settings.js';

export const DIMENSIONS = [2, 3] as const;
export type Dimension = (typeof DIMENSIONS)[number];

export const DEGREES = [1, 2, 3, 4, 5, 6, 7, 8];

export interface BoxSize {
  dimension: Dimension;
  degree: number;
  cellsPerAxis: number;
}

const LEAST_UNKNOWNS = 800_000;

/** The smallest mesh with enough unknowns that step-59 can make too: a power of two along each axis. */
export function standardSize(dimension: Dimension, degree: number, { smoke }: Settings): BoxSize {
  const size = { dimension, degree, cellsPerAxis: dimension === 2 ? 16 : 8 };
  while (!smoke && unknownsOf(size) < LEAST_UNKNOWNS) size.cellsPerAxis *= 2;
  return size;
}

export function sizeName({ dimension, degree, cellsPerAxis }: BoxSize): string {
  return `${dimension}D p=${degree} n=${cellsPerAxis}`;
}

export function unknownsOf({ dimension, degree, cellsPerAxis }: BoxSize): number {
  return ((degree + 1) * cellsPerAxis) ** dimension;
}

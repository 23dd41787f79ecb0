export interface BoxSize {
  dimension: 2 | 3;
  degree: number;
  cellsPerAxis: number;
}

/** The sizes at which whole solves are set against the peers. */
export const SOLVE_CASES: BoxSize[] = [
  { dimension: 3, degree: 3, cellsPerAxis: 32 },
  { dimension: 2, degree: 3, cellsPerAxis: 256 },
];

/** Pairs about a factor of ten apart in unknowns. */
export const SCALING_CASES: [small: BoxSize, large: BoxSize][] = [
  [
    { dimension: 3, degree: 3, cellsPerAxis: 22 },
    { dimension: 3, degree: 3, cellsPerAxis: 48 },
  ],
  [
    { dimension: 2, degree: 3, cellsPerAxis: 160 },
    { dimension: 2, degree: 3, cellsPerAxis: 512 },
  ],
];

export function sizeName({ dimension, degree, cellsPerAxis }: BoxSize): string {
  return `${dimension}D p=${degree} n=${cellsPerAxis}`;
}

export function unknownsOf({ dimension, degree, cellsPerAxis }: BoxSize): number {
  return ((degree + 1) * cellsPerAxis) ** dimension;
}

import type { Cell } from './experiment.js';

/** Set-up costs about as much as this many iterations, plus a fixed part. */
const SETUP_ITERATIONS = 5;
const FIXED_SECONDS = 0.02;

export function estimateUnknowns({ meshes, dimension, n, problem }: Cell): number {
  return meshes.elements(dimension, n) * (problem.degree + 1) ** dimension;
}

export function estimateSeconds(cell: Cell): number {
  const iterations = SETUP_ITERATIONS + Math.log(1e-10) / Math.log(cell.expectedRho);
  return FIXED_SECONDS + iterations * estimateUnknowns(cell) * cell.meshes.secondsPerUnknownIteration;
}

/** The cheapest cells first, as many as fit the budget. Going by estimates picks the same cells everywhere. */
export function schedule(cells: Cell[], budgetSeconds: number): Cell[] {
  let total = 0;
  return [...cells]
    .sort((a, b) => estimateSeconds(a) - estimateSeconds(b))
    .filter((cell) => (total += estimateSeconds(cell)) <= budgetSeconds);
}

import { expect } from 'vitest';
import type { Job } from '../support/mpi.js';

/** The start of a script, with `rank`, `size`, and `solve(source)`. */
export const START = `
  import { createMesh, solvePoisson } from 'ldg-multigrid';
  import { writeSolution } from 'ldg-multigrid/io';
  import { startMpi } from 'ldg-multigrid/mpi';
  const { rank, size } = await startMpi();
  const solve = (source = 1, cells = [8, 8]) => solvePoisson(createMesh({ cells }), { degree: 2, source });
`;

export const occurrences = (text: string, part: string): number => text.split(part).length - 1;

/** "Within seconds", on a machine whose cores are busy with other tests. */
export const SOON = { timeoutSeconds: 30 };

export function expectOneFailure({ status, stderr }: Job, expected: number, message: string): void {
  expect(occurrences(stderr, message), stderr).toBe(1);
  expect(status, stderr).toBe(expected);
}

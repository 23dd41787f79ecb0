// Small cut meshes, built in batches as large ones are. That takes the sources, in place of the package.
import { createMesh, solvePoisson } from 'ldg-multigrid';
import { MemoryPlan } from '../../../src/solvers/poisson/memory.js';
import { BATCHED_PROBLEMS, data, OPTIONS } from '../../support/batched-problems.js';
import { numbersOf } from './problems.js';

Object.defineProperty(MemoryPlan.prototype, 'isBatched', { get: () => true });

export const BATCHED = Object.fromEntries(
  BATCHED_PROBLEMS.map(([name, mesh, problem]) => [
    name,
    () => {
      const u = solvePoisson(createMesh(mesh), { source: data, ...problem }, OPTIONS);
      return { report: u.report, numbers: numbersOf(u) };
    },
  ]),
);

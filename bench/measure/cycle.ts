import type { PoissonCase } from '../workloads/workload.js';

/** One cycle as the iteration applies it. The package does not export it, so this loads the sources. */
export async function cycleOf({
  mesh,
  problem,
  solver = {},
}: PoissonCase): Promise<(() => void) | undefined> {
  const { createMesh } = await import('../../src/mesh/mesh.js');
  const { PoissonSetup } = await import('../../src/solvers/poisson/setup.js');
  const { r, preconditioner, method } = new PoissonSetup(createMesh(mesh), problem, solver).solver.iteration;
  if (method === 'cg') return undefined;
  const { doubles } = r;
  for (let i = 0; i < doubles.length; i++) doubles[i] = Math.sin(i);
  const norm = r.norm();
  return (): void => void preconditioner.apply(r, norm);
}

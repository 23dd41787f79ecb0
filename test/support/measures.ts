import { createMesh, solvePoisson } from '../../src/index.js';

/** With σ = f = 1 and no flux u is 1, so its integral is the volume. */
export function unitSolution(mesh, degree = 1) {
  const problem = { degree, reaction: 1, source: 1, boundary: { neumann: 0 } };
  return solvePoisson(createMesh(mesh), problem, { tolerance: 1e-13 });
}

export const linear = (x, y, z) => 1 + x - 2 * y + 0.5 * z;

/** The L2 error in a linear solution. */
export function linearError(mesh, degree = 1) {
  const problem = { degree, boundary: { dirichlet: linear } };
  return solvePoisson(createMesh(mesh), problem, { tolerance: 1e-12 }).l2Error(linear);
}

/** n³ cells on [−1, 1]³. */
export const aroundOrigin = (n) => ({ cells: [n, n, n], lower: [-1, -1, -1], upper: [1, 1, 1] });

/** The volume that balls of radii R and r share, if their centres are d apart. */
export const lensVolume = (R, r, d) =>
  (Math.PI * (R + r - d) ** 2 * (d * d + 2 * d * (r + R) - 3 * (R - r) ** 2)) / (12 * d);

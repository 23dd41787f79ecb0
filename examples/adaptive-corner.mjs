// u = √r sin(θ/2) is harmonic, but its gradient is infinite at the corner (0, 0).
// Small cells there gain far more than small cells everywhere.
import { createMesh, solvePoisson } from 'ldg-multigrid';

const exact = (x, y) => Math.sqrt(Math.hypot(x, y)) * Math.sin(Math.atan2(y, x) / 2);

const meshes = {
  uniform: createMesh({ cells: [32, 32] }),
  // Cells are halved until they are no larger than `size` at their centre.
  adaptive: createMesh({ cells: [4, 4], size: (x, y) => Math.max(1e-4, Math.hypot(x, y) / 3) }),
};

for (const [name, mesh] of Object.entries(meshes)) {
  const u = solvePoisson(mesh, { degree: 3, boundary: { dirichlet: exact } });
  console.log(`${name} unknowns: ${u.report.unknowns}`);
  console.log(`${name} iterations: ${u.report.iterations}`);
  console.log(`${name} L2 error: ${u.l2Error(exact).toExponential(2)}`);
}

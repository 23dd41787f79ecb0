// A disc that conducts 100 times better than its surroundings, in a uniform field along x.
import { createMesh, solvePoisson } from 'ldg-multigrid';

const radius = 0.45;
const [inner, outer] = [100, 1];

// The field is uniform in the disc, and gains a dipole outside it.
const dipole = (outer - inner) / (outer + inner);
const inside = (x) => (1 + dipole) * x;
const outside = (x, y) => x + (dipole * radius ** 2 * x) / (x * x + y * y);

const mesh = createMesh({
  cells: [32, 32],
  lower: [-1, -1],
  upper: [1, 1],
  // Phase 0 is where the function is negative, and phase 1 is the rest.
  interfaces: [(x, y) => Math.hypot(x, y) - radius],
});
const u = solvePoisson(mesh, { degree: 3, coefficient: [inner, outer], boundary: { dirichlet: outside } });

console.log(`field in the disc: ${u.gradientAt(0.1, 0.2)[0].toFixed(6)}`);
console.log(`exact field: ${(1 + dipole).toFixed(6)}`);
console.log(`L2 error: ${u.l2Error([inside, outside]).toExponential(2)}`);
console.log(`iterations: ${u.report.iterations}`);

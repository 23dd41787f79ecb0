// Torsion of a bar with an elliptical section: -Δu = 2 inside, u = 0 on the rim. The stiffness is 2 ∫ u.
import { createMesh, solvePoisson } from 'ldg-multigrid';

const [a, b] = [0.9, 0.6];

const mesh = createMesh({
  cells: [32, 32],
  lower: [-1, -1],
  upper: [1, 1],
  // The domain is where this function is negative. The grid need not fit it.
  domain: (x, y) => (x / a) ** 2 + (y / b) ** 2 - 1,
});
const u = solvePoisson(mesh, { degree: 3, source: 2, boundary: { dirichlet: 0 } });

console.log(`stiffness: ${(2 * u.integral()).toFixed(8)}`);
console.log(`exact stiffness: ${((Math.PI * (a * b) ** 3) / (a * a + b * b)).toFixed(8)}`);
console.log(`iterations: ${u.report.iterations}`);

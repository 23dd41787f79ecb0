// Laplace's equation in a cube: the top is held at a given temperature, the bottom is insulated, the sides are at 0.
import { createMesh, solvePoisson } from 'ldg-multigrid';

const k = Math.SQRT2 * Math.PI;
const top = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);
const exact = (x, y, z) => (top(x, y) * Math.cosh(k * z)) / Math.cosh(k);

const mesh = createMesh({ cells: [8, 8, 8] });
const u = solvePoisson(mesh, {
  degree: 3,
  boundary: { zMax: { dirichlet: top }, zMin: { neumann: 0 }, default: { dirichlet: 0 } },
});

console.log(`u at the centre: ${u.at(0.5, 0.5, 0.5).toFixed(5)}`);
console.log(`L2 error: ${u.l2Error(exact).toExponential(2)}`);
console.log(`unknowns: ${u.report.unknowns}`);
console.log(`iterations: ${u.report.iterations}`);

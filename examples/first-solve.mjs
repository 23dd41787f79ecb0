// -Δu = f on the unit square with u = 0 on its sides, checked against a known solution.
import { createMesh, solvePoisson } from 'ldg-multigrid';

const exact = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);

const mesh = createMesh({ cells: [32, 32] });
const u = solvePoisson(mesh, { degree: 3, source: (x, y) => 2 * Math.PI ** 2 * exact(x, y) });

console.log(`u at the centre: ${u.at(0.5, 0.5).toFixed(6)}`);
console.log(`L2 error: ${u.l2Error(exact).toExponential(2)}`);
console.log(`unknowns: ${u.report.unknowns}`);
console.log(`iterations: ${u.report.iterations}`);

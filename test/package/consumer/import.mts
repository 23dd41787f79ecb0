import { createMesh, solvePoisson, type Solution } from 'ldg-multigrid';

const mesh = createMesh({ cells: [16, 16], domain: (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.4 });
const u: Solution = solvePoisson(mesh, { degree: 3, source: 4 });
console.log(u.at(0.5, 0.5).toFixed(6));

// @ts-expect-error A problem needs a degree.
export const incomplete = () => solvePoisson(mesh, { source: 4 });

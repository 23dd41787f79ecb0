// In a .cts file, tsc reads the types for require() and compiles this import to it.
import { createMesh, solvePoisson, type Solution } from 'ldg-multigrid';

const u: Solution = solvePoisson(createMesh({ cells: [16, 16] }), { degree: 3, source: 1 });
console.log(u.at(0.5, 0.5).toFixed(4));

// @ts-expect-error Cells are counted per axis.
export const mistyped = () => createMesh({ cells: 16 });

export { InputError } from './errors.js';
export { createMesh, type Mesh, type MeshOptions } from './mesh/mesh.js';
export { createMatrixSolver, type MatrixResult, type MatrixSolver } from './solvers/matrix/solver.js';
export { solveAdaptive, type AdaptiveOptions } from './solvers/adaptive/solve-adaptive.js';
export { effectiveCoefficient, type EffectiveCoefficient } from './solvers/effective-coefficient.js';
export { assemble, type AssembledSystem } from './solvers/poisson/assemble.js';
export { measureConvergence, type Convergence } from './solvers/poisson/measure-convergence.js';
export {
  createPoissonSolver,
  solvePoisson,
  type PoissonSolver,
  type SolveData,
} from './solvers/poisson/solver.js';
/**
 * Solvers that are created between `startThreads` and `stopThreads` share their work among threads.
 * @example
 * await startThreads(2);
 * solvePoisson(createMesh({ cells: [64, 64] }), { degree: 3, source: 1 });
 * stopThreads();
 */
export { startThreads, stopThreads, type Threads } from './runtime/threads.js';
export { ConvergenceError, type Report, type Step } from './solvers/report.js';

export type { Boundary, BoundaryCondition, PointSource, Problem, Tensor } from './forms/problem.js';
export type { Extrema } from './answers/extrema.js';
export type { Integrand } from './answers/integrals.js';
export type { Part } from './answers/region.js';
export type { CsrMatrix } from './blocks/csr.js';
export type { SparseMatrix } from './solvers/matrix/sparse-input.js';
export type { MatrixSystem } from './solvers/matrix/system.js';
export type { MatrixOptions } from './solvers/options.js';
export type { SolverOptions } from './solvers/poisson/options.js';
export type { Solution } from './solvers/poisson/solution.js';
export type { FaceField, Field, PerPhase } from './validation/field.js';
export type { Image } from './validation/image.js';

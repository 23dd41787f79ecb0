import type { Field, MeshOptions, Problem, Report, SolverOptions } from '../../src/index.js';
import { library as usualLibrary } from '../library.js';

export interface Accuracy {
  l2Error?: number;
  residual?: number;
  centre?: number;
}

export interface Solved {
  report: Report;
  /** Throws if the answer is wrong. It is apart from the solve so that it is not timed. */
  check(): Accuracy;
}

/** All that a user waits for: mesh, set-up, right-hand side and iteration. */
export type Workload = () => Solved;

export interface PoissonCase {
  mesh: MeshOptions;
  problem: Problem;
  solver?: SolverOptions;
  exact?: Field | Field[];
  /** The largest L2 error that passes. */
  errorLimit?: number;
  /** Where to report u, if there is no exact solution. */
  centre?: [number, number, number];
}

export function checkBelow(quantity: string, value: number, limit: number): number {
  if (!(value <= limit)) throw new Error(`${quantity} is ${value}; the limit is ${limit}`);
  return value;
}

export function poissonWorkload(
  { mesh, problem, solver, exact, centre, errorLimit = Infinity }: PoissonCase,
  library = usualLibrary,
): Workload {
  return (): Solved => {
    const u = library.solvePoisson(library.createMesh(mesh), problem, solver);
    const check = (): Accuracy =>
      exact === undefined
        ? { residual: u.report.residual, centre: centre && u.at(...centre) }
        : { l2Error: checkBelow('The L2 error', u.l2Error(exact), errorLimit) };
    return { report: u.report, check };
  };
}

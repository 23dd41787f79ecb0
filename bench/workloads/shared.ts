// The problems that several ranks share.
import type { Report } from '../../src/index.js';
import { io, library } from '../library.js';
import { boxCase } from './box.js';
import { corner } from './media.js';
import { ballCase } from './shapes.js';
import { varyingCase } from './varying.js';
import { checkBelow, type PoissonCase } from './workload.js';

export interface SharedResult {
  report: Report;
  /** A number that every count of ranks must agree on. It throws if the solution is wrong. */
  answer(): number;
  levels?: string;
}

/** Reads any file, and returns the solve on a cube of `side` cells. */
type SharedProblem = (side: number, scan?: string) => Promise<() => SharedResult>;

function poisson(caseOf: (side: number) => PoissonCase): SharedProblem {
  return (side) => {
    const { mesh, problem, exact, errorLimit = Infinity } = caseOf(side);
    return Promise.resolve(() => {
      const solver = library.createPoissonSolver(library.createMesh(mesh), problem);
      const u = solver.solve();
      const answer = (): number => {
        if (exact !== undefined) checkBelow('The L2 error', u.l2Error(exact), errorLimit);
        return u.at(0.41, 0.52, 0.63);
      };
      return { report: u.report, answer, levels: solver.describe() };
    });
  };
}

const cube = (cellsPerAxis: number) => ({ dimension: 3, degree: 3, cellsPerAxis }) as const;

export const SHARED_PROBLEMS = {
  uniform: poisson((side) => boxCase(cube(side))),
  varying: poisson((side) => varyingCase(cube(side))),
  ball: poisson((side) => ballCase(side, { smoke: side < 16 })),
  async electrode(side: number, scan?: string): Promise<() => SharedResult> {
    const whole = await io.readImage(scan!);
    const image = whole.shape.every((count) => count === side) ? whole : corner(whole, side);
    return () => {
      const mesh = library.createMesh({ image, phases: [0] });
      const { value, volumeFraction, solution } = library.effectiveCoefficient(mesh, { degree: 1 }, 'z', {
        tolerance: 1e-8,
      });
      return { report: solution.report, answer: () => volumeFraction / value };
    };
  },
} satisfies Record<string, SharedProblem>;

export type SharedName = keyof typeof SHARED_PROBLEMS;

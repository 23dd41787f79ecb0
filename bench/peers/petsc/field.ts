import { median } from '../../measure/time.js';
import type { Row, Value } from '../../suites/suite.js';
import type { MatrixCase } from '../../workloads/matrices.js';
import { notes } from '../peer.js';
import { runPetsc, writeSystem, type PetscRun } from './index.js';

/** GAMG goes first because it is rarely very slow, and so sets a fair limit for the others. */
const METHODS = ['GAMG', 'BoomerAMG', 'CHOLMOD'];
const HOPELESS_FACTOR = 3;
const LEAST_LIMIT_SECONDS = 1;

interface Entrant {
  method: string;
  runs: PetscRun[];
  failed?: boolean;
}

const secondsOf = ({ runs }: Entrant): number => median(runs.map(({ seconds }) => seconds));
const wasStopped = ({ runs }: Entrant): boolean => runs[0].stopped === true;

/** PETSc's solvers on one matrix. Those far behind the best multigrid solver run only once. */
export class PetscField {
  readonly folder: string;
  private readonly unknowns: number;
  private readonly entrants: Entrant[] = METHODS.map((method) => ({ method, runs: [] }));

  constructor(
    given: MatrixCase,
    private readonly timeLimit: number,
  ) {
    this.folder = writeSystem(given);
    this.unknowns = given.rhs.length;
  }

  private bestMultigrid(): Entrant | undefined {
    return this.entrants
      .filter(({ method, runs, failed }) => method !== 'CHOLMOD' && runs.length > 0 && !failed)
      .sort((a, b) => secondsOf(a) - secondsOf(b))[0];
  }

  sample(): void {
    for (const entrant of this.entrants) {
      const best = this.bestMultigrid();
      const hopeless = best ? HOPELESS_FACTOR * secondsOf(best) : Infinity;
      const first = entrant.runs.length === 0;
      if (entrant.failed || (!first && (wasStopped(entrant) || secondsOf(entrant) > hopeless))) continue;
      const limit = Math.min(this.timeLimit, Math.max(hopeless, LEAST_LIMIT_SECONDS));
      // A solver that has finished once is left to finish again: 0 sets no limit.
      const run = runPetsc(this.folder, entrant.method, first ? limit : 0);
      if (typeof run === 'string') {
        entrant.failed = true;
        notes.push(`PETSc ${entrant.method} failed on ${this.unknowns} unknowns: ${run}`);
      } else entrant.runs.push(run);
    }
  }

  /** The time of the faster multigrid solver, as a multiple of `seconds`. */
  relativeTo(seconds: number): Value {
    const best = this.bestMultigrid();
    return best && scaled(best, 1 / seconds);
  }

  rows(): Row[] {
    const { unknowns } = this;
    return this.entrants.map((entrant): Row => {
      const solver = `PETSc ${entrant.method}`;
      if (entrant.failed) return { solver, unknowns, seconds: 'failed' };
      const { iterations, residual } = entrant.runs[0];
      const samples = entrant.runs.map(({ seconds }) => seconds);
      const [seconds, microseconds] = [scaled(entrant, 1), scaled(entrant, 1e6 / unknowns)];
      return { solver, unknowns, iterations, residual, seconds, samples, microseconds };
    });
  }
}

function scaled(entrant: Entrant, factor: number): Value {
  const value = factor * secondsOf(entrant);
  return wasStopped(entrant) ? { moreThan: value } : value;
}

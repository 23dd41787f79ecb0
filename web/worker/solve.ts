// Solves a problem file with each coarsening.
import { ConvergenceError, InputError, solvePoisson } from '../../src/index.js';
import type { Mesh, Solution } from '../../src/index.js';
import { problemFileSchema } from '../../src/io/problem-schema.js';
import { toFindings } from '../../src/io/schema-findings.js';
import type { Progress, Result, Run } from '../model/messages.js';
import { mistakeAt, type Coarsening, type Mistake } from '../model/problem-file.js';
import { createBoundedMesh } from './bounded-mesh.js';
import { levelsOf } from './levels.js';

export interface Solved {
  mesh: Mesh;
  solution: Solution;
  result: Result;
}

type Options = NonNullable<ReturnType<ReturnType<typeof problemFileSchema>['safeParse']>['data']>;
type Notify = (progress: Progress) => void;

function solveBoth(options: Options, notify: Notify): Solved {
  notify({ type: 'stage', text: 'Building the mesh…' });
  const mesh = createBoundedMesh(options.mesh, options.problem.degree);

  function run(coarsening: Coarsening): [Run, Solution] {
    notify({ type: 'stage', text: `Setting up ${coarsening} coarsening…` });
    try {
      const solution = solvePoisson(mesh, options.problem, {
        ...options.solver,
        coarsening,
        onIteration: (iteration, residual) => notify({ type: 'iteration', coarsening, iteration, residual }),
      });
      return [{ report: solution.report }, solution];
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      return [{ report: error.report, failure: error.message }, error.solution as Solution];
    }
  }

  const [flux, solution] = run('flux');
  const l2Error = options.exact === undefined ? undefined : solution.l2Error(options.exact);
  const [primal] = run('primal');
  return { mesh, solution, result: { runs: { flux, primal }, l2Error, ...levelsOf(mesh) } };
}

export function solveFile(file: string, notify: Notify): Solved | Mistake[] {
  // The schema itself, because `parseProblemFile` gives lines of a text that the user never sees.
  const parsed = problemFileSchema([]).safeParse(JSON.parse(file), { reportInput: true });
  if (!parsed.success) {
    return toFindings(parsed.error.issues).map(({ path, cause, at }) =>
      mistakeAt(path.join('.').replace(/\.(\d+)/g, '[$1]'), cause, at === 'key' ? undefined : at),
    );
  }
  try {
    return solveBoth(parsed.data, notify);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [mistakeAt(error.argument, error.message.slice(`${error.argument}: `.length))];
  }
}

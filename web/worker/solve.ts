import { ConvergenceError, InputError, type Solution } from '../../src/index.js';
import { FileError, type Mistake } from '../../src/io/file-error.js';
import { parseProblemFile, type ProblemFile } from '../../src/io/problem-file.js';
import { solveFile } from '../../src/io/solve-file.js';
import { dataOf } from '../../src/mesh/mesh.js';
import { sample } from '../../src/output/index.js';
import { withinLimits } from '../model/limits.js';
import type { Result } from '../model/messages.js';
import { surfaceOf } from './surface.js';

export interface Solved {
  file: ProblemFile;
  solution: Solution;
  result: Result;
}

const OUTERMOST = 0.002;

export type Notify = (text: string) => void;

/** A solve that falls short still has something to show. */
export function attempt(solve: () => Solution): { solution: Solution; failure?: string } {
  try {
    return { solution: solve() };
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    return { solution: error.solution as Solution, failure: error.message };
  }
}

/** The range of the colours. At a point source u is infinite, so there they leave out the outermost values. */
function rangeOf(solution: Solution, { problem }: ProblemFile): number[] {
  const samples = problem.pointSources?.length
    ? sample(solution, { resolution: solution.mesh.dimension === 2 ? 200 : 40 }).values
    : [];
  const sorted = Float64Array.from(samples).filter(Number.isFinite).sort();
  if (sorted.length > 0)
    return [OUTERMOST, 1 - OUTERMOST].map((share) => sorted[Math.floor(share * sorted.length)]);
  const { min, max } = solution.extrema();
  return [min.value, max.value];
}

function solveParsed(file: ProblemFile, notify: Notify): Solved {
  let heading = '';
  notify('Setting up…');
  const { solution, failure } = attempt(() =>
    solveFile(withinLimits(file), {
      onIteration: (iteration) => notify(`${heading}Iteration ${iteration}…`),
      onStep({ estimate, unknowns }) {
        heading = `Error ${estimate.toExponential(1)} with ${unknowns.toLocaleString('en')} unknowns. `;
        notify(`${heading}Refining…`);
      },
    }),
  );
  notify('Drawing…');
  const { mesh, report } = solution;
  const range = rangeOf(solution, file);
  // Only the best step of an adaptive run has a known error.
  const isTrusted = !failure || report.steps !== undefined;
  const result = {
    report,
    failure,
    results: isTrusted ? file.results(solution) : {},
    l2Error: isTrusted && file.exact !== undefined ? solution.l2Error(file.exact) : undefined,
    lower: mesh.lower,
    upper: mesh.upper,
    range,
    phases: mesh.phaseCount > 1 ? dataOf(mesh).cut?.phase : undefined,
    surface: mesh.dimension === 3 ? surfaceOf(solution, range) : undefined,
  };
  return { file, solution, result };
}

export function solveText(text: string, notify: Notify): Solved | { mistakes: readonly Mistake[] } {
  let file: ProblemFile | undefined;
  try {
    file = parseProblemFile(text, 'problem.json');
    return solveParsed(file, notify);
  } catch (error) {
    const located = file && error instanceof InputError ? file.locate(error) : error;
    if (!(located instanceof FileError)) throw error;
    return { mistakes: located.mistakes };
  }
}

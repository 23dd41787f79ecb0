// What a problem file asks for, done in the same way for the command and for the playground.
import {
  createMesh,
  solveAdaptive,
  solvePoisson,
  type AdaptiveOptions,
  type Mesh,
  type Solution,
} from '../index.js';
import type { ProblemFile } from './problem-file.js';

export interface Watchers extends Pick<AdaptiveOptions, 'onIteration' | 'onStep'> {
  /** Called with the first mesh, as early as can be. It may throw. */
  onMesh?: (mesh: Mesh) => void;
}

export function solveFile(file: ProblemFile, { onIteration, onStep, onMesh }: Watchers): Solution {
  const options = { ...file.solver, onIteration };
  const check = (mesh: Mesh): Mesh => {
    file.checkResults(mesh);
    onMesh?.(mesh);
    return mesh;
  };
  if (!file.adapt) return solvePoisson(check(createMesh(file.mesh, file.problem)), file.problem, options);
  return solveAdaptive(file.mesh, file.problem, {
    ...options,
    ...file.adapt,
    onStep(step, solution) {
      if (solution.report.steps!.length === 1) check(solution.mesh);
      onStep?.(step, solution);
    },
  });
}

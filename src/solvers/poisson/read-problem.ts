import { readEquation, type Equation } from '../../forms/equation.js';
import { readJumps, type Jumps } from '../../forms/face-load.js';
import { readPointSources, type PlacedSource } from '../../forms/point-sources.js';
import type { Problem } from '../../forms/problem.js';
import { withFacets, type MeshData } from '../../mesh/mesh.js';

/** All that is kept of the caller's `problem`: what decides the matrix, and the data that a solve may replace. */
export interface CheckedProblem {
  readonly equation: Equation;
  /** Checked as it is loaded, since it may be a field, a vector or a solution. */
  readonly source: NonNullable<Problem['source']>;
  readonly pointSources: readonly PlacedSource[];
  readonly jumps: Jumps;
}

export const hasJumps = (jump: Problem['jump']): boolean =>
  Object.values(jump ?? {}).some((field) => (field ?? 0) !== 0);

/** The mesh as a problem needs it. */
export function meshFor(data: MeshData, problem: Problem, needsFacets = hasJumps(problem?.jump)): MeshData {
  return needsFacets ? withFacets(data) : data;
}

export function readProblem(problem: Problem, mesh: MeshData): CheckedProblem {
  const equation = readEquation(problem, mesh);
  const { source = 0, pointSources = [], jump } = problem;
  return {
    equation,
    source,
    pointSources: readPointSources('problem.pointSources', pointSources, mesh, equation.conditions),
    jumps: readJumps('problem.jump', jump ?? {}, mesh.tree.grid),
  };
}

import { hasPathAcross } from '../answers/paths.js';
import { InputError } from '../errors.js';
import { FaceLoad } from '../forms/face-load.js';
import { elementMeans } from '../forms/material.js';
import type { Problem } from '../forms/problem.js';
import { dataOf, type Mesh } from '../mesh/mesh.js';
import { checkKeys, reject } from '../validation/checks.js';
import { wholeMesh } from './poisson/components.js';
import { loadFunction } from './poisson/function-data.js';
import type { SolverOptions } from './poisson/options.js';
import { hasJumps } from './poisson/read-problem.js';
import { addFaceLoad } from './poisson/right-hand-side.js';
import { PoissonSetup } from './poisson/setup.js';
import type { Solution } from './poisson/solution.js';
import { solveFor } from './poisson/solver.js';

export interface EffectiveCoefficient {
  /** The μ of a uniform material that would fill the box and pass the same flux. */
  readonly value: number;
  /** The share of the box that the domain fills. */
  readonly volumeFraction: number;
  /** It falls by 1 along the axis: from 1 to 0, or from one period to the next. */
  readonly solution: Solution;
}

/** A problem with no data of its own. */
export interface Medium extends Pick<Problem, 'degree' | 'coefficient' | 'scheme' | 'penalty'> {
  jump?: Pick<NonNullable<Problem['jump']>, 'resistance'>;
}

/** Rounding leaves this share of the straight profile's energy in that of the solution. Past the second share of that, it earns a warning. */
const [ROUNDING, NOTICEABLE] = [1e-14, 1e-5];

function integral({ discretisation: { domain } }: PoissonSetup, means?: Float64Array): number {
  let total = 0;
  for (let element = 0; element < domain.space.elements.count; element++)
    if (domain.space.owns(element)) total += (means?.[element] ?? 1) * domain.bases.volume(element);
  return domain.space.ranks.sum(total);
}

/** Writes the right-hand side for u − offset to the iteration's r, and returns the elements that its data are lifted into. */
function loadFaces({ discretisation, equation, problem, solver }: PoissonSetup, offset: number): Set<number> {
  const { r, p } = solver.iteration;
  const faces = new FaceLoad(
    discretisation.domain,
    discretisation.fluxes,
    equation.conditions,
    problem.jumps,
    offset,
  );
  r.clear();
  addFaceLoad(discretisation, faces, r, p);
  const entries = faces.data.lifted.flatMap((lifted) => [...lifted]);
  return new Set(entries.flatMap(([element, moments]) => (moments.some(Boolean) ? element : [])));
}

/**
 * By reciprocity, what leaves where u = 0 is b₀·u, with b₀ the right-hand side for 1 − u. Adding (1 − u)·(b − A u) leaves only the
 * square of the iteration's error. That fails if an element reaches both sides.
 */
function fluxBetweenSides(setup: PoissonSetup): number | undefined {
  const { x: u, r: b, p: rest, matrix } = setup.solver.iteration;
  const atOutlet = loadFaces(setup, 1);
  const flux = -b.dot(u);
  if (setup.space.ranks.any([...loadFaces(setup, 0)].some((element) => atOutlet.has(element))))
    return undefined;
  matrix.multiply(u, b, b, -1);
  rest.combine(-1, u, 0);
  wholeMesh(setup.discretisation.domain.bases).add(1, rest);
  return flux + rest.dot(b);
}

/**
 * With no side to measure it on, the flux is the energy of u, which the iteration's error enters only squared. From the straight
 * profile v, that is ∫ μ |∇v|² − (u − v)·(2 b − A (u + v)).
 */
function periodicFlux(setup: PoissonSetup, axis: number, length: number, warnings: string[]): number {
  const { space, equation } = setup;
  const { x: u, r: b, p: v, matrix } = setup.solver.iteration;
  loadFaces(setup, 0);
  loadFunction('', (...point) => 0.5 - (point[axis] - space.grid.lower[axis]) / length, setup, v);
  space.share?.clearGhosts(v.doubles);
  b.scale(2);
  for (const part of [u, v]) matrix.multiply(part, b, b, -1);
  v.combine(1, u, -1);
  const ofProfile =
    integral(setup, elementMeans(space, equation.tensor?.[axis].fields ?? equation.coefficient)) /
    length ** 2;
  const flux = ofProfile - v.dot(b);
  if (ROUNDING * ofProfile > NOTICEABLE * flux) {
    warnings.push(
      `Rounding leaves the effective coefficient uncertain by ${((ROUNDING * ofProfile) / Math.abs(flux)).toExponential(0)} of itself, because it is so far below the mean μ. Lower the ratio of μ, or make the axis not periodic.`,
    );
  }
  return flux;
}

/**
 * How well a medium conducts along an axis: flux × length / the box's cross-section, for a unit drop with the other sides insulated.
 * @example
 * const layers = createMesh({ image: { shape: [2, 1], values: [0, 1] } });
 * console.log(effectiveCoefficient(layers, { degree: 1, coefficient: [1, 3] }, 'x').value); // 1.500
 */
export function effectiveCoefficient(
  mesh: Mesh,
  medium: Medium,
  axis: 'x' | 'y' | 'z',
  options: SolverOptions = {},
): EffectiveCoefficient {
  const { grid, ranks } = dataOf(mesh).tree;
  const { dimension, cells, spacing, periodic } = grid;
  checkKeys('problem', medium, ['degree', 'coefficient', 'scheme', 'penalty', 'jump']);
  checkKeys('problem.jump', medium.jump ?? {}, ['resistance']);
  const along = ['x', 'y', 'z'].slice(0, dimension).indexOf(axis);
  if (along < 0)
    reject('axis', dimension === 2 ? "'x' or 'y', as the mesh is two-dimensional" : "'x', 'y' or 'z'", axis);
  if (periodic[along] && hasJumps(medium.jump))
    throw new InputError('problem.jump.resistance', `needs an axis that is not periodic, and ${axis} is`);
  const ends = periodic[along] ? {} : { [`${axis}Min`]: { dirichlet: 1 }, [`${axis}Max`]: { dirichlet: 0 } };
  const problem = { ...medium, boundary: { ...ends, default: { neumann: 0 } } };
  const lengths = cells.map((count, k) => count * spacing[k]);
  const box = lengths[0] * lengths[1] * lengths[2];
  const {
    solution,
    volume,
    flux = -solution.flux(`${axis}Max`),
  } = ranks.together('effectiveCoefficient', () => {
    const setup = new PoissonSetup(mesh, problem, options, { drop: periodic[along] ? along : undefined });
    const solved = solveFor(setup, {}, options.initialGuess);
    let through: number | undefined = 0;
    if (hasPathAcross(setup.space, along))
      through = periodic[along]
        ? periodicFlux(setup, along, lengths[along], solved.report.warnings)
        : fluxBetweenSides(setup);
    return { solution: solved, volume: integral(setup), flux: through };
  });
  return { value: (flux * lengths[along] ** 2) / box, volumeFraction: volume / box, solution };
}

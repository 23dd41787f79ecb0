import type { Equation } from '../../forms/equation.js';
import { InputError } from '../../errors.js';
import { isVeryStretched, widthsUntilCubes } from '../../mesh/grid-coarsening.js';
import { denseElementsFit } from '../../mesh/limits.js';
import type { MeshData } from '../../mesh/mesh.js';
import type { OptionsOf } from '../../options/option.js';
import { POISSON_OPTIONS } from '../../options/tables.js';
import { checkInteger } from '../../validation/checks.js';
import { checkOptions } from '../../validation/options.js';
import { readIterationOptions } from '../options.js';
import type { PoissonSettings } from './settings.js';
import type { FunctionData } from './solution.js';
import { isSeparable } from './tensor-discretisation.js';

/** How to solve. Every option has a default; docs/api.md describes them. */
export interface SolverOptions extends OptionsOf<typeof POISSON_OPTIONS> {
  initialGuess?: FunctionData;
}

function coarseDegrees(hierarchy: NonNullable<SolverOptions['hierarchy']>, degree: number): number[] {
  if (!Array.isArray(hierarchy)) {
    if (hierarchy === 'h') return [];
    return [degree >> 1, degree >> 2, degree >> 3].filter((half) => half > 0);
  }
  let above = degree + 1;
  const listed = hierarchy.map(
    (entry, index) => (above = checkInteger(`options.hierarchy[${index}]`, entry, 1, above - 1)),
  );
  return listed.filter((entry) => entry < degree);
}

/** What set-up has found out about a problem. */
export interface Findings {
  inDoubles?: boolean;
  hasStandIn?: boolean;
  /** Whether it is an image, or μ jumps between elements. */
  isRough?: boolean;
  /** Whether all cells are the same box, and conduct much less along some axis than along another. */
  hasWeakAxes?: boolean;
  /** The form of the finest level, if that is settled. */
  form?: 'cellwise' | 'blocks';
}

function hasUsualCycle({
  coarsening = 'flux',
  smoother = 'gauss-seidel',
  operatorForm = 'tensor',
  preset,
}: SolverOptions): boolean {
  return (
    coarsening === 'flux' && smoother === 'gauss-seidel' && operatorForm === 'tensor' && preset !== 'paper'
  );
}

/** Whether the options leave the coarse levels to us. */
export function mayBeAlgebraic(options: SolverOptions): boolean {
  return (
    hasUsualCycle(options) && (options.hierarchy ?? options.coarsening ?? options.coarsePenalty) === undefined
  );
}

/** Whether the finest level can do without blocks, provided that the next has a lower degree. */
function suitsPointValues(
  { scheme, coefficient, tensor, reaction }: Equation,
  options: SolverOptions,
): boolean {
  const varies = [...coefficient, ...reaction].some(({ constant }) => constant === undefined);
  return varies && !tensor && scheme === 'ldg' && hasUsualCycle(options);
}

/** Halving p first pays at high degree, and where set-up multiplies large dense blocks. */
function fastestHierarchy(
  { degree, metric }: Equation,
  { cut, tree }: MeshData,
): NonNullable<SolverOptions['hierarchy']> {
  const { dimension } = tree.grid;
  if (tree.refinement && isVeryStretched(metric)) return 'h';
  if (cut) return dimension === 3 && degree > 1 ? 'hp' : 'h';
  return degree > (dimension === 2 ? 5 : 3) ? [degree >> 1] : 'h';
}

/** For a hierarchy that lowers the degree, and then goes on with a scalar problem. */
function algebraicSettings(
  usual: PoissonSettings,
  options: SolverOptions,
  { degree }: Equation,
  findings: Findings,
): PoissonSettings {
  const { hasWeakAxes: keepsWeakAxes = false, inDoubles, form } = findings;
  const direct = keepsWeakAxes || (form === 'cellwise' && degree <= 2);
  const sweeps = usual.pointwise
    ? usual.sweeps
    : form === 'cellwise' && degree === 1 && !keepsWeakAxes
      ? 2
      : 3;
  return {
    ...usual,
    ...readIterationOptions(options, {
      sweeps,
      coarseSweeps: 3,
      relaxation: 1,
      cycle: 'V',
      precision: inDoubles ? 'double' : 'mixed',
    }),
    degrees: usual.pointwise ? usual.degrees : direct ? [] : coarseDegrees('hp', degree),
    stretchedSteps: 0,
    coarsenMesh: false,
    cellwise: form === 'cellwise',
    algebraic: true,
    keepsWeakAxes,
  };
}

/** The cheaper a sweep is beside the rest of an iteration, the more of them pay. */
function fastestSweeps(equation: Equation, mesh: MeshData, jumpsToLinear: boolean): number {
  // They must then remove every degree from 2 to p.
  if (jumpsToLinear) return Math.max(3, equation.degree);
  if (mesh.tree.refinement && !mesh.cut) return 4;
  return equation.degree <= 3 && equation.scheme === 'ldg' && isSeparable(mesh, equation) ? 4 : 3;
}

export function readSolverOptions(
  options: SolverOptions,
  equation: Equation,
  mesh: MeshData,
  findings: Findings = {},
): PoissonSettings {
  checkOptions(options, POISSON_OPTIONS);
  const { inDoubles, hasStandIn, isRough, hasWeakAxes, form } = findings;
  const { degree, scheme, metric: grid } = equation;
  const paper = options.preset === 'paper';
  const isGrid = !mesh.cut && !mesh.tree.refinement;
  const isOurChoice = options.hierarchy === undefined && !paper;
  // Stretched cells must be joined before the degree falls, and point values can do that only on a grid.
  const needsBlocks =
    isOurChoice &&
    !isGrid &&
    isVeryStretched(grid, 2) &&
    denseElementsFit(mesh.tree.ranks.max(mesh.elements.count), (degree + 1) ** grid.dimension);
  const suited = suitsPointValues(equation, options) && !needsBlocks && !form;
  const fastest = suited && !hasStandIn ? [1] : fastestHierarchy(equation, mesh);
  const { coarsening = 'flux', hierarchy = paper ? 'h' : fastest } = options;
  // Where the coarse operator is IᵀAI, a V-cycle slows as levels are added and a W-cycle does not.
  const galerkin = coarsening === 'primal' || scheme === 'sip';
  const { coarsePenalty = paper || galerkin ? 'inherited' : 'rescaled' } = options;
  const rescalePenalty = coarsePenalty === 'rescaled';
  if (rescalePenalty && scheme === 'sip') {
    throw new InputError(
      'options.coarsePenalty',
      "must be 'inherited' for SIP, which a smaller penalty can make indefinite",
    );
  }
  if ((mesh.cut || (mesh.elements.share && !isSeparable(mesh, equation))) && coarsening === 'geometric') {
    throw new InputError(
      'options.coarsening',
      `cannot be 'geometric' ${mesh.cut ? 'on a mesh with level sets or voxels, which has no coarse quadrature' : 'for this problem on several ranks'}; use 'flux'`,
    );
  }
  const degrees = coarseDegrees(hierarchy, degree);
  if (hasStandIn && degrees.at(-1) !== 1) degrees.push(1);
  const pointwise = suited && (degrees.length > 0 || (degree === 1 && isGrid));
  const joinsFirst = isOurChoice && degrees.length > 0 && (isGrid || !pointwise);
  const sweeps = fastestSweeps(equation, mesh, pointwise && degrees[0] === 1 && !hasStandIn);
  // A tree's levels shrink slowly, so the coarse ones cost as much as the finest.
  const isPlainTree = !isGrid && !mesh.cut && degrees.length === 0 && !galerkin;
  const settings = {
    ...readIterationOptions(options, {
      sweeps,
      coarseSweeps: pointwise ? Math.max(4, joinsFirst ? sweeps : 0) : isPlainTree ? 2 : undefined,
      relaxation: mesh.cut ? 1.15 : 1.3,
      cycle: galerkin ? 'W' : 'V',
      precision: inDoubles ? 'double' : 'mixed',
    }),
    coarsening,
    degrees,
    stretchedSteps: joinsFirst ? widthsUntilCubes(grid).length - 1 : 0,
    pointwise,
    coarsenMesh: hierarchy !== 'p',
    rescalePenalty,
    // The paper has no interface penalty for its preset to inherit, and an inherited one ties the phases too stiffly.
    rescaleInterface: rescalePenalty || (options.coarsePenalty === undefined && !galerkin),
    dense: options.operatorForm === 'dense',
    cellwise: false,
    algebraic: false,
    keepsWeakAxes: false,
    projectIncompatible: options.incompatible === 'project',
  };
  // Stretched cells that differ, or that hold point values, have no scalar problem that suits them.
  const suits = hasWeakAxes ? !pointwise : !isVeryStretched(grid);
  return isRough && suits && mayBeAlgebraic(options)
    ? algebraicSettings(settings, options, equation, findings)
    : settings;
}

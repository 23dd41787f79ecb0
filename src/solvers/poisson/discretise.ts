// Chooses how a problem's matrix is stored and coarsened, from what its mesh and its coefficients turn out to be.
import { Basis } from '../../basis/basis.js';
import { BlockStore } from '../../blocks/block-store.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { Equation } from '../../forms/equation.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { cellMaterials, type CellMaterials } from '../../forms/uniform-cells.js';
import { denseElementsFit, LEAST_BYTES_PER_UNKNOWN } from '../../mesh/limits.js';
import type { MeshData } from '../../mesh/mesh.js';
import { HEAP_LIMIT } from '../../runtime/heap.js';
import { Domain } from '../../space/domain.js';
import { Space } from '../../space/space.js';
import { weakAxes } from './algebraic-levels.js';
import { BatchedDiscretisation } from './batched-discretisation.js';
import { CellwiseDiscretisation } from './cellwise-discretisation.js';
import { needsDoubles } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { MemoryPlan } from './memory.js';
import { mayBeAlgebraic, readSolverOptions, type Findings, type SolverOptions } from './options.js';
import { PointwiseDiscretisation } from './pointwise-discretisation.js';
import type { PoissonSettings } from './settings.js';
import { SparseDiscretisation } from './sparse-discretisation.js';
import { isSeparable, TensorDiscretisation } from './tensor-discretisation.js';

/** A penalty or α of more than this many times μ / h leaves single precision too few digits. */
const MOST_SINGLE_STIFFNESS = 1e4;
/** Up to this ratio at its jumps, coarser grids can follow a μ that is assembled in blocks. */
const GENTLE = 3;

const isRough = ({ space, jumps }: Fluxes, least: number): boolean =>
  space.cut?.cells.isVoxelated || jumps.steepest > least;
const hasWeakAxes = (fluxes: Fluxes): boolean =>
  fluxes.space.hasEqualCells && weakAxes(fluxes).includes(true);

/** The materials of a rough problem that has one in each cell. */
function roughMaterials(mesh: MeshData, equation: Equation): CellMaterials | undefined {
  if (!mesh.cut?.stayWhole && equation.coefficient.every(({ constant }) => constant !== undefined))
    return undefined;
  const space = new Space(mesh.elements, Basis.legendre(equation.degree + 1));
  // What cannot fit is refused without being sampled.
  const materials =
    space.ranks.max(space.unknowns) * LEAST_BYTES_PER_UNKNOWN <= HEAP_LIMIT
      ? cellMaterials(space, equation)
      : undefined;
  return materials && isRough(materials.fluxes, 1) ? materials : undefined;
}

export function discretise(
  mesh: MeshData,
  equation: Equation,
  options: SolverOptions,
  known: Findings = {},
): { discretisation: Discretisation; settings: PoissonSettings } {
  const settingsFor = (findings: Findings): PoissonSettings =>
    readSolverOptions(options, equation, mesh, { ...known, ...findings });
  let settings = settingsFor({});
  const materials = mayBeAlgebraic(options) && !known.form ? roughMaterials(mesh, equation) : undefined;
  if (materials) {
    known = { form: 'cellwise', isRough: true, hasWeakAxes: hasWeakAxes(materials.fluxes) };
    settings = settingsFor({});
  }
  const { degree } = equation;
  const space =
    materials?.fluxes.space ??
    new Space(mesh.elements, settings.pointwise ? Basis.gauss(degree + 1) : eigenbasis(degree, equation));
  const memory = new MemoryPlan(space, equation, settings);
  memory.check(settingsFor({ inDoubles: memory.isTight }).precision);

  const domain = new Domain(new BlockStore(), space);
  domain.store.heap.ranks = space.ranks;
  let discretisation: Discretisation;
  if (materials) discretisation = new CellwiseDiscretisation(domain, materials);
  else if (!settings.dense && isSeparable(mesh, equation))
    discretisation = new TensorDiscretisation(domain, equation);
  else if (settings.pointwise) discretisation = new PointwiseDiscretisation(domain, mesh, equation, settings);
  else
    discretisation = new (memory.isBatched ? BatchedDiscretisation : SparseDiscretisation)(
      domain,
      mesh,
      equation,
    );
  const { fluxes, scaling, standIn } = discretisation;
  // Phases that meet at whole faces must have their interfaces, whatever that takes.
  if (
    fluxes.options.ignoresJumps &&
    (mesh.cut?.stayWhole || denseElementsFit(space.ranks.max(space.elements.count), space.size))
  )
    return discretise(mesh, equation, options, { form: 'blocks' });

  settings = settingsFor({
    inDoubles:
      memory.isTight ||
      (scaling && needsDoubles(fluxes, scaling)) ||
      fluxes.stiffness > MOST_SINGLE_STIFFNESS,
    hasStandIn: standIn !== undefined,
    ...(!materials && isRough(fluxes, GENTLE) && { isRough: true, hasWeakAxes: hasWeakAxes(fluxes) }),
  });
  return { discretisation, settings };
}

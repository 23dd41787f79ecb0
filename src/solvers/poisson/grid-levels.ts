// The levels below point values on a uniform grid. Stretched cells are joined first, then the degree falls to 1.
import type { StoredLevel, StoredMatrix, StoredTransfer } from '../../backends/backend.js';
import { coarserGrid } from '../../backends/grid-cells.js';
import { linearMatrix } from '../../backends/linear/matrix.js';
import type { MomentLevel } from '../../backends/linear/moments.js';
import type { PointwiseCells } from '../../backends/pointwise/cells.js';
import { coarserCells } from '../../backends/pointwise/coarsening.js';
import { pointwiseMatrix } from '../../backends/pointwise/matrix.js';
import { SeparableFit } from '../../backends/pointwise/separable-fit.js';
import { elementwiseTransfer } from '../../backends/stencil/elementwise.js';
import { tensorTransfer } from '../../backends/stencil/levels.js';
import { Basis } from '../../basis/basis.js';
import { gaussRule } from '../../basis/legendre.js';
import type { Equation } from '../../forms/equation.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { linearMoments } from '../../forms/moments.js';
import { agglomerateLine } from '../../mesh/agglomeration.js';
import { gridSteps } from '../../mesh/grid-coarsening.js';
import { axisGrid } from '../../mesh/grid.js';
import { Tree } from '../../mesh/tree.js';
import { buildLevels } from '../../multigrid/coarsening.js';
import type { Transfer } from '../../multigrid/terms.js';
import type { Domain } from '../../space/domain.js';
import { ElementBases } from '../../space/element-bases.js';
import { Space } from '../../space/space.js';
import { scaledLevels } from './scaled-levels.js';
import type { PoissonSettings } from './settings.js';
import { transfers } from './transfers.js';

export interface GridProblem {
  readonly domain: Domain;
  readonly fluxes: Fluxes;
  readonly cells: PointwiseCells;
  readonly standIn?: Equation;
}

/** The steps to coarser grids in this basis, at most `count`, each as one 1D transfer per axis. */
export function lineSteps(
  { domain, fluxes }: GridProblem,
  basis: Basis,
  settings: PoissonSettings,
  count?: number,
): Transfer[][] {
  const { store, space } = domain;
  const steps = gridSteps(space.grid).slice(0, count);
  const lines = space.axes.map((axis) => {
    const tree = new Tree(axisGrid(space.grid, axis));
    const meshes = agglomerateLine(
      tree,
      steps.map((step) => step[axis]),
    );
    const bases = new ElementBases(store, new Space(tree, basis));
    return [
      ...(transfers(bases, fluxes.equation, meshes, { ...settings, degrees: [] }) as Iterable<Transfer>),
    ];
  });
  return lines[0].map((_, depth) => lines.map((line) => line[depth]));
}

/** That of a coarser grid at the finest degree, above the level `linear`. */
export function coarsePointwiseMatrix(
  { store, space }: Domain,
  cells: PointwiseCells,
  linear: MomentLevel,
): StoredMatrix {
  const shortest = Math.min(...linear.grid.widths.map((widths) => widths[0]));
  const fit = new SeparableFit(
    gaussRule(space.basis.order),
    cells.dimension,
    cells.mu,
    cells.sigma,
    () => shortest,
  );
  return pointwiseMatrix(store, cells, fit);
}

/** The step from the finest degree to degree 1, on so many cells. */
export function toLinear({ store, space }: Domain, cells: number): StoredTransfer {
  return elementwiseTransfer(store, space.perAxis(Basis.gauss(2).restriction(0, 1, space.basis)), cells);
}

/** The levels above `linear`, all of the finest degree. */
function pointwiseLevels(
  problem: GridProblem,
  finest: StoredMatrix,
  linear: MomentLevel,
  settings: PoissonSettings,
): StoredLevel[] {
  const { space } = problem.domain;
  const levels: StoredLevel[] = [];
  let [{ cells }, matrix] = [problem, finest];
  let grid = {
    widths: space.axes.map(
      (axis) => new Float64Array(space.grid.cells[axis]).fill(space.grid.spacing[axis]) as Float64Array,
    ),
    periodic: space.grid.periodic,
  };
  for (const step of lineSteps(problem, space.basis, settings, settings.stretchedSteps)) {
    levels.push({ matrix, transfer: tensorTransfer(step) });
    cells = coarserCells(cells, grid, step, (grid = coarserGrid(grid, step)));
    matrix = coarsePointwiseMatrix(problem.domain, cells, linear);
  }
  return [...levels, { matrix, transfer: toLinear(problem.domain, matrix.elements) }];
}

/** The whole hierarchy, whose `finest` matrix is A in point values. */
export function gridLevels(
  problem: GridProblem,
  finest: StoredMatrix,
  settings: PoissonSettings,
): StoredLevel[] {
  const { domain, fluxes, cells, standIn } = problem;
  const coarsen = (fine: MomentLevel, step: Transfer[]): MomentLevel => fine.coarsened(step);
  const steps = lineSteps(problem, Basis.gauss(2), settings);
  const stretched = steps.splice(0, settings.stretchedSteps);
  const linear = domain.store.heap.scope(() =>
    stretched.reduce(coarsen, linearMoments(domain, fluxes, cells)),
  );
  const below = buildLevels(linear, steps.values(), coarsen, linearMatrix).map(({ matrix, transfer }) => ({
    matrix,
    transfer: transfer && tensorTransfer(transfer),
  }));
  const above =
    settings.degrees.length === 0
      ? []
      : standIn
        ? scaledLevels(domain, standIn, cells.mu, linear, settings)
        : pointwiseLevels(problem, finest, linear, settings);
  const [first, ...others] = [...above, ...below];
  return [{ ...first, forIteration: finest }, ...others];
}

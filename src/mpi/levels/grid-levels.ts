// A varying μ on a uniform grid: the levels of solvers/poisson/grid-levels.ts, each on a window.
import type { StoredLevel, StoredMatrix } from '../../backends/backend.js';
import type { GridCells } from '../../backends/grid-cells.js';
import { linearMatrix } from '../../backends/linear/matrix.js';
import { MomentLevel } from '../../backends/linear/moments.js';
import { summarised, type PointValues, type PointwiseCells } from '../../backends/pointwise/cells.js';
import { coarserCells } from '../../backends/pointwise/coarsening.js';
import { tensorTransfer } from '../../backends/stencil/levels.js';
import { Basis } from '../../basis/basis.js';
import { linearMoments } from '../../forms/moments.js';
import { axesOf } from '../../mesh/grid.js';
import type { PerElement } from '../../mesh/share.js';
import type { Transfer } from '../../multigrid/terms.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import { DOUBLE, Vector } from '../../runtime/vector.js';
import {
  coarsePointwiseMatrix,
  lineSteps,
  toLinear,
  type GridProblem,
} from '../../solvers/poisson/grid-levels.js';
import { scaledLevels } from '../../solvers/poisson/scaled-levels.js';
import type { PoissonSettings } from '../../solvers/poisson/settings.js';
import type { Part } from '../mesh/part.js';
import { exchangingMatrix, exchangingTransfer } from './exchanging.js';
import { GridWindow, identityStep, selectedStep } from './grid-windows.js';

/** These cells of a level along each axis, by default those of its window. */
function gridOf(
  window: GridWindow,
  spacing: readonly number[],
  indices = axesOf(window.cells.grid).map((axis) => window.along(axis)),
): GridCells {
  const widths = indices.map((along, axis) => {
    const edges = window.edges[axis];
    return Float64Array.from(along, (cell) => spacing[axis] * (edges[cell + 1] - edges[cell]));
  });
  const { periodic, cells } = window.cells.grid;
  return { widths, periodic: indices.map(({ length }, axis) => periodic[axis] && length === cells[axis]) };
}

function arraysOf({ store, dimension, count, mu, remainder, penalties }: MomentLevel): Float64Array[] {
  const length = 3 ** dimension * count;
  const { heap } = store;
  return [
    heap.doubles(mu, length),
    heap.doubles(remainder, length),
    heap.doubles(penalties, (length / 3) * dimension),
  ];
}

interface LinearStep {
  readonly level: MomentLevel;
  readonly window: GridWindow;
  readonly transfer: StoredLevel['transfer'];
}

/** Each rank sums the moments of its own cells, and the parents' owners add those sums up. */
function coarsenedMoments(
  { level: fine, window: from }: Omit<LinearStep, 'transfer'>,
  step: readonly Transfer[],
  { spacing, dirichlet }: { spacing: readonly number[]; dirichlet: readonly boolean[] },
  onOneRank: boolean,
): LinearStep {
  const { heap } = fine.store;
  const [own, window] = [from.stepOf(step), from.coarser(step, 1, onOneRank)];
  const parents = window.parentsOf(own, from.layout);
  const { grid, window: box } = window.cells;
  const reaches = (side: number): boolean => {
    const axis = side >> 1;
    return (
      !grid.periodic[axis] &&
      (side & 1 ? box.first[axis] + box.counts[axis] === grid.cells[axis] : box.first[axis] === 0)
    );
  };
  const level = new MomentLevel(fine.store, {
    ...gridOf(window, spacing),
    basis: fine.grid.basis,
    dirichlet: dirichlet.map((holds, side) => holds && reaches(side)),
  });
  heap.scope(() => {
    for (const values of arraysOf(fine)) from.layout.clearGhosts(values);
    const sums = arraysOf(fine.coarsened(own.lines));
    for (const values of arraysOf(fine)) from.layout.fillGhosts(values);
    arraysOf(level).forEach((values, index) => {
      parents.route.addBack(values, sums[index], values.length / level.count);
      window.layout.fillGhosts(values);
    });
  });
  return {
    level,
    window,
    transfer: exchangingTransfer(heap, tensorTransfer(own.lines), from.layout, parents),
  };
}

/** Point values do not add up, so each rank fetches all the children of its coarse window. */
function coarsenedPoints(
  fine: PointwiseCells,
  [from, to]: readonly GridWindow[],
  step: readonly Transfer[],
  spacing: readonly number[],
): PointwiseCells {
  const { heap } = fine.mu.values;
  const children = step.map(({ interpolation: { terms } }, axis) => {
    const families: number[][] = [];
    terms.column.forEach((parent, child) => (families[parent] ??= []).push(child));
    return to.along(axis).flatMap((parent) => families[parent]);
  });
  const count = children.reduce((product, { length }) => product * length, 1);
  const route = from.routeTo(children, true);
  const fetched = (
    values: PerElement,
    target: Float64Array = new Float64Array((values.length / from.layout.count) * count),
  ): Float64Array => {
    from.layout.world.meet();
    route.copy(values, target, target.length / count);
    return target;
  };
  const atPoints = ({ values }: PointValues): PointValues => {
    const length = (values.length / from.layout.count) * count;
    const arena = heap.scopes.adopt(new DenseArena(heap));
    const result = new Vector(heap, length, DOUBLE, arena.allocate(DOUBLE * (length + 3)));
    fetched(values.doubles, result.doubles);
    return summarised(result, fine.basis.weights, fine.dimension);
  };
  const cells = {
    ...fine,
    mu: atPoints(fine.mu),
    sigma: fine.sigma && atPoints(fine.sigma),
    volumes: new Float64Array(count),
    penalties: fetched(fine.penalties),
    dirichlet: Uint8Array.from(fetched(Float64Array.from(fine.dirichlet))),
  };
  return coarserCells(
    cells,
    gridOf(from, spacing, children),
    selectedStep(step, children).lines,
    gridOf(to, spacing),
  );
}

export function gridLevels(
  part: Part,
  problem: GridProblem,
  finest: StoredMatrix,
  settings: PoissonSettings,
): StoredLevel[] {
  const { domain, fluxes, cells, standIn } = problem;
  const { store, space } = domain;
  const steps = lineSteps(problem, Basis.gauss(2), settings);
  const windows = [GridWindow.finest(part)];
  let present = { level: linearMoments(domain, fluxes, cells), window: windows[0] };
  const whole = { spacing: space.grid.spacing, dirichlet: present.level.grid.dirichlet };
  for (const step of steps.splice(0, settings.stretchedSteps))
    windows.push((present = coarsenedMoments(present, step, whole, false)).window);

  const levels: StoredLevel[] = [];
  if (settings.degrees.length > 0 && standIn)
    levels.push(...scaledLevels(domain, standIn, cells.mu, present.level, settings));
  else if (settings.degrees.length > 0) {
    let [points, matrix] = [cells, finest];
    lineSteps(problem, space.basis, settings, settings.stretchedSteps).forEach((step, depth) => {
      const [from, to] = windows.slice(depth);
      const own = from.stepOf(step);
      const transfer = exchangingTransfer(
        store.heap,
        tensorTransfer(own.lines),
        from.layout,
        to.parentsOf(own, from.layout),
      );
      levels.push({ matrix: exchangingMatrix(matrix, from.layout), transfer });
      points = coarsenedPoints(points, [from, to], step, whole.spacing);
      matrix = coarsePointwiseMatrix(domain, points, present.level);
    });
    levels.push({
      matrix: exchangingMatrix(matrix, present.window.layout),
      transfer: toLinear(domain, matrix.elements),
    });
  }

  for (;;) {
    const matrix = exchangingMatrix(linearMatrix(present.level), present.window.layout);
    const gathers = steps.length === 0 && present.window.depth > 0;
    const counts = present.window.cells.grid.cells;
    const step = gathers ? space.axes.map((axis) => identityStep(store, counts[axis], 2)) : steps.shift();
    const next = step && coarsenedMoments(present, step, whole, gathers);
    levels.push({ matrix, transfer: next?.transfer });
    if (!next) return levels.with(0, { ...levels[0], forIteration: finest });
    present = next;
  }
}

// All that the core asks of a rank's part of a mesh.
import type { SideFlux } from '../answers/flux.js';
import { PLAIN_SIDES } from '../mesh/cut/boundary-names.js';
import type { Share } from '../mesh/share.js';
import { drained } from './answers/catchments.js';
import { atPoint, placeOn, resampling } from './answers/points.js';
import { SharedSolution } from './answers/solution.js';
import { joined, labelled } from './components.js';
import { BlockSteps } from './levels/block-levels.js';
import { exchangingMatrix } from './levels/exchanging.js';
import { gridLevels } from './levels/grid-levels.js';
import { onWindow } from './levels/grid-windows.js';
import { scalarLevels } from './levels/scalar-levels.js';
import { tensorLevels } from './levels/tensor-levels.js';
import { nearOwned } from './mesh/ghosts.js';
import type { Part } from './mesh/part.js';
import { levelShare } from './level-share.js';
import type { Fluxes } from '../forms/fluxes.js';
import { differenceIn } from './world.js';
import { ownedRows } from './levels/block-rows.js';

/** Named sides have other numbers on each rank, so they go by their keys. */
function summed({ cut, layout }: Part, totals: ReadonlyMap<number, SideFlux>): Map<number, SideFlux> {
  const sides = (cut?.boundary.sides ?? PLAIN_SIDES).map((keys) => JSON.stringify(keys));
  const sums = new Map<number, SideFlux>();
  for (const [key, own] of layout.world
    .gather(Array.from(totals, ([side, total]) => [sides[side], total] as const))
    .flat()) {
    const side = sides.indexOf(key);
    const { flux = 0, noise = 0 } = sums.get(side) ?? {};
    sums.set(side, { flux: flux + own.flux, noise: noise + own.noise });
  }
  return sums;
}

function checkProblem({ layout }: Part, { equation, means }: Fluxes): void {
  const { degree, scheme, penalty, coefficient, reaction } = equation;
  const constants = [...coefficient, ...reaction].map(({ constant }) => constant);
  layout.world.checkSame('problem', [degree, scheme, penalty, constants]);
  if (coefficient.every(({ constant }) => constant !== undefined)) return;
  const theirs = means.slice();
  layout.fillGhosts(theirs);
  for (const { peer, elements } of layout.halo.receives)
    if (elements.some((ghost) => Math.abs(theirs[ghost] - means[ghost]) > 1e-9 * means[ghost]))
      throw differenceIn('problem.coefficient', `ranks ${layout.world.rank} and ${peer}`);
}

export function shareOf(part: Part): Share {
  const { layout } = part;
  const { owns, owned } = layout;
  return {
    ...levelShare(layout),
    owned,
    checkProblem: (fluxes) => checkProblem(part, fluxes),
    whole: () => part.whole(),

    withGhosts(own, target): void {
      const size = target.length / layout.count;
      for (let element = 0, from = 0; element < layout.count; element++)
        for (let at = size * element; at < size * (element + 1); at++)
          target[at] = owns[element] ? own[from++] : 0;
    },

    names(given) {
      const { sets, names } = joined(layout, given);
      return (member) => names[sets[member]];
    },
    labelled: (sets, pinned) => labelled(layout, sets, pinned),

    nearOwned: (space) => nearOwned(space, owns),
    ownedRows: (matrix) => ownedRows(matrix, layout),
    onWindow: (line, axis) => onWindow(line, part.tree.window, axis),
    exchanging: (levels) =>
      levels.map(({ matrix, forIteration, ...rest }) => ({
        ...rest,
        matrix: matrix.total === undefined ? exchangingMatrix(matrix, layout) : matrix,
        forIteration: forIteration && exchangingMatrix(forIteration, layout),
      })),
    tensorLevels: (...given) => tensorLevels(part, ...given),
    gridLevels: (...given) => gridLevels(part, ...given),
    meshSteps: (...given) => new BlockSteps(part, ...given),
    scalarLevels: (network, sweeps) =>
      scalarLevels({ network, layout: layout.withPoints(network.conductances.rows / layout.count) }, sweeps),

    Solution: SharedSolution,
    atPoint: (...given) => atPoint(part, ...given),
    place: (...given) => placeOn(part, ...given),
    resampling: (...given) => resampling(part, ...given),
    drained: (...given) => drained(layout, ...given),
    summed: (totals) => summed(part, totals),
  };
}

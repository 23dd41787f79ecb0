// Values at points, which only the ranks near them can find.
import { InputError } from '../../errors.js';
import { OUTSIDE } from '../../mesh/elements.js';
import { findPlace, gridPoint, refusePoint, type Place } from '../../mesh/place.js';
import { DgSolution } from '../../solvers/poisson/solution.js';
import { formatPoint } from '../../validation/field.js';
import type { Part } from '../mesh/part.js';
import { NOBODY } from '../indices.js';
import { Box } from '../../mesh/grid.js';

type Position = readonly (number | undefined)[];

/** The rank that owns the element at a point, if this one holds that. */
function ownerAt(part: Part, position: Position): number {
  return part.layout.owners[findPlace(part, position)?.element ?? OUTSIDE] ?? NOBODY;
}

/** Whether this rank can tell what is at a point: it holds the element, or the point is outside its own cells' domain or the box. */
function knows(part: Part, position: Position): boolean {
  const { tree, partition, layout } = part;
  if (ownerAt(part, position) !== NOBODY) return true;
  const point = gridPoint(tree.grid, position);
  if (!point) return true;
  const cell = tree.locate(point);
  return cell !== OUTSIDE && partition.ownerAt(tree.box(cell, new Box()).lower) === layout.world.rank;
}

export function atPoint<T>(
  part: Part,
  call: string,
  position: Position,
  evaluate: () => T,
  outside: () => T,
): T {
  const { world } = part.layout;
  const { dimension } = part.tree.grid;
  // A callback runs on each rank by itself.
  if (world.isBusy) {
    if (knows(part, position)) return evaluate();
    throw new InputError(
      call,
      `was called from a callback for ${formatPoint(position as number[], dimension)}, which is another rank's. There it reaches only the rank's own part of the mesh`,
    );
  }
  return world.together(`${call}(${position.slice(0, dimension).map(String).join(', ')})`, () => {
    const found = world.gather(ownerAt(part, position) === world.rank ? [evaluate()] : []).flat();
    return found.length > 0 ? found[0] : outside();
  });
}

export function placeOn(part: Part, position: readonly number[], argument: string): Place {
  const { world } = part.layout;
  const owner = ownerAt(part, position);
  if (!world.any(owner === world.rank)) refusePoint(part.tree.grid, position, argument);
  return owner === NOBODY
    ? { element: OUTSIDE, point: gridPoint(part.tree.grid, position)! }
    : findPlace(part, position)!;
}

/** `sample` runs once to find the points that this rank lacks, and once more when their owners have answered. */
export function resampling(part: Part, solution: DgSolution, sample: (at: DgSolution['at']) => void): void {
  const { tree, partition, layout } = part;
  const { world } = layout;
  const own = (x: number, y: number, z?: number): number => DgSolution.prototype.at.call(solution, x, y, z);
  const asked = new Map<number, number[]>();
  const peerFor = (position: Position): number =>
    partition.ownerAt(
      gridPoint(tree.grid, position)!.map((t, axis) =>
        Math.min(t, tree.grid.cells[axis] * (1 - Number.EPSILON)),
      ),
    );
  sample((x, y, z = 0) => {
    if (knows(part, [x, y, z])) return own(x, y, z);
    const peer = peerFor([x, y, z]);
    if (!asked.get(peer)?.push(x, y, z)) asked.set(peer, [x, y, z]);
    return 0;
  });
  const questions = world.trade(
    new Map(Array.from(asked, ([peer, points]) => [peer, Float64Array.from(points)])),
  );
  const answer = (points: Float64Array): Float64Array =>
    new Float64Array(points.length / 3).map((_, index) => {
      const [x, y, z] = points.subarray(3 * index);
      return findPlace(part, [x, y, z]) ? own(x, y, z) : NaN;
    });
  const answers = world.trade(new Map(Array.from(questions, ([peer, points]) => [peer, answer(points)])));
  const waiting = new Map(Array.from(answers, ([peer, values]) => [peer, values.values()]));
  if (asked.size === 0) return;
  sample((x, y, z = 0) => {
    if (knows(part, [x, y, z])) return own(x, y, z);
    const value = waiting.get(peerFor([x, y, z]))!.next().value!;
    return Number.isNaN(value) ? refusePoint(tree.grid, [x, y, z]) : value;
  });
}

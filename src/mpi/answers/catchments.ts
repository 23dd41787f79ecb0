// The heat of answers/catchments.ts, drained across the ranks. A search from all outlets at once has no order that the ranks could
// share. So each element takes the best way by a rule of its own: the best poorest step, then the fewest such steps, then the
// first outlet. Steps in a better conductor are free, so no conductor is split between outlets.
import { FEEBLE, neighbourLists, type Outlet } from '../../answers/catchments.js';
import type { Fluxes } from '../../forms/fluxes.js';
import type { Layout } from '../layout.js';
import { NOBODY } from '../indices.js';

/** A way costs this much for each factor of 4 by which its poorest step is poorer, and 1 for each step that poor. */
const GRADE = 2 ** 32;

/** Elements by the cost of their way. */
class Queue {
  private readonly buckets = new Map<number, number[]>();
  /** Descending. */
  private readonly costs: number[] = [];

  add(element: number, cost: number): void {
    if (this.buckets.get(cost)?.push(element)) return;
    this.buckets.set(cost, [element]);
    this.costs.splice(this.costs.findLastIndex((other) => other > cost) + 1, 0, cost);
  }

  /** `visit` may add more, of no lower cost. */
  empty(visit: (element: number, cost: number) => void): void {
    for (let cost = this.costs.pop(); cost !== undefined; cost = this.costs.pop()) {
      for (const element of this.buckets.get(cost)!) visit(element, cost);
      this.buckets.delete(cost);
    }
  }
}

export function drained(
  layout: Layout,
  fluxes: Fluxes,
  outlets: readonly Outlet[],
  excess: Float64Array,
): Float64Array {
  const { world, owns, owners, count } = layout;
  const { start, neighbours, limits } = neighbourLists(fluxes);
  const [least, greatest] = fluxes.range;
  const gradeOf = (mu: number): number =>
    mu >= greatest ? 0 : GRADE * Math.floor(Math.log2(greatest / mu) / 2);
  /** Per element, its cost and the name of its outlet. */
  const ways = new Float64Array(2 * count).fill(Infinity);
  const queue = new Queue();
  const offer = (element: number, cost: number, outlet: number): void => {
    const [known, at] = [ways[2 * element], 2 * element + 1];
    if (cost > known || (cost === known && outlet >= ways[at])) return;
    ways[2 * element] = cost;
    ways[at] = outlet;
    queue.add(element, cost);
  };
  outlets.forEach(({ element, conductivity }, outlet) => {
    if (conductivity > FEEBLE * least)
      offer(element, gradeOf(Math.min(conductivity, fluxes.mu(element))), world.nameOf(outlet));
  });
  for (let hasChanged = true; world.any(hasChanged);) {
    queue.empty((element, cost) => {
      if (cost !== ways[2 * element]) return;
      for (let at = start[element]; at < start[element + 1]; at++) {
        const other = neighbours[at];
        if (!owns[other]) continue;
        const grade = gradeOf(
          Math.min(fluxes.mu(element), fluxes.mu(other), (limits.size > 0 && limits.get(at)) || Infinity),
        );
        offer(other, grade + GRADE <= cost ? cost : Math.max(grade, cost) + 1, ways[2 * element + 1]);
      }
    });
    const theirs = ways.slice();
    layout.fillGhosts(theirs);
    hasChanged = false;
    for (let element = 0, at = 0; element < count; element++, at += 2) {
      if (
        owns[element] ||
        owners[element] === NOBODY ||
        (theirs[at] === ways[at] && theirs[at + 1] === ways[at + 1])
      )
        continue;
      offer(element, theirs[at], theirs[at + 1]);
      hasChanged = true;
    }
  }

  const outgoing = new Map<number, Map<number, number>>();
  for (let element = 0; element < count; element++) {
    const name = ways[2 * element + 1];
    if (!owns[element] || name === Infinity) continue;
    const [peer, outlet] = [world.rankIn(name), world.indexIn(name)];
    const heats = outgoing.get(peer) ?? outgoing.set(peer, new Map()).get(peer)!;
    heats.set(outlet, (heats.get(outlet) ?? 0) + excess[element]);
  }
  const sums = new Float64Array(outlets.length);
  for (const heats of world.trade(outgoing).values()) heats.forEach((heat, outlet) => (sums[outlet] += heat));
  return sums;
}

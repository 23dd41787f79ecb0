// A large τ or μ turns the iteration's small error in u into a large one in the flux at a boundary. The cure is to add the
// heat that the iteration has left on each element to the boundary through which it would leave. That amounts to measuring
// the flux where it is best known: midway between the boundaries, or in the poorest conductor.
import type { Graph } from '../collections/ordering.js';
import { forEachFace } from '../forms/faces.js';
import type { Fluxes } from '../forms/fluxes.js';
import { boxLength } from '../mesh/grid.js';

/** A face on the boundary that holds u. */
export interface Outlet {
  readonly element: number;
  /** The least μ that it is as good as: ∞ where u is imposed, and α times the length of the box otherwise. */
  readonly conductivity: number;
}

/** An outlet that is this much poorer than the poorest μ leaves the heat to σ. */
export const FEEBLE = 1e-3;
/** In place of an element's queue. */
const DRAINED = -1;

/** The neighbours of each element, and for the entries across a resistance the μ that it is as good as. */
export function neighbourLists({ space, resistances }: Fluxes): Graph & { limits: Map<number, number> } {
  const tags = ['interior', 'interface'] as const;
  // Each count stands two places on, and moves back to its own as the entries are written.
  const start = new Int32Array(space.elements.count + 2);
  forEachFace(space, { tags }, ({ inner, outer }) => {
    start[inner + 2]++;
    start[outer + 2]++;
  });
  for (let at = 2; at < start.length; at++) start[at] += start[at - 1];
  const [neighbours, limits] = [new Int32Array(start.at(-1)!), new Map<number, number>()];
  forEachFace(space, { tags }, (face) => {
    const { inner, outer } = face;
    const forth = start[inner + 1]++;
    const back = start[outer + 1]++;
    neighbours[forth] = outer;
    neighbours[back] = inner;
    const resistance = resistances.on(face)?.resistance[0];
    if (resistance) for (const at of [forth, back]) limits.set(at, boxLength(space.grid) / resistance);
  });
  return { start, neighbours, limits };
}

/** For each outlet, the sum of `excess` over the elements that drain to it: by the best conductors, and among equals the shortest way. */
export function drained(fluxes: Fluxes, outlets: readonly Outlet[], excess: Float64Array): Float64Array {
  const { start, neighbours, limits } = neighbourLists(fluxes);
  const [least, greatest] = fluxes.range;
  // Elements wait in queues, one for each factor of 4 in the μ of their last step. The best goes first, so a conductor is never
  // split between outlets: what rounding leaves on its elements is large, and cancels only over all of them.
  const queues: { entries: number[]; next: number }[] = [];
  const queuedAt = new Int16Array(excess.length).fill(2 ** 15 - 1);
  let best = 0;
  const enqueue = (element: number, outlet: number, mu: number): void => {
    const rank = mu >= greatest ? 0 : Math.floor(Math.log2(greatest / mu) / 2);
    if (rank >= queuedAt[element]) return;
    queuedAt[element] = rank;
    (queues[rank] ??= { entries: [], next: 0 }).entries.push(element, outlet);
    best = Math.min(best, rank);
  };
  outlets.forEach(({ element, conductivity }, outlet) => {
    if (conductivity > FEEBLE * least) enqueue(element, outlet, Math.min(conductivity, fluxes.mu(element)));
  });
  const sums = new Float64Array(outlets.length);
  while (best < queues.length) {
    const queue = queues[best];
    if (!queue || queue.next === queue.entries.length) {
      best++;
      continue;
    }
    const element = queue.entries[queue.next++];
    const outlet = queue.entries[queue.next++];
    if (queuedAt[element] === DRAINED) continue;
    queuedAt[element] = DRAINED;
    sums[outlet] += excess[element];
    for (let at = start[element]; at < start[element + 1]; at++) {
      const other = neighbours[at];
      const limit = (limits.size > 0 && limits.get(at)) || Infinity;
      if (queuedAt[other] !== DRAINED)
        enqueue(other, outlet, Math.min(fluxes.mu(element), fluxes.mu(other), limit));
    }
  }
  return sums;
}

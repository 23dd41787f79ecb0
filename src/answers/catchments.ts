// A large τ or μ turns the iteration's small error in u into a large one in the flux at a boundary. The cure is to add the
// heat that the iteration has left on each element to the boundary through which it would leave. That amounts to measuring
// the flux where it is best known: midway between the boundaries, or in the poorest conductor.
import { withRoom } from '../collections/growing.js';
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
const FEEBLE = 1e-3;

/** Each element's neighbours, as linked lists, with the μ that limits the flow to each. */
function neighbourLists(fluxes: Fluxes): { first: Int32Array; links: Float64Array } {
  const { space, resistances } = fluxes;
  const first = new Int32Array(space.elements.count).fill(-1);
  const length = boxLength(space.grid);
  let [links, used] = [new Float64Array(0), 0];
  const link = (from: number, to: number, mu: number): void => {
    links = withRoom(links, used + 3);
    links[used] = to;
    links[used + 1] = mu;
    links[used + 2] = first[from];
    first[from] = used;
    used += 3;
  };
  forEachFace(space, { tags: ['interior', 'interface'] }, (face) => {
    const { inner, outer } = face;
    const mu = Math.min(
      fluxes.mu(inner),
      fluxes.mu(outer),
      length / (resistances.on(face)?.resistance[0] ?? 0),
    );
    link(inner, outer, mu);
    link(outer, inner, mu);
  });
  return { first, links };
}

/** For each outlet, the sum of `excess` over the elements that drain to it: by the best conductors, and among equals the shortest way. */
export function drained(fluxes: Fluxes, outlets: readonly Outlet[], excess: Float64Array): Float64Array {
  const { first, links } = neighbourLists(fluxes);
  const [least, greatest] = fluxes.range;
  // Elements wait in queues, one for each factor of 4 in the poorest μ on their way.
  const queues: number[][] = [];
  const enqueue = (element: number, outlet: number, mu: number, earliest: number): void => {
    const rank = Math.max(earliest, mu >= greatest ? 0 : Math.floor(Math.log2(greatest / mu) / 2));
    (queues[rank] ??= []).push(element, outlet);
  };
  outlets.forEach(({ element, conductivity }, outlet) => {
    if (conductivity > FEEBLE * least)
      enqueue(element, outlet, Math.min(conductivity, fluxes.mu(element)), 0);
  });
  const sums = new Float64Array(outlets.length);
  const isDrained = new Uint8Array(excess.length);
  for (let rank = 0; rank < queues.length; rank++) {
    for (let next = 0, queue = queues[rank] ?? []; next < queue.length; next += 2) {
      const element = queue[next];
      if (isDrained[element]) continue;
      isDrained[element] = 1;
      sums[queue[next + 1]] += excess[element];
      for (let at = first[element]; at >= 0; at = links[at + 2])
        if (!isDrained[links[at]]) enqueue(links[at], queue[next + 1], links[at + 1], rank);
    }
  }
  return sums;
}

// One step of algebraic multigrid across the ranks. Each holds the rows of its own points and of their neighbours.
import {
  coarseNetwork,
  interpolationFor,
  networkOf,
  type Network,
} from '../../backends/scalar/coarsening.js';
import type { SparseRows } from '../../backends/scalar/sparse-rows.js';
import type { Address } from '../../runtime/kernels.js';
import { Workspace } from '../../runtime/workspace.js';
import { Numbering, ownNumbering, type Layout } from '../layout.js';
import { leaderOf } from '../partition.js';
import { mapped, NOBODY, range, runEnd } from '../indices.js';
import { linksOf, Route } from '../route.js';
import { Arrivals, packEntries, rewritten, viewOf, type View } from './scalar-rows.js';

/** A rank's part of a scalar level. */
export interface ScalarStage {
  readonly network: Network;
  readonly layout: Layout;
}

const FINE = -2;

/** Whether a point depends strongly on a coarse one, directly or through `between` others. */
function reachesCoarse(
  matrix: View,
  roles: Int32Array,
  strongEnds: Int32Array,
  point: number,
  between: number,
): boolean {
  const [first, end] = [matrix.starts[point], strongEnds[point]];
  for (let at = first; at < end; at++) if (roles[matrix.entries.column(at)] >= 0) return true;
  for (let at = first; between > 0 && at < end; at++)
    if (reachesCoarse(matrix, roles, strongEnds, matrix.entries.column(at), between - 1)) return true;
  return false;
}

/** Numbers the coarse points that are owned, and returns their count. All others turn fine. */
function numberOwned(roles: Int32Array, owns: Uint8Array): number {
  let owned = 0;
  for (let point = 0; point < owns.length; point++)
    roles[point] = owns[point] && roles[point] >= 0 ? owned++ : FINE;
  return owned;
}

/**
 * Each rank has split its points and ghosts by itself. The owners' choices stand, and a fine point that they leave with no coarse one
 * within two steps turns coarse. Returns the coarse points, numbered with the owned ones first.
 */
function agreeOnRoles(
  { network, layout }: ScalarStage,
  roles: Int32Array,
  strongEnds: Int32Array,
): Numbering {
  const { world, owns, halo } = layout;
  const matrix = viewOf(network.conductances);
  layout.fillGhosts(roles);
  for (const { elements } of halo.sends) {
    elements.forEach((point) => {
      const isLeft = roles[point] < 0 && strongEnds[point] > matrix.starts[point];
      if (isLeft && !reachesCoarse(matrix, roles, strongEnds, point, 1)) roles[point] = 0;
    });
  }
  const coarse = ownNumbering(world, numberOwned(roles, owns));
  layout.fillGhosts(roles);
  for (const { peer, elements } of halo.receives)
    elements.forEach(
      (ghost) => roles[ghost] >= 0 && (roles[ghost] = coarse.of(world.nameOf(roles[ghost], peer))),
    );
  return coarse;
}

/** The rows that the owners have of the ghosts. */
function ghostRows(
  { world, halo }: Layout,
  matrix: SparseRows,
  numbering: Numbering,
  arrivals = new Arrivals(),
): Arrivals {
  const incoming = world.trade(
    new Map(halo.sends.map(({ peer, elements }) => [peer, packEntries(matrix, elements, numbering)])),
  );
  for (const { peer, elements } of halo.receives)
    arrivals.add(incoming.get(peer)!, elements, (name) => numbering.of(name));
  return arrivals;
}

/** The rows of P for the owned points, and this rank's share of Pᵀ A P. Both have the columns of `parents`. */
export interface Shares {
  readonly interpolation: SparseRows;
  readonly share: Network;
  readonly parents: Layout;
}

/** Writes the rows of P, at least for the owned points, and 1 − P 1 to `deficits`. It names the columns in the numbering. */
export type Interpolator = (deficits: Address) => { interpolation: SparseRows; coarse: Numbering };

function classical(stage: ScalarStage): Interpolator {
  const { heap, rows } = stage.network.conductances;
  return (deficits) => {
    let coarse!: Numbering;
    const interpolation = interpolationFor(stage.network, deficits, (roles, strongEnds) => {
      coarse = agreeOnRoles(stage, heap.words(roles, rows), heap.words(strongEnds, rows));
      return Math.max(1, coarse.count);
    })!;
    return { interpolation, coarse };
  };
}

export function coarseShares(stage: ScalarStage, interpolator = classical(stage)): Shares {
  const { network, layout } = stage;
  const { heap, rows } = network.conductances;
  return heap.scope(() =>
    Workspace.during(heap, (work) => {
      const deficits = work.allocate(8 * rows, true);
      const { interpolation, coarse } = interpolator(deficits);
      layout.fillGhosts(heap.doubles(deficits, rows));
      const arrivals = ghostRows(layout, interpolation, coarse);
      const parents = coarse.layout((name) => layout.world.rankIn(name));
      const from = range(rows);
      layout.clearGhosts(from, NOBODY);
      const [own, whole] = [undefined, arrivals].map((others) =>
        rewritten(interpolation, from, parents.count, others),
      );
      return { interpolation: own, share: coarseNetwork(network, deficits, whole, own), parents };
    }),
  );
}

/** Sums the ranks' shares of a network on the ranks of `depth` cuts. The route leads from there to the layout of the shares. */
export function assembled(share: Network, before: Layout, depth: number): ScalarStage & { route: Route } {
  const { world } = before;
  const { rank } = world;
  const { heap } = share.conductances;
  const leaders = Int32Array.from({ length: world.size }, (_, peer) => leaderOf(peer, world.size, depth));
  const ownerOf = (name: number): number => leaders[world.rankIn(name)];
  const next = new Int32Array(before.count).fill(leaders[rank]);
  before.clearGhosts(next, NOBODY);
  for (const { peer, elements } of before.halo.receives)
    elements.forEach((ghost) => (next[ghost] = leaders[peer]));
  const links = linksOf(next);
  const namesOf = (points: Int32Array): Float64Array =>
    mapped(points, new Float64Array(points.length), (point) => before.nameOf(point));
  const parcels = world.trade(
    new Map(
      links
        .filter(({ peer }) => peer !== rank)
        .map(({ peer, elements }) => [
          peer,
          { points: namesOf(elements), entries: packEntries(share.conductances, elements, before) },
        ]),
    ),
  );

  // Owned points that come first, and stay, keep their numbers.
  const staying = leaders[rank] === rank ? (before.foreign[0] ?? before.count) : 0;
  const numbering = new Numbering(world, before.count, staying);
  const numberOf = (name: number): number => numbering.of(name);
  const numbersOf = (names: Float64Array): Int32Array =>
    mapped(names, new Int32Array(names.length), numberOf);
  const kept = links.find(({ peer }) => peer === rank)?.elements ?? new Int32Array(0);
  kept.subarray(staying).forEach((point) => numberOf(before.nameOf(point)));
  const sends = Array.from(parcels, ([peer, { points }]) => ({ peer, elements: numbersOf(points) }));
  const places = range(before.count);
  if (kept.length > 0) places.set(numbersOf(namesOf(places.subarray(staying))), staying);
  const columnOf = places[0] === 0 && runEnd(places, 0, 1) === before.count ? undefined : places;
  const arrivals = new Arrivals();
  for (const { peer, elements } of sends) arrivals.add(parcels.get(peer)!.entries, elements, numberOf);
  if (kept.length > 0) sends.push({ peer: rank, elements: range(kept.length) });
  const route = new Route(world, sends, links);

  return heap.scope(() => {
    const near = numbering.layout(ownerOf);
    const summed = (from: Int32Array): SparseRows =>
      rewritten(share.conductances, from, from.length, arrivals, columnOf);
    // At first only the rows that other ranks ask for are summed.
    const asked = new Int32Array(near.count).fill(NOBODY);
    for (const { elements } of near.halo.sends)
      elements.forEach((point) => (asked[point] = point < kept.length ? kept[point] : NOBODY));
    heap.scope(() => void ghostRows(near, summed(asked), numbering, arrivals));
    const layout = numbering.layout(ownerOf);
    const all = new Int32Array(layout.count).fill(NOBODY);
    all.set(kept);
    const network = networkOf(summed(all));
    const leaks = heap.doubles(network.leaks, layout.count);
    route.addBack(leaks, heap.doubles(share.leaks, before.count), 1);
    layout.fillGhosts(leaks);
    return { network, layout, route };
  });
}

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
import { linksOf, mapped, NOBODY, Route } from '../route.js';
import { Arrivals, packEntries, rewritten, viewOf } from './scalar-rows.js';

/** A rank's part of a scalar level. */
export interface ScalarStage {
  readonly network: Network;
  readonly layout: Layout;
}

const FINE = -2;

/**
 * Each rank has split its points and ghosts by itself. The owners' choices stand, and a fine point that they leave with no coarse one
 * within two steps turns coarse. Returns the coarse points, numbered with the owned ones first.
 */
function agreeOnRoles(
  { network, layout }: ScalarStage,
  roles: Int32Array,
  strongEnds: Int32Array,
): Numbering {
  const { world, owns, count } = layout;
  const { starts, entries } = viewOf(network.conductances);
  const dependsOn = (point: number, test: (other: number) => boolean): boolean => {
    for (let at = starts[point]; at < strongEnds[point]; at++) if (test(entries.column(at))) return true;
    return false;
  };
  const isCoarse = (point: number): boolean => roles[point] >= 0;
  layout.fillGhosts(roles);
  for (const { elements } of layout.halo.sends) {
    for (const point of elements) {
      const isLeft = !isCoarse(point) && strongEnds[point] > starts[point];
      if (isLeft && !dependsOn(point, (other) => isCoarse(other) || dependsOn(other, isCoarse)))
        roles[point] = 0;
    }
  }
  let owned = 0;
  for (let point = 0; point < count; point++)
    roles[point] = owns[point] && roles[point] >= 0 ? owned++ : FINE;
  layout.fillGhosts(roles);
  const coarse = ownNumbering(world, owned);
  for (const { peer, elements } of layout.halo.receives)
    for (const ghost of elements)
      if (isCoarse(ghost)) roles[ghost] = coarse.of(world.nameOf(roles[ghost], peer));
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
    new Map(halo.sends.map(({ peer, elements }) => [peer, packEntries(matrix, elements, numbering.names)])),
  );
  for (const { peer, elements } of halo.receives)
    arrivals.add(
      incoming.get(peer)!,
      (index) => elements[index],
      (name) => numbering.of(name),
    );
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
      return Math.max(1, coarse.names.length);
    })!;
    return { interpolation, coarse };
  };
}

function ownedIndices({ count, owns }: Layout): Int32Array {
  const indices = new Int32Array(count);
  for (let point = 0; point < count; point++) indices[point] = owns[point] ? point : NOBODY;
  return indices;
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
      const from = ownedIndices(layout);
      const [own, whole] = [undefined, arrivals].map((others) =>
        rewritten(interpolation, from, parents.count, others),
      );
      return { interpolation: own, share: coarseNetwork(network, deficits, whole, own), parents };
    }),
  );
}

/** Sums the ranks' shares of a network on the ranks of `depth` cuts. The route leads from there to the layout of the shares. */
export function assembled(share: Network, before: Layout, depth: number): ScalarStage & { route: Route } {
  const { world, names, owners } = before;
  const { heap } = share.conductances;
  const leaders = Int32Array.from({ length: world.size }, (_, rank) => leaderOf(rank, world.size, depth));
  const ownerOf = (name: number): number => leaders[world.rankIn(name)];
  const links = linksOf(before.count, (point) => (owners[point] === NOBODY ? NOBODY : ownerOf(names[point])));
  const parcels = world.trade(
    new Map(
      links
        .filter(({ peer }) => peer !== world.rank)
        .map(({ peer, elements }) => [
          peer,
          {
            points: mapped(elements, new Float64Array(elements.length), (point) => names[point]),
            entries: packEntries(share.conductances, elements, names),
          },
        ]),
    ),
  );

  // Owned points that come first, and stay, keep their numbers.
  const staying = leaders[world.rank] === world.rank ? (before.foreign[0] ?? before.count) : 0;
  const numbering = new Numbering(world, before.count, staying);
  const kept = links.find(({ peer }) => peer === world.rank)?.elements ?? new Int32Array(0);
  for (const point of kept.subarray(staying)) numbering.of(names[point]);
  for (const { points } of parcels.values()) for (const name of points) numbering.of(name);
  const numberOf = (point: number): number => (point < staying ? point : numbering.of(names[point]));
  let isSame = true;
  for (let point = staying; kept.length > 0 && point < before.count; point++)
    if (numberOf(point) !== point) isSame = false;
  const columnOf = isSame ? undefined : new Int32Array(before.count).map((_, point) => numberOf(point));
  const arrivals = new Arrivals();
  for (const { points, entries } of parcels.values())
    arrivals.add(
      entries,
      (index) => numbering.of(points[index]),
      (name) => numbering.of(name),
    );

  return heap.scope(() => {
    const near = numbering.layout(ownerOf);
    const summed = (from: Int32Array): SparseRows =>
      rewritten(share.conductances, from, from.length, arrivals, columnOf);
    // At first only the rows that other ranks ask for are summed.
    const asked = new Int32Array(near.count).fill(NOBODY);
    for (const { elements } of near.halo.sends)
      for (const point of elements) asked[point] = kept[point] ?? NOBODY;
    heap.scope(() => void ghostRows(near, summed(asked), numbering, arrivals));
    const layout = numbering.layout(ownerOf);
    const all = new Int32Array(layout.count).fill(NOBODY);
    all.set(kept);
    const network = networkOf(summed(all));
    const route = Route.asking(
      world,
      links,
      (point) => names[point],
      (name) => numbering.of(name),
    );
    const leaks = heap.doubles(network.leaks, layout.count);
    route.addBack(leaks, heap.doubles(share.leaks, before.count), 1);
    layout.fillGhosts(leaks);
    return { network, layout, route };
  });
}

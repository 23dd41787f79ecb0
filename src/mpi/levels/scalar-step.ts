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
import { Numbering, type Layout } from '../layout.js';
import { leaderOf } from '../partition.js';
import { linksOf, NOBODY, Route } from '../route.js';
import { Arrivals, columnAt, packEntries, rewritten, viewOf } from './scalar-rows.js';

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
  const { world, owns, count, names, owners } = layout;
  const { starts, entries } = viewOf(network.conductances);
  const dependsOn = (point: number, test: (other: number) => boolean): boolean => {
    for (let at = starts[point]; at < strongEnds[point]; at++) if (test(columnAt(entries, at))) return true;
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
  layout.fillGhosts(roles);
  // A coarse point keeps its name.
  const coarse = new Numbering(world, count);
  for (const isOwn of [1, 0]) {
    for (let point = 0; point < count; point++)
      if (owns[point] === isOwn)
        roles[point] = isCoarse(point) && owners[point] !== NOBODY ? coarse.of(names[point]) : FINE;
  }
  return coarse;
}

/** The rows that the owners have of the ghosts. */
function ghostRows({ world, halo }: Layout, matrix: SparseRows, numbering: Numbering): Arrivals {
  const incoming = world.trade(
    new Map(halo.sends.map(({ peer, elements }) => [peer, packEntries(matrix, elements, numbering.names)])),
  );
  const arrivals = new Arrivals();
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

export function coarseShares(stage: ScalarStage, interpolator = classical(stage)): Shares {
  const { network, layout } = stage;
  const { heap, rows } = network.conductances;
  return heap.scope(() =>
    Workspace.during(heap, (work) => {
      const deficits = work.allocate(8 * rows, true);
      const { interpolation, coarse } = interpolator(deficits);
      layout.fillGhosts(heap.doubles(deficits, rows));
      const arrivals = ghostRows(layout, interpolation, coarse);
      const parents = coarse.layout((name) => name % layout.world.size);
      const from = new Int32Array(rows).map((_, row) => (layout.owns[row] ? row : NOBODY));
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
  const ownerOf = (name: number): number => leaders[name % world.size];
  const links = linksOf(before.count, (point) => (owners[point] === NOBODY ? NOBODY : ownerOf(names[point])));
  const parcels = world.trade(
    new Map(
      links
        .filter(({ peer }) => peer !== world.rank)
        .map(({ peer, elements }) => [
          peer,
          {
            points: new Float64Array(elements).map((point) => names[point]),
            entries: packEntries(share.conductances, elements, names),
          },
        ]),
    ),
  );

  const numbering = new Numbering(world, before.count);
  const kept = links.find(({ peer }) => peer === world.rank)?.elements ?? new Int32Array(0);
  const columnOf = new Int32Array(before.count).fill(NOBODY);
  for (const point of kept) columnOf[point] = numbering.of(names[point]);
  for (const { points } of parcels.values()) for (const name of points) numbering.of(name);
  const arrivals = new Arrivals();
  for (const { points, entries } of parcels.values())
    arrivals.add(
      entries,
      (index) => numbering.of(points[index]),
      (name) => numbering.of(name),
    );
  const { starts, entries } = viewOf(share.conductances);
  for (const point of kept) {
    for (let at = starts[point]; at < starts[point + 1]; at++) {
      const column = columnAt(entries, at);
      if (columnOf[column] === NOBODY) columnOf[column] = numbering.of(names[column]);
    }
  }
  const rowsOf = (count: number, first: ArrayLike<number>): Int32Array =>
    new Int32Array(count).map((_, row) => first[row] ?? NOBODY);

  return heap.scope(() => {
    const near = numbering.layout(ownerOf);
    const summed = rewritten(share.conductances, rowsOf(near.count, kept), near.count, arrivals, columnOf);
    const ofGhosts = ghostRows(near, summed, numbering);
    const layout = numbering.layout(ownerOf);
    const owned = new Int32Array(near.owned).map((_, row) => row);
    const network = networkOf(rewritten(summed, rowsOf(layout.count, owned), layout.count, ofGhosts));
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

// Sets of elements that are joined across the ranks: the connected components.
import type { UnionFind } from '../collections/union-find.js';
import { ComponentConstant } from '../krylov/null-space.js';
import type { Labelled } from '../solvers/poisson/components.js';
import type { Layout } from './layout.js';
import { labelsOfMarked, lookUp } from './indices.js';
import type { Heap } from '../runtime/heap.js';

export interface Joined {
  /** Per member, its set on this rank. A ghost is in the set that its owner has it in, so several sets may be one. */
  readonly sets: Int32Array;
  /** Per set. */
  readonly names: readonly number[];
  /** The names of the sets in which several ranks own elements, ascending. */
  readonly shared: readonly number[];
}

/** One rank has a member in the first set, and its owner has it in the second. Then come the weights of the member and of both sets. */
type Claim = [first: number, second: number, weight: number, firstWeight: number, secondWeight: number];

/** Two sets are joined only through a member that has this share of the lesser one's weight. */
const ALIKE = 0.7;

function heaviestOf(labels: Int32Array, count: number, weights: Float64Array): Float64Array {
  const found = new Float64Array(count);
  for (let at = 0; at < weights.length; at++) found[labels[at]] = Math.max(found[labels[at]], weights[at]);
  return found;
}

/**
 * Members past the layout's elements are the same on every rank. With `weights`, a set weighs as much as its heaviest member,
 * and two heavy sets stay apart if they meet only in light members.
 */
export function joined(layout: Layout, sets: UnionFind, weights?: Float64Array): Joined {
  const { world, count, owns } = layout;
  const { labels, count: setCount } = sets.label();
  const onOwners = layout.fromOwners(new Int32Array(count), (element) => labels[element]);
  const hasOwned = labelsOfMarked(labels, setCount, owns);
  const ofSets = weights ? heaviestOf(labels, setCount, weights.subarray(0, count)) : new Float64Array(0);
  const ofTheirSets =
    weights && layout.fromOwners(new Float64Array(count), (element) => ofSets[labels[element]]);

  const names = Array.from({ length: setCount }, (_, label) => world.nameOf(label));
  const [claims, foreign] = [new Map<number, Map<number, Claim>>(), new Map<number, number>()];
  const claim = (member: number, other: number): void => {
    const [label, weight] = [labels[member], weights?.[member] ?? 0];
    const own = claims.get(label) ?? claims.set(label, new Map()).get(label)!;
    if (weight > (own.get(other)?.[2] ?? -1))
      own.set(other, [names[label], other, weight, ofSets[label] ?? 0, ofTheirSets?.[member] ?? 0]);
  };
  for (let member = count; member < labels.length; member++) claim(member, count - 1 - member);
  for (const { peer, elements } of layout.halo.receives) {
    elements.forEach((ghost) => {
      const name = world.nameOf(onOwners[ghost], peer);
      if (hasOwned[labels[ghost]]) claim(ghost, name);
      labels[ghost] = foreign.get(name) ?? foreign.set(name, names.push(name) - 1).get(name)!;
    });
  }

  const [parent, heaviest] = [new Map<number, number>(), new Map<number, number>()];
  const rootOf = (name: number): number => {
    let root = name;
    while (parent.has(root)) root = parent.get(root)!;
    if (root !== name) parent.set(name, root);
    return root;
  };
  const all = world.gather([...claims.values()].flatMap((own) => [...own.values()])).flat();
  for (const [first, second, weight, firstWeight, secondWeight] of all.sort((a, b) => b[2] - a[2])) {
    const [a, b] = [rootOf(first), rootOf(second)];
    const both = [heaviest.get(a) ?? firstWeight, heaviest.get(b) ?? secondWeight];
    if (a === b || weight < ALIKE * Math.min(...both)) continue;
    parent.set(Math.max(a, b), Math.min(a, b));
    heaviest.set(Math.min(a, b), Math.max(...both));
  }
  const shared = [...new Set(Array.from(parent.keys(), rootOf))].sort((a, b) => a - b);
  return { sets: labels, names: names.map(rootOf), shared };
}

export function labelled(layout: Layout, sets: UnionFind, pinned: Uint8Array): Labelled & { shared: number } {
  const { world, count, owns } = layout;
  const { sets: labels, names, shared } = joined(layout, sets);
  const known = new Map(shared.map((name, label) => [name, label]));
  const ofSets = Int32Array.from(names, (name) => known.get(name) ?? known.set(name, known.size).size - 1);
  const isPinned = labelsOfMarked(lookUp(labels, ofSets), known.size, pinned, owns);
  const pool: Labelled['pool'] = (values, combine, first = shared.length) => {
    const all = world.gather(values.slice(0, first));
    for (let label = 0; label < first; label++) Reflect.deleteProperty(values, label);
    for (const part of all)
      part.forEach(
        (value, label) => (values[label] = label in values ? combine(values[label], value) : value),
      );
  };
  const ofShared = Array.from(isPinned.subarray(0, shared.length));
  pool(ofShared, Math.max);
  isPinned.set(ofShared);
  // Only its owner knows whether the set of a ghost is pinned.
  const ofGhosts = layout.fromOwners(new Int32Array(count), (element) => isPinned[labels[element]]);
  for (const { elements } of layout.halo.receives)
    elements.forEach((ghost) => (isPinned[labels[ghost]] = ofGhosts[ghost]));
  return { labels, isPinned, owns, shared: shared.length, pool };
}

/** The same constants, with at most `most` more of them known to every rank. Those come first. */
export function published(
  { world }: Layout,
  heap: Heap,
  constants: readonly ComponentConstant[],
  most: number,
): ComponentConstant[] {
  const local = constants.filter(({ ranks }) => ranks !== world);
  const all = constants.filter(({ ranks }) => ranks === world);
  const end = all.length + most;
  world.gather(local.length).forEach((count, rank) => {
    for (let index = 0; index < count && all.length < end; index++)
      all.push(new ComponentConstant(heap, rank === world.rank ? local.shift()!.runs : [], world));
  });
  return [...all, ...local];
}

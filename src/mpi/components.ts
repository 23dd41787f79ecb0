// Sets of elements that are joined across the ranks: the connected components.
import type { UnionFind } from '../collections/union-find.js';
import { ComponentConstant } from '../krylov/null-space.js';
import type { Labelled } from '../solvers/poisson/components.js';
import type { Layout } from './layout.js';
import { NOBODY } from './route.js';
import type { Heap } from '../runtime/heap.js';

export interface Joined {
  /** Per member, the name of its set. A ghost is in the set that its owner has it in. */
  readonly names: Float64Array;
  /** The names of the sets in which several ranks own elements, ascending. */
  readonly shared: readonly number[];
}

/** Members past the layout's elements are the same on every rank. */
export function joined(layout: Layout, sets: UnionFind): Joined {
  const { world, count, owns, owners } = layout;
  const { labels, count: setCount } = sets.label();
  const nameOf = (label: number): number => label * world.size + world.rank;
  const names = new Float64Array(labels).map(nameOf);
  layout.fillGhosts(names.subarray(0, count));
  const hasOwned = new Uint8Array(setCount);
  for (let element = 0; element < count; element++) hasOwned[labels[element]] |= owns[element];
  const pairs = new Map<number, Set<number>>();
  labels.forEach((label, member) => {
    const isGhost = member < count && !owns[member] && owners[member] !== NOBODY && hasOwned[label] === 1;
    if (!isGhost && member < count) return;
    const own = nameOf(label);
    (pairs.get(own) ?? pairs.set(own, new Set()).get(own)!).add(isGhost ? names[member] : count - 1 - member);
  });

  const parent = new Map<number, number>();
  const rootOf = (name: number): number => {
    let root = name;
    while (parent.has(root)) root = parent.get(root)!;
    if (root !== name) parent.set(name, root);
    return root;
  };
  for (const [first, others] of world.gather([...pairs]).flat()) {
    for (const other of others) {
      const [a, b] = [rootOf(first), rootOf(other)];
      if (a !== b) parent.set(Math.max(a, b), Math.min(a, b));
    }
  }
  for (let member = 0, last = NaN, root = NaN; member < names.length; member++) {
    if (names[member] !== last) root = rootOf((last = names[member]));
    names[member] = root;
  }
  return { names, shared: [...new Set(Array.from(parent.keys(), rootOf))].sort((a, b) => a - b) };
}

export function labelled(layout: Layout, sets: UnionFind, pinned: Uint8Array): Labelled & { shared: number } {
  const { world, count, owns } = layout;
  const { names, shared } = joined(layout, sets);
  const known = new Map(shared.map((name, label) => [name, label]));
  const labels = new Int32Array(count);
  const flags: number[] = [];
  for (let element = 0, last = NaN, label = 0; element < count; element++) {
    if (names[element] !== last)
      label = known.get((last = names[element])) ?? known.set(last, known.size).size - 1;
    labels[element] = label;
    if (owns[element] && pinned[element]) flags[label] = 1;
  }
  const pool: Labelled['pool'] = (values, combine, first = shared.length) => {
    const all = world.gather(values.slice(0, first));
    for (let label = 0; label < first; label++) Reflect.deleteProperty(values, label);
    for (const part of all)
      part.forEach(
        (value, label) => (values[label] = label in values ? combine(values[label], value) : value),
      );
  };
  pool(flags, Math.max);
  // Only its owner knows whether the set of a ghost is pinned.
  const ofElements = labels.map((label) => flags[label] ?? 0);
  layout.fillGhosts(ofElements);
  const isPinned = new Uint8Array(known.size);
  flags.forEach((flag, label) => (isPinned[label] = flag));
  labels.forEach((label, element) => (isPinned[label] |= ofElements[element]));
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

import type { ElementBases } from '../../space/element-bases.js';
import { ComponentConstant, constantsOn, type Spanning } from '../../krylov/null-space.js';
import { UnionFind } from '../../collections/union-find.js';

/** The set of each element, and for each set whether it is pinned. */
export interface Labelled extends Partial<Spanning> {
  readonly labels: Int32Array;
  readonly isPinned: Uint8Array;
  /** Combines the values, by label, that the ranks have for the sets that they share, or else the first `count`. */
  readonly pool?: <T>(values: T[], combine: (a: T, b: T) => T, count?: number) => void;
}

export interface Components extends Labelled {
  /** By label, the function 1 on each component that has no pinned element. */
  readonly constants: ReadonlyMap<number, ComponentConstant>;
  readonly unpinned: ComponentConstant[];
}

function labelled(groups: UnionFind, pinned: Uint8Array): Labelled {
  const { labels, count } = groups.label();
  const isPinned = new Uint8Array(count);
  for (let element = 0; element < labels.length; element++) isPinned[labels[element]] |= pinned[element];
  return { labels, isPinned };
}

/** The coefficients of the function 1, by element. */
function patterns(bases: ElementBases): (element: number) => Float64Array {
  const { space } = bases;
  const firstMode = new Float64Array(space.size).fill(1, 0, 1);
  return (element) => (bases.hasOwn(element) ? firstMode : space.constant);
}

/** The connected pieces of a mesh, where elements that touch are connected unless `parts` says otherwise. */
export function components(
  bases: ElementBases,
  pinned: Uint8Array,
  parts?: (first: number, second: number) => boolean,
): Components {
  const { elements, cut, share } = bases.space;
  const groups = new UnionFind(elements.count);
  const join = (first: number, second: number): unknown =>
    parts?.(first, second) || groups.join(first, second);
  if (cut || parts) elements.forEachInteriorFace((_, lower, upper) => join(lower, upper));
  else for (let element = 1; element < elements.count; element++) groups.join(0, element);
  cut?.forEachLink(join);
  const found = share?.labelled(groups, pinned) ?? labelled(groups, pinned);
  const { labels, isPinned } = found;
  const constants = constantsOn(
    bases.store.heap,
    labels,
    (label) => !isPinned[label],
    patterns(bases),
    (element) => bases.volume(element),
    found,
  );
  return { ...found, constants, unpinned: [...constants.values()] };
}

/** The function 1 on all elements, each of which has the same `mass`. */
export function wholeMesh(bases: ElementBases, mass = 1): ComponentConstant {
  const { elements, constant, share } = bases.space;
  const { heap } = bases.store;
  if (bases.own.size === 0 && !share)
    return new ComponentConstant(heap, [{ begin: 0, end: elements.count, pattern: constant, mass }]);
  return constantsOn(
    heap,
    new Int32Array(elements.count),
    () => true,
    patterns(bases),
    () => mass,
    { owns: share?.owns, shared: 1 },
  ).get(0)!;
}

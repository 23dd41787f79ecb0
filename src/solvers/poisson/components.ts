import type { ElementBases } from '../../space/element-bases.js';
import { ComponentConstant, constantsOn } from '../../krylov/null-space.js';
import { UnionFind } from '../../collections/union-find.js';

export interface Components {
  readonly labels: Int32Array;
  /** The function 1 on each component that has no pinned element. */
  readonly unpinned: ComponentConstant[];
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
  const { elements, cut } = bases.space;
  const groups = new UnionFind(elements.count);
  const join = (first: number, second: number): unknown =>
    parts?.(first, second) || groups.join(first, second);
  if (cut || parts) elements.forEachInteriorFace((_, lower, upper) => join(lower, upper));
  else for (let element = 1; element < elements.count; element++) groups.join(0, element);
  cut?.forEachLink(join);
  const { labels, count } = groups.label();
  const isPinned = new Uint8Array(count);
  for (let element = 0; element < labels.length; element++) isPinned[labels[element]] |= pinned[element];
  const constants = constantsOn(
    bases.store.heap,
    labels,
    (label) => !isPinned[label],
    patterns(bases),
    (element) => bases.volume(element),
  );
  return { labels, unpinned: [...constants.values()] };
}

/** The function 1 on all elements, each of which counts alike. */
export function wholeMesh(bases: ElementBases): ComponentConstant {
  const { elements, constant } = bases.space;
  const { heap } = bases.store;
  if (bases.own.size === 0)
    return new ComponentConstant(heap, [{ begin: 0, end: elements.count, pattern: constant, mass: 1 }]);
  return constantsOn(heap, new Int32Array(elements.count), () => true, patterns(bases)).get(0)!;
}

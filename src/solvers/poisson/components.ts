import type { ElementBases } from '../../dg/element-bases.js';
import { UnionFind } from '../../linalg/union-find.js';
import { ComponentConstant, type Run } from '../../multigrid/null-space.js';

export interface Components {
  readonly labels: Int32Array;
  /** The function 1 on each component that has no held element. */
  readonly floating: ComponentConstant[];
}

/** The connected pieces of a mesh, where elements that meet at a zero set are connected only if `joins` says so. */
export function components(
  bases: ElementBases,
  held: Uint8Array,
  joins: (first: number, second: number) => boolean,
): Components {
  const { elements, constant, cut, size } = bases.space;
  const groups = new UnionFind(elements.count);
  elements.forEachInteriorFace((_, lower, upper) => groups.join(lower, upper));
  cut?.forEachLink((first, second) => joins(first, second) && groups.join(first, second));
  const { labels, count } = groups.label();
  const runs = Array.from({ length: count }, (): Run[] | null => []);
  labels.forEach((label, element) => held[element] && (runs[label] = null));
  const firstMode = new Float64Array(size).fill(1, 0, 1);
  labels.forEach((label, element) => {
    if (!runs[label]) return;
    const [mass, pattern] = [bases.volume(element), bases.own.has(element) ? firstMode : constant];
    const last = runs[label].at(-1);
    if (last?.end === element && last.mass === mass && last.pattern === pattern) last.end++;
    else runs[label].push({ begin: element, end: element + 1, pattern, mass });
  });
  return {
    labels,
    floating: runs.flatMap((piece) => (piece ? [new ComponentConstant(bases.store.heap, piece)] : [])),
  };
}

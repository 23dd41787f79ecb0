import type { Space } from '../../dg/space.js';
import { UnionFind } from '../../linalg/union-find.js';
import { Box } from '../../mesh/grid.js';
import { ComponentConstant, type Run } from '../../multigrid/null-space.js';
import type { Heap } from '../../wasm/heap.js';

/** The null space: the constant on each connected piece of which no element is held in place. */
export function floatingComponents(
  heap: Heap,
  { elements, grid, constant }: Space,
  held: Uint8Array,
): ComponentConstant[] {
  const pieces = new UnionFind(elements.count);
  elements.forEachInteriorFace((_, lower, upper) => pieces.join(lower, upper));
  const { labels, count } = pieces.label();
  const runs = Array.from({ length: count }, (): Run[] | null => []);
  labels.forEach((label, element) => held[element] && (runs[label] = null));
  const box = new Box();
  labels.forEach((label, element) => {
    if (!runs[label]) return;
    const mass = elements.box(element, box).measure(grid);
    const last = runs[label].at(-1);
    if (last?.end === element && last.mass === mass) last.end++;
    else runs[label].push({ begin: element, end: element + 1, pattern: constant, mass });
  });
  return runs.flatMap((piece) => (piece ? [new ComponentConstant(heap, piece)] : []));
}

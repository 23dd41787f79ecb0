import type { Equation } from '../../dg/equation.js';
import type { Space } from '../../dg/space.js';
import { Box } from '../../mesh/grid.js';
import { ComponentConstant } from '../../multigrid/null-space.js';
import type { Heap } from '../../wasm/heap.js';

/** The null space: the constant on each connected piece that no Dirichlet side, α or σ holds in place. */
export function floatingComponents(
  heap: Heap,
  space: Space,
  { conditions, reaction }: Equation,
): ComponentConstant[] {
  const held = conditions.some(
    (condition) => condition?.kind === 'dirichlet' || condition?.alpha?.[0].constant,
  );
  if (held || reaction[0].constant) return [];
  const mass = space.elements.box(0, new Box()).measure(space.grid);
  return [
    new ComponentConstant(heap, [{ begin: 0, end: space.elements.count, pattern: space.constant, mass }]),
  ];
}

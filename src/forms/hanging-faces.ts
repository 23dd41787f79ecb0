// The faces between whole cells of different sizes, as pointwise rows need them.
import type { HangingContact } from '../backends/pointwise/cells.js';
import type { SmallMatrix } from '../dense/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { Space } from '../space/space.js';
import type { Fluxes } from './fluxes.js';

/** Per side of a cell, numbered through the mesh: the cells beyond it, unless that is one of its own size. */
export type HangingSides = ReadonlyMap<number, readonly number[]>;

/** The contacts of each hanging side. `dirichlet` marks the sides that are a Dirichlet boundary. */
export function hangingContacts(
  space: Space,
  fluxes: Fluxes,
  hanging: HangingSides,
  dirichlet: Uint8Array,
): Map<number, HangingContact[]> {
  const { elements, grid, basis, axes } = space;
  const [small, large] = [new Box(), new Box()];
  const restrictions = new Map<number, SmallMatrix>();
  const restrictionAlong = (axis: number): SmallMatrix => {
    const width = small.width[axis] / large.width[axis];
    const start = (small.lower[axis] - large.lower[axis]) / large.width[axis];
    // The centre of a half, a quarter and so on tells which it is.
    const key = start + width / 2;
    return restrictions.get(key) ?? restrictions.set(key, basis.restriction(start, width)).get(key)!;
  };
  const contacts = new Map<number, HangingContact[]>();
  hanging.forEach((beyond, side) => {
    const [cell, axis] = [Math.floor(side / (2 * axes.length)), (side >> 1) % axes.length];
    const contactWith = (neighbour: number): HangingContact => {
      const isLarger = elements.cellWidth(neighbour) > elements.cellWidth(cell);
      elements.box(isLarger ? cell : neighbour, small);
      elements.box(isLarger ? neighbour : cell, large);
      const area = small.measure(grid, axis);
      return {
        neighbour,
        isLarger,
        share: area / large.measure(grid, axis),
        penalty:
          area *
          fluxes.interiorPenalty({
            inner: cell,
            outer: neighbour,
            axis,
            h: small.width[axis] * grid.spacing[axis],
          }),
        restrictions: axes.filter((other) => other !== axis).map(restrictionAlong),
        hasDirichletAbove: dirichlet[2 * (axes.length * neighbour + axis) + 1] === 1,
      };
    };
    contacts.set(side, beyond.map(contactWith));
  });
  return contacts;
}

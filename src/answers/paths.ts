import { UnionFind } from '../collections/union-find.js';
import { forEachFace } from '../forms/faces.js';
import { PLAIN_SIDES } from '../mesh/cut/boundary-names.js';
import { SIDE_NAMES } from '../mesh/elements.js';
import type { Space } from '../space/space.js';

/** Whether the domain leads from one side of the box to the other along an axis, or if that is periodic from period to period. */
export function hasPathAcross(space: Space, axis: number): boolean {
  const { count } = space.elements;
  const sides = space.cut?.boundary.sides ?? PLAIN_SIDES;
  const ends = sides.map((keys) => [0, 1].findIndex((end) => keys.at(-1) === SIDE_NAMES[2 * axis + end]));
  // The two sides of the box count as two more elements.
  const parts = new UnionFind(count + 2);
  const seam: [lower: number, upper: number][] = [];
  forEachFace(space, { skipsWalls: true }, (face) => {
    const { inner, outer } = face;
    if (!space.owns(inner)) return;
    if (face.tag === 'boundary') return ends[face.side] >= 0 && parts.join(inner, count + ends[face.side]);
    if (face.axis !== axis || face.shift === 0) parts.join(inner, outer);
    else seam.push(face.shift < 0 ? [inner, outer] : [outer, inner]);
  });
  const nameOf = space.share?.names(parts) ?? ((member: number): number => parts.find(member));
  if (!space.grid.periodic[axis]) return nameOf(count) === nameOf(count + 1);

  // There is a path if some part can be reached in two different periods.
  const crossings = new Map<number, [part: number, periods: number][]>();
  for (const [lower, upper] of space.ranks.gather(seam.map((pair) => pair.map(nameOf))).flat()) {
    for (const [from, to, periods] of [
      [lower, upper, 1],
      [upper, lower, -1],
    ])
      if (!crossings.get(from)?.push([to, periods])) crossings.set(from, [[to, periods]]);
  }
  const periodOf = new Map<number, number>();
  for (const start of crossings.keys()) {
    const reached = periodOf.has(start) ? [] : [[start, 0]];
    for (const [part, period] of reached) {
      if (periodOf.has(part) && periodOf.get(part) !== period) return true;
      if (!periodOf.has(part))
        for (const [to, periods] of crossings.get(part)!) reached.push([to, period + periods]);
      periodOf.set(part, period);
    }
  }
  return false;
}

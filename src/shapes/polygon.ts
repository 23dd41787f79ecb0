// A simple polygon is a formula in the half-planes of its edges, each used once: D. Dobkin, L. Guibas, J. Hershberger and
// J. Snoeyink, Algorithmica 10, 1993. So no surface runs through its inside.
import { InputError } from '../index.js';
import type { ShapeTree } from '../options/shape.js';
import { normalised, readPoint, reject, shapeOf, type Point, type Shape, type Vector } from './arguments.js';
import { behindPlane } from './solids.js';

const MOST_CORNERS = 5000;
/** A corner that turns by less than this angle is none. */
const STRAIGHT = 1e-13;

const turn = (a: Vector, b: Vector, c: Vector): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const direction = (a: Vector, b: Vector): Vector => normalised('polygon', [b[0] - a[0], b[1] - a[1], 0]);

/** Without repeated points, and those on a straight edge. */
function cornersOf(points: readonly Vector[]): Vector[] {
  const distinct = points.filter(
    ([x, y], index) => x !== points.at(index - 1)![0] || y !== points.at(index - 1)![1],
  );
  return distinct.filter((point, index) => {
    const [before, after] = [
      direction(distinct.at(index - 1)!, point),
      direction(point, distinct[(index + 1) % distinct.length]),
    ];
    return Math.hypot(after[0] - before[0], after[1] - before[1]) > STRAIGHT;
  });
}

function meet(a: Vector, b: Vector, c: Vector, d: Vector): boolean {
  for (let axis = 0; axis < 2; axis++) {
    if (
      Math.max(a[axis], b[axis]) < Math.min(c[axis], d[axis]) ||
      Math.max(c[axis], d[axis]) < Math.min(a[axis], b[axis])
    )
      return false;
  }
  return (
    Math.sign(turn(a, b, c)) * Math.sign(turn(a, b, d)) <= 0 &&
    Math.sign(turn(c, d, a)) * Math.sign(turn(c, d, b)) <= 0
  );
}

function checkSimple(corners: readonly Vector[]): void {
  const { length } = corners;
  for (let i = 2; i < length; i++) {
    for (let j = i === length - 1 ? 1 : 0; j < i - 1; j++) {
      if (!meet(corners[i], corners[(i + 1) % length], corners[j], corners[j + 1])) continue;
      const [first, second] = [j, i].map((edge) => `(${corners[edge][0]}, ${corners[edge][1]})`);
      throw new InputError('polygon', `is not simple: the edges from ${first} and from ${second} meet`);
    }
  }
}

/** Of the corners from `first` to `last`, the farthest in a direction. Of several as far, the one at an end. */
function farthest(
  at: (index: number) => Vector,
  first: number,
  last: number,
  [u, v]: readonly number[],
): number {
  let found = first;
  for (let index = first + 1; index <= last; index++) {
    const [dx, dy] = [at(index)[0] - at(found)[0], at(index)[1] - at(found)[1]];
    const [ahead, beside] = [u * dx + v * dy, u * dy - v * dx];
    if (Math.abs(ahead) > STRAIGHT * Math.abs(beside) ? ahead > 0 : beside > 0) found = index;
  }
  return found;
}

/** What lies to the left of the corners from `first` to `last`, whose first and last edges go on for ever. */
function leftOf(at: (index: number) => Vector, first: number, last: number): ShapeTree {
  const [start, end] = [direction(at(first), at(first + 1)), direction(at(last - 1), at(last))];
  if (last === first + 1) return behindPlane(at(first), [start[1], -start[0], 0]);
  // At a corner of their convex hull, the two edges can be prolonged without meeting any other.
  const isStraight = Math.hypot(start[0] - end[0], start[1] - end[1]) < 1e-6;
  const across = [start[1] + end[1], -start[0] - end[0]];
  const away = isStraight
    ? across.map((value) => (turn([0, 0, 0], start, end) < 0 ? -value : value))
    : [start[0] - end[0], start[1] - end[1]];
  const corner = farthest(at, first + 1, last - 1, away);
  const all = turn(at(corner - 1), at(corner), at(corner + 1)) > 0;
  const parts = [leftOf(at, first, corner), leftOf(at, corner, last)];
  return {
    kind: 'junction',
    all,
    parts: parts.flatMap((part) => (part.kind === 'junction' && part.all === all ? part.parts : [part])),
  };
}

/**
 * A simple polygon through points [x, y], in either direction. On a 3D mesh it is the prism along z.
 * @example
 * console.log(polygon([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])(1.5, 1.5)); // 0.5
 */
export function polygon(points: readonly Point[]): Shape {
  if (!Array.isArray(points) || points.length > MOST_CORNERS)
    reject('polygon', `a list of at most ${MOST_CORNERS} points`, points);
  const corners = cornersOf(
    Array.from(points, (point: Point, index) => readPoint(`polygon[${index}]`, point, 2)),
  );
  if (corners.length < 3) throw new InputError('polygon', 'needs three points that are not on one line');
  checkSimple(corners);
  const area = corners.reduce(
    (sum, corner, index) => sum + turn(corners[0], corners.at(index - 1)!, corner),
    0,
  );
  if (area === 0) throw new InputError('polygon', 'has no area');
  if (area < 0) corners.reverse();
  const { length } = corners;
  const at = (index: number): Vector => corners[index % length];
  const left = farthest(at, 0, length - 1, [-1, 0]);
  const right = farthest(at, left, left + length - 1, [1, 0]);
  return shapeOf({
    kind: 'junction',
    all: true,
    parts: [leftOf(at, left, right), leftOf(at, right, left + length)],
  });
}

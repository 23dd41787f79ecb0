// The cells that one rank holds: those that meet its box, and some layers around them.
import { withRoom } from '../../collections/growing.js';
import { Box, type Grid, type Window } from '../../mesh/grid.js';
import { checkCellCount, MAX_TREE_CELLS } from '../../mesh/limits.js';
import { refine, refuseCellCount, type SplitRule } from '../../mesh/refinement.js';
import { Tree } from '../../mesh/tree.js';
import type { Bounds } from '../partition.js';
import type { World } from '../world.js';

/** In place of a node's first child. */
const [UNKNOWN, LEAF, HELD] = [0, -1, -2];

/** The window with the cells from `lower` to `upper`, which may lie beyond the sides. */
export function windowOf(
  { cells, periodic }: Pick<Grid, 'cells' | 'periodic'>,
  { lower, upper }: Bounds,
): Window {
  const ranges = cells.map((count, axis) => {
    const [from, to] = [Math.floor(lower[axis]), Math.ceil(upper[axis])];
    if (periodic[axis])
      return to - from >= count ? [0, count] : [((from % count) + count) % count, to - from];
    return [Math.max(0, from), Math.min(count, to) - Math.max(0, from)];
  });
  return { first: ranges.map(([first]) => first), counts: ranges.map(([, count]) => count) };
}

export const widened = ({ lower, upper }: Bounds, by: number): Bounds => ({
  lower: lower.map((start) => start - by),
  upper: upper.map((end) => end + by),
});

/** A tree whose nodes are split only when a search reaches them. */
class LazyTree {
  /** The roots that have been reached, without wrapping. */
  readonly reach = { lower: [Infinity, Infinity, Infinity], upper: [-Infinity, -Infinity, -Infinity] };
  private firstChild = new Int32Array(64);
  private nodeCount = 1;
  private readonly roots = new Map<number, number>();
  private readonly whole: Tree;

  constructor(
    private readonly grid: Grid,
    private readonly split: SplitRule,
  ) {
    this.whole = new Tree(grid);
  }

  /** Holds the leaves that overlap the bounds, or with `touching` also those that only touch them. Visits the new ones. */
  hold({ lower, upper }: Bounds, touching: boolean, visit: (bounds: Bounds) => void): void {
    const { cells, periodic, dimension } = this.grid;
    const shift = [0, 0, 0];
    const boxes = [new Box()];
    const descend = (node: number, depth: number): void => {
      const box = boxes[depth];
      for (let axis = 0; axis < dimension; axis++) {
        const start = box.lower[axis] + shift[axis];
        const gap = Math.max(start - upper[axis], lower[axis] - start - box.width[axis]);
        if (touching ? gap > 0 : gap >= 0) return;
      }
      if (this.firstChild[node] === UNKNOWN) {
        const first = this.split(box, depth) ? this.add(1 << dimension) : LEAF;
        this.firstChild[node] = first;
      }
      const first = this.firstChild[node];
      if (first === LEAF) {
        this.firstChild[node] = HELD;
        const start = shift.map((by, axis) => box.lower[axis] + by);
        visit({ lower: start, upper: start.map((position, axis) => position + box.width[axis]) });
      }
      for (let child = 0; first > 0 && child < 1 << dimension; child++) {
        box.child(child, dimension, (boxes[depth + 1] ??= new Box()));
        descend(first + child, depth + 1);
      }
    };
    const margin = Number(touching);
    const along = (axis: number): void => {
      if (axis < 0) return descend(this.rootAt(boxes[0].lower), 0);
      const [from, to] = touching
        ? [Math.ceil(lower[axis]), Math.floor(upper[axis])]
        : [Math.floor(lower[axis]), Math.ceil(upper[axis])];
      for (let index = from - margin; index < to + margin; index++) {
        shift[axis] = cells[axis] * Math.floor(index / cells[axis]);
        if (shift[axis] !== 0 && !periodic[axis]) continue;
        boxes[0].lower[axis] = index - shift[axis];
        this.reach.lower[axis] = Math.min(this.reach.lower[axis], index);
        this.reach.upper[axis] = Math.max(this.reach.upper[axis], index + 1);
        along(axis - 1);
      }
    };
    along(2);
  }

  /** Answers for the nodes in the order in which `refine` asks. */
  rule(): SplitRule {
    const path: number[] = [];
    return ({ lower, width }, depth) => {
      const child = lower.reduce((sum, start, axis) => sum + (((start / width[axis]) % 2) << axis), 0);
      path[depth] = depth > 0 ? this.firstChild[path[depth - 1]] + child : this.rootAt(lower);
      const first = this.firstChild[path[depth]];
      return first > 0 || (first === HELD ? false : undefined);
    };
  }

  private rootAt(point: Float64Array): number {
    const root = this.whole.rootAt(point);
    return this.roots.get(root) ?? this.roots.set(root, this.add(1)).get(root)!;
  }

  private add(nodes: number): number {
    if (this.nodeCount > 2 * MAX_TREE_CELLS) refuseCellCount('mesh.size', `more than ${MAX_TREE_CELLS}`);
    this.firstChild = withRoom(this.firstChild, (this.nodeCount += nodes));
    return this.nodeCount - nodes;
  }
}

export function ownTree(
  world: World,
  grid: Grid,
  split: SplitRule | undefined,
  bounds: Bounds,
  layers: number,
): Tree {
  if (!split) {
    const tree = new Tree(grid, undefined, windowOf(grid, widened(bounds, layers)), world);
    checkCellCount('mesh.cells', tree.count, grid.dimension);
    return tree;
  }
  const lazy = new LazyTree(grid, split);
  let front: Bounds[] = [];
  lazy.hold(bounds, false, (leaf) => {
    const isInner = (axis: number): boolean =>
      leaf.lower[axis] > bounds.lower[axis] && leaf.upper[axis] < bounds.upper[axis];
    if (!(isInner(0) && isInner(1) && (grid.dimension === 2 || isInner(2)))) front.push(leaf);
  });
  for (let layer = 0; layer < layers; layer++) {
    const last = front;
    front = [];
    for (const leaf of last) lazy.hold(leaf, true, (next) => front.push(next));
  }
  return refine(grid, lazy.rule(), 'mesh.size', new Tree(grid, undefined, windowOf(grid, lazy.reach), world));
}

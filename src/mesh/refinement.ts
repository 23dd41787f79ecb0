import { InputError, TooLarge } from '../errors.js';
import { withRoom } from '../collections/growing.js';
import { formatPoint, type CheckedField } from '../validation/field.js';
import { Box, centreOf, longestSide, type Grid } from './grid.js';
import { MAX_DEPTH, MAX_TREE_CELLS } from './limits.js';
import { ABSENT, Tree } from './tree.js';
import { orMoreRanks } from '../runtime/ranks.js';

/** Whether to halve the cell that is `depth` levels below a root. There is no answer for one that only other ranks hold. */
export type SplitRule = (box: Box, depth: number) => boolean | undefined;

/** An edge that equals the size but for rounding does not exceed it. */
const SIZE_SLACK = 1 + 1e-12;

/** `count` is what one rank would need, if that is known. */
export function refuseCellCount(argument: string, needed: string, count = 2 * MAX_TREE_CELLS): never {
  throw new TooLarge(
    argument,
    `needs ${needed} cells; the limit for a refined or cut mesh is ${MAX_TREE_CELLS}${count < Infinity ? orMoreRanks(count / MAX_TREE_CELLS) : ''}`,
  );
}

/** Splits while a cell's longest edge exceeds `size` at its centre. */
export function sizeRule(grid: Grid, size: CheckedField, ranks = 1): SplitRule {
  const longest = longestSide(grid);
  if (size.constant !== undefined) {
    const halvings = Math.max(0, Math.ceil(Math.log2(longest / (SIZE_SLACK * size.constant))));
    const cells = grid.cells.reduce((a, b) => a * b) * 2 ** (grid.dimension * halvings);
    if (cells > ranks * MAX_TREE_CELLS)
      refuseCellCount(
        size.argument,
        Number.isFinite(cells) ? String(cells) : 'infinitely many',
        cells / ranks,
      );
  }
  return (box, depth) => {
    const wanted = size.at(centreOf(grid, box, 0), centreOf(grid, box, 1), centreOf(grid, box, 2));
    if (longest * box.width[0] <= SIZE_SLACK * wanted) return false;
    if (depth < MAX_DEPTH) return true;
    const place = formatPoint(
      [0, 1, 2].map((axis) => centreOf(grid, box, axis)),
      grid.dimension,
    );
    throw new InputError(
      size.argument,
      `is ${wanted} at ${place}, which needs more than the limit of ${MAX_DEPTH} halvings of a cell`,
    );
  };
}

/** Grows a tree on every root. `argument` takes the blame if it gets too large. */
export function refine(grid: Grid, split: SplitRule, argument: string, roots = new Tree(grid)): Tree {
  if (roots.count > MAX_TREE_CELLS) refuseCellCount(argument, `at least ${roots.count}`, roots.count);
  const children = 1 << grid.dimension;
  let firstChild = new Int32Array(roots.count);
  let nodeCount = roots.count;
  let cellCount = 0;
  const boxes = Array.from({ length: MAX_DEPTH + 1 }, () => new Box());

  function descend(node: number, depth: number, visit: (node: number, depth: number) => void): void {
    const [box, part] = [boxes[depth], boxes[depth + 1]];
    for (let child = 0; child < children; child++) {
      box.child(child, grid.dimension, part);
      visit(firstChild[node] + child, depth + 1);
    }
  }
  function forEachRoot(visit: (node: number, depth: number) => void): void {
    for (let root = 0; root < roots.count; root++) {
      roots.box(root, boxes[0]);
      visit(root, 0);
    }
  }

  // The first pass stores one integer per node, so that too large a tree is refused before the rest is allocated.
  forEachRoot(function grow(node, depth): void {
    const isSplit = split(boxes[depth], depth);
    if (!isSplit) {
      firstChild[node] = isSplit === undefined ? ABSENT : ~cellCount++;
      if (cellCount > MAX_TREE_CELLS) refuseCellCount(argument, `more than ${MAX_TREE_CELLS}`);
      return;
    }
    firstChild = withRoom(firstChild, nodeCount + children);
    firstChild[node] = nodeCount;
    nodeCount += children;
    descend(node, depth, grow);
  });
  if (!roots.ranks.any(nodeCount > roots.count)) return roots;

  const cells = {
    node: new Int32Array(cellCount),
    depth: new Uint8Array(cellCount),
    corner: new Float64Array(3 * cellCount),
  };
  forEachRoot(function record(node, depth): void {
    if (firstChild[node] >= 0) return descend(node, depth, record);
    if (firstChild[node] === ABSENT) return;
    const cell = ~firstChild[node];
    cells.node[cell] = node;
    cells.depth[cell] = depth;
    cells.corner.set(boxes[depth].lower, 3 * cell);
  });
  return new Tree(grid, { firstChild: firstChild.slice(0, nodeCount), ...cells }, roots.window, roots.ranks);
}

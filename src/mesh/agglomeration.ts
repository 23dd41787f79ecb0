import { withRoom } from '../collections/growing.js';
import { UnionFind } from '../collections/union-find.js';
import { gridHierarchy, stretchedHierarchy } from './cell-hierarchy.js';
import type { CutElements } from './cut/cut-elements.js';
import { OUTSIDE, type Elements, type FaceVisitor } from './elements.js';
import { doublingsToCube } from './grid-coarsening.js';
import { Box, type Grid } from './grid.js';
import type { Tree } from './tree.js';

/** Pairs of elements, one after the other. */
function edgesWithinPhases(tree: Tree, cut?: CutElements): Int32Array {
  let ends = new Int32Array(2 * tree.grid.dimension * (cut ?? tree).count);
  let length = 0;
  const add = (first: number, second: number): void => {
    if (cut && cut.phase[first] !== cut.phase[second]) return;
    ends = withRoom(ends, length + 2);
    ends[length++] = first;
    ends[length++] = second;
  };
  (cut ?? tree).forEachInteriorFace((_, lower, upper) => add(lower, upper));
  cut?.forEachLink(add);
  return ends.subarray(0, length);
}

function coarseEdges(ends: Int32Array, parent: Int32Array): Int32Array {
  let length = 0;
  for (let at = 0; at < ends.length; at += 2) {
    const first = parent[ends[at]];
    const second = parent[ends[at + 1]];
    if (first === second) continue;
    ends[length++] = first;
    ends[length++] = second;
  }
  return ends.subarray(0, length);
}

/** Unions of finer elements. Operator coarsening needs only `parent` and their bounding boxes. A ghost's parent is OUTSIDE. */
export class Agglomerates implements Elements {
  readonly grid: Grid;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    readonly fine: Elements,
    readonly parent: Int32Array,
    readonly count: number,
  ) {
    this.grid = fine.grid;
    const lower = (this.lower = new Float64Array(3 * count).fill(Infinity));
    const upper = (this.upper = new Float64Array(3 * count).fill(-Infinity));
    const box = new Box();
    for (let element = 0; element < fine.count; element++) {
      if (parent[element] === OUTSIDE) continue;
      fine.box(element, box);
      for (let axis = 0, at = 3 * parent[element]; axis < 3; axis++, at++) {
        if (box.lower[axis] < lower[at]) lower[at] = box.lower[axis];
        if (box.lower[axis] + box.width[axis] > upper[at]) upper[at] = box.lower[axis] + box.width[axis];
      }
    }
  }

  box(element: number, box: Box): Box {
    for (let axis = 0, at = 3 * element; axis < 3; axis++, at++) {
      box.lower[axis] = this.lower[at];
      box.width[axis] = this.upper[at] - this.lower[at];
    }
    return box;
  }

  cellWidth(): number {
    return 0;
  }

  /** Faces stay in their finest pieces, so that a rediscretised level inherits h, and with it τ. */
  forEachInteriorFace(visit: FaceVisitor): void {
    this.fine.forEachInteriorFace((axis, lower, upper, face) => {
      const wraps = face.lower[axis] === this.grid.cells[axis];
      if (wraps || this.parent[lower] !== this.parent[upper])
        visit(axis, this.parent[lower], this.parent[upper], face);
    });
  }

  forEachBoundaryFace(visit: FaceVisitor): void {
    this.fine.forEachBoundaryFace((axis, lower, upper, face) =>
      visit(axis, this.parent[lower] ?? OUTSIDE, this.parent[upper] ?? OUTSIDE, face),
    );
  }
}

/** The levels of a line of cells, given each level's parents. */
export function agglomerateLine(line: Elements, steps: readonly Int32Array[]): Agglomerates[] {
  let fine = line;
  return steps.map((parent) => (fine = new Agglomerates(fine, parent, parent[parent.length - 1] + 1)));
}

/** Whether a tree is refined and its cells are stretched. Its coarse elements need then not be boxes. */
export function isStretched({ refinement }: Tree, metric: Grid): boolean {
  return refinement !== undefined && doublingsToCube(metric).some((count) => count > 0);
}

/**
 * Moves each element up to its next node, and joins those of one node: if they share one of the `edges`, or without
 * those all. `nodes` is left with an entry per group. `member` is scratch, per node.
 */
function joinWithinNodes(
  count: number,
  nodes: Int32Array,
  next: (node: number) => number,
  edges: Int32Array | undefined,
  member: Int32Array,
): { labels: Int32Array; count: number } {
  const groups = new UnionFind(count);
  for (let element = 0; element < count; element++) nodes[element] = next(nodes[element]);
  if (edges) {
    for (let at = 0; at < edges.length; at += 2)
      if (nodes[edges[at]] === nodes[edges[at + 1]]) groups.join(edges[at], edges[at + 1]);
  } else {
    for (let element = 0; element < count; element++) member[nodes[element]] = element;
    for (let element = 0; element < count; element++) groups.join(member[nodes[element]], element);
  }
  const joined = groups.label();
  // No label exceeds its element.
  for (let element = 0; element < count; element++) nodes[joined.labels[element]] = nodes[element];
  return joined;
}

/**
 * The levels of h-multigrid, one per step of the tree's hierarchy. On a cut mesh, elements in one coarse cell join
 * only if they touch and share a phase, so interfaces and thin walls stay sharp on every level. With
 * `shortSidesFirst`, a stretched tree is coarsened as a stretched grid is. Lengths are those of the grid `metric`.
 */
export function* agglomerate(
  tree: Tree,
  cut?: CutElements,
  metric = tree.grid,
  shortSidesFirst = isStretched(tree, metric),
): Generator<Agglomerates> {
  const hierarchy = shortSidesFirst ? stretchedHierarchy(tree, metric) : gridHierarchy(tree, metric);
  let elements: Elements = cut ?? tree;
  const nodes = new Int32Array(elements.count);
  for (let element = 0; element < nodes.length; element++)
    nodes[element] = hierarchy.nodeOf(cut ? cut.cell[element] : element);
  let edges = cut || shortSidesFirst ? edgesWithinPhases(tree, cut) : undefined;
  const member = new Int32Array(edges ? 0 : hierarchy.nodeCount);
  for (let step = 1; step <= hierarchy.height; step++) {
    const { labels, count } = joinWithinNodes(
      elements.count,
      nodes,
      (node) => hierarchy.after(step, node),
      edges,
      member,
    );
    edges &&= coarseEdges(edges, labels);
    if (count === elements.count) continue;
    const coarse: Agglomerates = new Agglomerates(elements, labels, count);
    yield (elements = coarse);
  }
}

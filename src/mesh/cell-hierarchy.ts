import { SignatureTable } from '../collections/signature-table.js';
import { doublingsToCube, gridSteps, lineSteps } from './grid-coarsening.js';
import { Box, type Grid } from './grid.js';
import type { Tree } from './tree.js';

/** Nested groups of a tree's cells, up to a single node. */
export class CellHierarchy {
  /** The number of coarsening steps from the cells to the top. */
  height = 0;
  private readonly parent: Int32Array;
  /** The step at which all of a node's children have become leaves, and merge: the paper's rapid coarsening. */
  private readonly mergesAt: Uint16Array;

  constructor(
    readonly nodeCount: number,
    readonly nodeOf: (cell: number) => number,
  ) {
    this.parent = new Int32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) this.parent[node] = node;
    this.mergesAt = new Uint16Array(nodeCount);
  }

  /** A node must have all its children before it is adopted. */
  adopt(node: number, above: number): void {
    this.parent[node] = above;
    this.mergesAt[above] = Math.max(this.mergesAt[above], this.mergesAt[node] + 1);
    this.height = Math.max(this.height, this.mergesAt[above]);
  }

  /** The leaf that holds `node`, a leaf of the step before, after `step` steps. */
  after(step: number, node: number): number {
    return this.mergesAt[this.parent[node]] <= step ? this.parent[node] : node;
  }
}

/** The tree's own nodes, continued above its roots by coarser and coarser grids. */
export function gridHierarchy({ refinement, rootCount }: Tree, grid: Grid): CellHierarchy {
  const steps = gridSteps(grid);
  const firstChild = refinement?.firstChild;
  const treeNodes = firstChild?.length ?? rootCount;
  const counts = steps.map((step) => step.map((parents) => parents[parents.length - 1] + 1));
  const sizes = counts.map((along) => along.reduce((a, b) => a * b));
  const hierarchy = new CellHierarchy(
    sizes.reduce((a, b) => a + b, treeNodes),
    (cell) => refinement?.node[cell] ?? cell,
  );
  for (let node = treeNodes - 1; firstChild && node >= 0; node--) {
    for (let child = 0; firstChild[node] >= 0 && child < 1 << grid.dimension; child++)
      hierarchy.adopt(firstChild[node] + child, node);
  }
  let [node, above] = [0, treeNodes];
  steps.forEach(([x, y = Int32Array.of(0), z = Int32Array.of(0)], level) => {
    const [nx, ny = 1] = counts[level];
    for (const k of z)
      for (const j of y) for (const i of x) hierarchy.adopt(node++, above + i + nx * (j + ny * k));
    node = above;
    above += sizes[level];
  });
  return hierarchy;
}

/**
 * For a refined tree whose cells are stretched. Cells of one depth first join along their short sides, until the groups
 * are about cubes. Those then join along all axes, as in a second tree whose cells are cubes.
 */
export function stretchedHierarchy(tree: Tree, grid: Grid): CellHierarchy {
  const { refinement } = tree;
  const doublings = doublingsToCube(grid);
  const stages = Math.max(...doublings);
  const lines = doublings.map((_, axis) => lineSteps(grid.cells[axis]));
  const top = Math.max(0, ...lines.map(({ length }, axis) => length - doublings[axis]));
  /** The interval along an axis that holds a position, among those that are 2^level root cells long. */
  const interval = (axis: number, position: number, level: number): number =>
    level <= 0
      ? Math.floor(position * 2 ** -level)
      : lines[axis].slice(0, level).reduce((cell, parents) => parents[cell], Math.floor(position));

  // The cells are the first nodes. A group is known by its stage, its level and its place; stage `stages` + 1 has the cubes.
  const groups = new SignatureTable();
  const parents: number[] = [];
  const ranks = new Array<number>(tree.count).fill(-Infinity);
  const box = new Box();
  for (let cell = 0; cell < tree.count; cell++) {
    const { lower } = tree.box(cell, box);
    for (let node = cell, stage = 1, level = -refinement!.depth[cell]; level <= top + 1;) {
      groups.push(stage);
      groups.push(level);
      doublings.forEach((count, axis) => {
        const ahead = Math.max(0, count - Math.max(0, stages - stage));
        groups.pushReal(interval(axis, lower[axis], level + ahead));
      });
      node = parents[node] = tree.count + groups.intern();
      if (node < ranks.length) break;
      ranks.push(level + stage / (stages + 2));
      if (stage > stages) level++;
      stage = Math.min(stage + 1, stages + 1);
    }
  }
  const hierarchy = new CellHierarchy(ranks.length, (cell) => cell);
  const childrenFirst = Array.from(ranks.keys()).sort((a, b) => ranks[a] - ranks[b] || a - b);
  // A node with one child would cost a step that merges nothing, so its child stands in for it.
  const children = new Int32Array(ranks.length);
  for (const parent of parents) if (parent !== undefined) children[parent]++;
  for (const node of childrenFirst) {
    let above = parents[node];
    while (above !== undefined && children[above] === 1) above = parents[above];
    if (above !== undefined && children[node] !== 1) hierarchy.adopt(node, above);
  }
  return hierarchy;
}

import type { GridStep } from './grid-coarsening.js';
import type { Tree } from './tree.js';

/** The tree's nodes, continued above its roots by coarser and coarser grids up to a single node. */
export class CellHierarchy {
  /** The number of coarsening steps from the cells to the top. */
  readonly height: number;
  private readonly parent: Int32Array;
  /** The step at which all of a node's children have become leaves, and merge: the paper's rapid coarsening. */
  private readonly mergesAt: Uint8Array;

  constructor(
    private readonly tree: Tree,
    steps: readonly GridStep[],
  ) {
    const firstChild = tree.refinement?.firstChild;
    const treeNodes = firstChild?.length ?? tree.rootCount;
    const counts = steps.map((step) => step.map((parents) => parents[parents.length - 1] + 1));
    const sizes = counts.map((along) => along.reduce((a, b) => a * b));
    const parent = (this.parent = new Int32Array(sizes.reduce((a, b) => a + b, treeNodes)));
    const mergesAt = (this.mergesAt = new Uint8Array(parent.length));
    const adopt = (node: number, above: number): void => {
      parent[node] = above;
      mergesAt[above] = Math.max(mergesAt[above], mergesAt[node] + 1);
    };
    for (let node = treeNodes - 1; firstChild && node >= 0; node--) {
      for (let child = 0; firstChild[node] >= 0 && child < 1 << tree.grid.dimension; child++)
        adopt(firstChild[node] + child, node);
    }
    let [node, above] = [0, treeNodes];
    steps.forEach(([x, y = Int32Array.of(0), z = Int32Array.of(0)], level) => {
      const [nx, ny = 1] = counts[level];
      for (const k of z) for (const j of y) for (const i of x) adopt(node++, above + i + nx * (j + ny * k));
      node = above;
      above += sizes[level];
    });
    parent[node] = node;
    this.height = mergesAt[node];
  }

  get nodeCount(): number {
    return this.parent.length;
  }

  nodeOf(cell: number): number {
    return this.tree.refinement?.node[cell] ?? cell;
  }

  /** The leaf that holds `node`, a leaf of the step before, after `step` steps. */
  after(step: number, node: number): number {
    return this.mergesAt[this.parent[node]] <= step ? this.parent[node] : node;
  }
}

// The groups of mesh/cell-hierarchy.ts, known by their position alone, since no rank has the whole tree. A node is a point in it, a
// level, at which it is 2^level roots long, and a stage, which counts the steps that stretched cells have taken towards cubes.
import { SignatureTable } from '../../collections/signature-table.js';
import { UnionFind } from '../../collections/union-find.js';
import { OUTSIDE } from '../../mesh/elements.js';
import { doublingsToCube, lineSteps } from '../../mesh/grid-coarsening.js';
import type { Grid } from '../../mesh/grid.js';
import type { Layout } from '../layout.js';
import { NOBODY, range } from '../indices.js';

/** What an element knows of its place: the point, and then these. */
export const [LEVEL, STAGE, PHASE, NODE] = [3, 4, 5, 6];

export interface Groups {
  /** Per element, or OUTSIDE if it is not owned. */
  readonly parent: Int32Array;
  readonly count: number;
  /** Those of the groups. */
  readonly nodes: Float64Array;
  /** Whether any element has gone up. */
  readonly hasRisen: boolean;
}

export class Nodes {
  private readonly doublings: number[];
  private readonly stages: number;
  private readonly top: number;
  /** Per axis and level: for each root, the first root of its interval. */
  private readonly starts: Int32Array[][];

  constructor(metric: Grid) {
    this.doublings = doublingsToCube(metric);
    this.stages = Math.max(...this.doublings);
    this.starts = this.doublings.map((_, axis) => {
      let intervals = range(metric.cells[axis]);
      const starts = [intervals];
      for (const parents of lineSteps(metric.cells[axis])) {
        intervals = intervals.map((interval) => parents[interval]);
        let start = 0;
        starts.push(
          intervals.map((interval, root, all) => (interval === all[root - 1] ? start : (start = root))),
        );
      }
      return starts;
    });
    this.top = Math.max(0, ...this.starts.map(({ length }, axis) => length - 1 - this.doublings[axis]));
  }

  /** Turns a node into its parent, unless it is the top. */
  rise(node: Float64Array): boolean {
    if (node[STAGE] < this.stages) node[STAGE]++;
    else if (node[LEVEL] < this.top) node[LEVEL]++;
    else return false;
    return true;
  }

  /** Moves a node's point to its lower corner. */
  toCorner(node: Float64Array): Float64Array {
    for (let axis = 0; axis < this.starts.length; axis++) {
      const starts = this.starts[axis];
      const level = node[LEVEL] + Math.max(0, this.doublings[axis] - this.stages + node[STAGE]);
      node[axis] =
        level < 0
          ? Math.floor(node[axis] * 2 ** -level) * 2 ** level
          : starts[Math.min(level, starts.length - 1)][Math.floor(node[axis])];
    }
    return node;
  }

  /**
   * Each owned element goes up to its parent, unless that still holds a finer one, which is the paper's rapid coarsening. Those
   * of one node then join: all, or with `forEachEdge` those of one phase that touch.
   */
  group(
    nodes: Float64Array,
    { count, owns, owners }: Layout,
    forEachEdge?: (visit: (first: number, second: number) => void) => void,
  ): Groups {
    const table = new SignatureTable();
    const node = new Float64Array(NODE);
    const load = (element: number): void => {
      for (let at = 0; at < NODE; at++) node[at] = nodes[NODE * element + at];
    };
    const key = (): number => {
      this.toCorner(node);
      for (let at = 0; at <= STAGE; at++) table.pushReal(node[at] + 0);
      return table.intern();
    };
    const keys = new Int32Array(count);
    const [isSeen, waits]: boolean[][] = [[], []];
    for (let element = 0; element < count; element++) {
      if (owners[element] === NOBODY) continue;
      load(element);
      this.rise(node);
      for (let above = (keys[element] = key()); !isSeen[above] && this.rise(node);) {
        isSeen[above] = true;
        waits[(above = key())] = true;
      }
    }
    const risen = nodes.slice();
    let hasRisen = false;
    for (let element = 0; element < count; element++) {
      if (!owns[element]) continue;
      load(element);
      if (waits[keys[element]]) keys[element] = key();
      else if (this.rise(node)) hasRisen = true;
      risen.set(node, NODE * element);
    }

    const sets = new UnionFind(count);
    if (forEachEdge) {
      forEachEdge((a, b) => {
        if (owns[a] && owns[b] && keys[a] === keys[b] && nodes[NODE * a + PHASE] === nodes[NODE * b + PHASE])
          sets.join(a, b);
      });
    } else {
      const member = new Int32Array(table.count).fill(OUTSIDE);
      keys.forEach(
        (own, element) =>
          owns[element] && sets.join(member[own] < 0 ? (member[own] = element) : member[own], element),
      );
    }
    const parent = new Int32Array(count).fill(OUTSIDE);
    let groups = 0;
    for (let element = 0; element < count; element++) {
      if (!owns[element]) continue;
      const first = sets.find(element);
      if (first === element) risen.copyWithin(NODE * groups, NODE * element, NODE * (element + 1));
      parent[element] = first === element ? groups++ : parent[first];
    }
    return { parent, count: groups, nodes: risen.subarray(0, NODE * groups), hasRisen };
  }
}

import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { Heap } from '../../runtime/heap.js';
import { Workspace } from '../../runtime/workspace.js';
import { UnionFind } from '../../collections/union-find.js';
import { bisect, type Boxes } from './spatial-order.js';

/** Groups of elements. One that touches no other is left to the smoother, and has the parent −1. */
export interface Aggregates {
  readonly parent: Int32Array;
  readonly count: number;
}

/** The elements' couplings, relative to their diagonal blocks. Weak ones are left out. */
export class Couplings {
  readonly start: Int32Array;
  readonly neighbours: number[] = [];
  readonly strength: number[] = [];

  /** A coupling is weak below `threshold` times the strongest of its row. */
  constructor({ store: { heap }, shape, rowStart, terms, pattern }: BlockMatrix, threshold: number) {
    const sizes = Workspace.during(heap, (work) => {
      const norms = work.allocate(8 * terms.length);
      work.run(terms.length, (begin, end) =>
        heap.kernels.normTerms(begin, end, pattern, shape.rowSize, norms),
      );
      return heap.doubles(norms, terms.length).slice();
    });
    const diagonal = new Float64Array(shape.rows);
    for (let row = 0, at = 0; row < shape.rows; row++)
      for (; at < rowStart[row + 1]; at++) if (terms.column[at] === row) diagonal[row] = Math.sqrt(sizes[at]);
    this.start = new Int32Array(shape.rows + 1);
    for (let row = 0; row < shape.rows; row++) {
      let strongest = 0;
      for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
        sizes[at] =
          terms.column[at] === row ? 0 : sizes[at] / (diagonal[row] * diagonal[terms.column[at]]) || 0;
        strongest = Math.max(strongest, sizes[at]);
      }
      for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
        if (sizes[at] <= Math.max(1e-13, threshold * strongest)) continue;
        this.neighbours.push(terms.column[at]);
        this.strength.push(sizes[at]);
      }
      this.start[row + 1] = this.neighbours.length;
    }
  }

  get count(): number {
    return this.start.length - 1;
  }

  /** The most strongly coupled neighbour that passes a test, or −1. */
  strongest(element: number, passes: (neighbour: number) => boolean): number {
    let best = -1;
    for (let at = this.start[element]; at < this.start[element + 1]; at++) {
      if (passes(this.neighbours[at]) && (best < 0 || this.strength[at] > this.strength[best])) best = at;
    }
    return best < 0 ? -1 : this.neighbours[best];
  }
}

/** Each element that is alone joins its strongest neighbour's group, preferring a real one. */
function finish(couplings: Couplings, groups: UnionFind, grouped: Uint8Array): Aggregates {
  for (let element = 0; element < couplings.count; element++) {
    if (grouped[element]) continue;
    const inGroup = couplings.strongest(element, (neighbour) => grouped[neighbour] === 1);
    const chosen = inGroup >= 0 ? inGroup : couplings.strongest(element, () => true);
    if (chosen < 0) continue;
    groups.join(element, chosen);
    grouped[element] = 2;
    grouped[chosen] ||= 1;
  }
  const parent = new Int32Array(couplings.count);
  let count = 0;
  for (let element = 0; element < parent.length; element++) {
    const root = groups.find(element);
    parent[element] = !grouped[element] ? -1 : root === element ? count++ : parent[root];
  }
  return { parent, count };
}

/** Each element whose neighbours are all free forms a group with them. */
export function aggregateByGraph(couplings: Couplings): Aggregates {
  const { start, neighbours, count } = couplings;
  const groups = new UnionFind(count);
  const grouped = new Uint8Array(count);
  for (let element = 0; element < count; element++) {
    if (grouped[element] || couplings.strongest(element, (neighbour) => grouped[neighbour] === 1) >= 0)
      continue;
    for (let at = start[element]; at < start[element + 1]; at++) {
      groups.join(element, neighbours[at]);
      grouped[element] = grouped[neighbours[at]] = 1;
    }
  }
  return finish(couplings, groups, grouped);
}

/** Compact groups of about 2^d elements that touch. Flux coarsening needs them as regular as possible. */
export function aggregateByPosition(heap: Heap, couplings: Couplings, boxes: Boxes): Aggregates {
  const { start, neighbours, count } = couplings;
  const { group } = bisect(heap, boxes, 1.5 * 2 ** boxes.dimension);
  const groups = new UnionFind(count);
  const grouped = new Uint8Array(count);
  for (let element = 0; element < count; element++) {
    for (let at = start[element]; at < start[element + 1]; at++) {
      if (group[neighbours[at]] !== group[element]) continue;
      groups.join(element, neighbours[at]);
      grouped[element] = grouped[neighbours[at]] = 1;
    }
  }
  return finish(couplings, groups, grouped);
}

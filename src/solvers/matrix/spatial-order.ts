import type { Heap } from '../../runtime/heap.js';
import { Bisection } from '../../runtime/layouts.generated.js';
import { Workspace } from '../../runtime/workspace.js';
import { inOrder } from './blocking.js';

/** Per element, its lower and upper end along each axis. */
export class Boxes {
  readonly values: Float64Array;

  constructor(
    readonly count: number,
    readonly dimension: number,
  ) {
    this.values = new Float64Array(2 * dimension * count).fill(Infinity);
    for (let at = 1; at < this.values.length; at += 2) this.values[at] = -Infinity;
  }

  /** The bounding boxes of each `size` consecutive nodes. */
  static ofNodes(coordinates: readonly Float64Array[], size: number): Boxes {
    const boxes = new Boxes(coordinates[0].length / size, coordinates.length);
    coordinates.forEach((along, axis) => {
      for (let element = 0, node = 0; element < boxes.count; element++) {
        for (const end = node + size; node < end; node++)
          boxes.include(element, axis, along[node], along[node]);
      }
    });
    return boxes;
  }

  of(element: number): Float64Array {
    return this.values.subarray(2 * this.dimension * element, 2 * this.dimension * (element + 1));
  }

  /** The boxes of groups of elements. An element whose parent is negative is in none. */
  merged(parent: Int32Array, count: number): Boxes {
    const merged = new Boxes(count, this.dimension);
    for (let element = 0, at = 0; element < this.count; element++) {
      for (let axis = 0; axis < this.dimension; axis++, at += 2) {
        if (parent[element] >= 0) merged.include(parent[element], axis, this.values[at], this.values[at + 1]);
      }
    }
    return merged;
  }

  private include(element: number, axis: number, lower: number, upper: number): void {
    const at = 2 * (this.dimension * element + axis);
    if (lower < this.values[at]) this.values[at] = lower;
    if (upper > this.values[at + 1]) this.values[at + 1] = upper;
  }
}

/** The elements in the order of assembly/foreign/bisect.ts, and a number for each group of at most `most`. */
export function bisect(
  heap: Heap,
  { count, dimension, values }: Boxes,
  most: number,
): { order: Int32Array; group: Int32Array } {
  return Workspace.during(heap, (work) => {
    const [order, groups, ends] = [
      work.copy(inOrder(count)),
      work.allocate(4 * count),
      work.allocate(4 * count),
    ];
    heap.i32[ends / 4] = count;
    const job = work.record(Bisection, {
      boxes: work.copy(values),
      dimension,
      order,
      groups,
      most,
      ends,
      depth: 1,
    });
    work.run(2 * count, (begin, end) => heap.kernels.bisect(begin, end, job));
    return { order: heap.words(order, count).slice(), group: heap.words(groups, count).slice() };
  });
}

/** Per element, its lower and upper end along each axis. */
export class Boxes {
  readonly values: Float64Array;

  constructor(
    readonly count: number,
    readonly dimension: number,
  ) {
    this.values = new Float64Array(2 * dimension * count).map((_, at) =>
      at % 2 === 0 ? Infinity : -Infinity,
    );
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

/**
 * Halves the bounding box of the elements across its longest side, again and again, which on a Cartesian or
 * quadtree mesh recovers the tree. Returns the elements in that order, and numbers the groups of at most `most`.
 */
export function bisect(
  { count, dimension, values }: Boxes,
  most: number,
): { order: Int32Array; group: Int32Array } {
  const order = new Int32Array(count).map((_, element) => element);
  const group = new Int32Array(count);
  let groups = 0;

  /** Moves the elements whose centre is below the middle to the front, and returns where the rest begin. */
  function split(begin: number, end: number): number {
    let [bestAxis, longest, middle] = [0, -1, 0];
    for (let axis = dimension - 1; axis >= 0; axis--) {
      let lower = Infinity;
      let upper = -Infinity;
      let firstCentre = Infinity;
      let lastCentre = -Infinity;
      for (let index = begin; index < end; index++) {
        const at = 2 * (dimension * order[index] + axis);
        const centre = values[at] + values[at + 1];
        if (values[at] < lower) lower = values[at];
        if (values[at + 1] > upper) upper = values[at + 1];
        if (centre < firstCentre) firstCentre = centre;
        if (centre > lastCentre) lastCentre = centre;
      }
      // The small offset sends centres that lie on the middle, but for rounding, to one side.
      const cut = lower + upper + 1e-6 * (upper - lower);
      if (firstCentre < cut && cut <= lastCentre && upper - lower > longest * (1 + 1e-6))
        [bestAxis, longest, middle] = [axis, upper - lower, cut];
    }
    if (longest < 0) return (begin + end) >> 1;
    let front = begin;
    for (let index = begin; index < end; index++) {
      const element = order[index];
      const at = 2 * (dimension * element + bestAxis);
      if (values[at] + values[at + 1] >= middle) continue;
      order[index] = order[front];
      order[front++] = element;
    }
    return front;
  }

  for (const ranges = [0, count]; ranges.length > 0;) {
    const [end, begin] = [ranges.pop()!, ranges.pop()!];
    if (end - begin > most) {
      const middle = split(begin, end);
      ranges.push(middle, end, begin, middle);
    } else {
      for (let index = begin; index < end; index++) group[order[index]] = groups;
      groups++;
    }
  }
  return { order, group };
}

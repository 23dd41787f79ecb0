import { blocking, type Blocking } from './blocks-from-csr.js';
import type { Nodes } from './coarse-spaces.js';
import { elementTypes, PolynomialModes, type ElementType } from './polynomial-modes.js';
import type { Aggregates } from './aggregation.js';
import { bisect, Boxes } from './spatial-order.js';
import type { CheckedSystem } from './system.js';
import { dot } from '../../dense/small-matrix.js';

/** What a set-up keeps for new values on the same pattern. */
export interface Structure {
  readonly blocks: Blocking;
  readonly nodes?: Nodes;
  readonly aggregates: Aggregates[];
}

export function inOrder(count: number): Int32Array {
  return new Int32Array(count).map((_, index) => index);
}

/** Copies a vector from the caller's order to the solver's, or `back`. */
export function reorder(
  { size, order }: Blocking,
  source: ArrayLike<number>,
  target: Float64Array,
  back = false,
  scale = 1,
): Float64Array {
  for (let index = 0; index < order.length; index++) {
    const from = size * (back ? index : order[index]);
    const to = size * (back ? order[index] : index);
    for (let i = 0; i < size; i++) target[to + i] = scale * source[from + i];
  }
  return target;
}

/** The smallest Gram–Schmidt pivot of the modes at the first element's nodes: zero if the nodes do not fit the type. */
function independence(
  type: ElementType,
  coordinates: readonly Float64Array[],
  size: number,
  box: Float64Array,
): number {
  const values = new Float64Array(size * size);
  new PolynomialModes(type, coordinates.length).atNodes(coordinates, 0, size, box, values);
  const columns = Array.from({ length: size }, (_, mode) => values.subarray(mode * size, (mode + 1) * size));
  return columns.reduce((least, column, mode) => {
    for (const earlier of columns.slice(0, mode)) {
      const share = dot(earlier, column) / (dot(earlier, earlier) || 1);
      earlier.forEach((value, node) => (column[node] -= share * value));
    }
    return Math.min(least, dot(column, column));
  }, Infinity);
}

/** An unknown kind of element is taken to contain the linear functions, if it has room for them. */
function elementType(coordinates: readonly Float64Array[], size: number, boxes: Boxes): ElementType {
  const [first, second] = elementTypes(size, coordinates.length);
  if (!first) return { tensor: false, degree: size > coordinates.length + 1 ? 2 : 0 };
  if (!second) return first;
  const [a, b] = [first, second].map((type) => independence(type, coordinates, size, boxes.of(0)));
  return a >= b ? first : second;
}

/** Orders the elements by position, which serves the cache and Gauss–Seidel whatever order they came in. */
export function arrange({ unknowns, blockSize: size, coordinates, interpolation }: CheckedSystem): Structure {
  if (!coordinates || interpolation.length > 0)
    return { blocks: blocking(size, inOrder(unknowns / size)), aggregates: [] };
  const boxes = Boxes.ofNodes(coordinates, size);
  const blocks = blocking(size, bisect(boxes, 1).order);
  const ordered = coordinates.map((along) => reorder(blocks, along, new Float64Array(unknowns)));
  return {
    blocks,
    nodes: { coordinates: ordered, type: elementType(coordinates, size, boxes) },
    aggregates: [],
  };
}

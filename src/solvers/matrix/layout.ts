import type { Heap } from '../../runtime/heap.js';
import { dot } from '../../dense/small-matrix.js';
import type { Aggregates } from './aggregation.js';
import { inOrder, permuted, type Blocking } from './blocking.js';
import type { Nodes } from './coarse-spaces.js';
import { elementTypes, PolynomialModes, type ElementType } from './polynomial-modes.js';
import { bisect, Boxes } from './spatial-order.js';
import type { CheckedSystem } from './system.js';
import { cluster } from '../../runtime/ranks.js';
import type { MatrixShare } from './sharing.js';

/** What a set-up keeps for new values on the same pattern. */
export interface Structure {
  readonly blocks: Blocking;
  /** The unknowns whose values are imposed. */
  readonly imposed: Int32Array;
  readonly nodes?: Nodes;
  readonly aggregates: Aggregates[];
  /** Present if it has only one rank's elements. */
  readonly share?: MatrixShare;
}

/** The smallest Gram–Schmidt pivot of the modes at one element's nodes: zero if the nodes do not fit the type. */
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

/** That of the largest elements. An unknown kind is taken to contain the linear functions, if it has room for them. */
function elementType(coordinates: readonly Float64Array[], { size, used, unknownAt }: Blocking): ElementType {
  const [first, second] = elementTypes(size, coordinates.length);
  if (!first) return { tensor: false, degree: size > coordinates.length + 1 ? 2 : 0 };
  if (!second) return first;
  const start = size * used.indexOf(size);
  const nodes = nodesOf({ unknownAt: unknownAt.subarray(start, start + size) }, coordinates);
  const [a, b] = [first, second].map((type) =>
    independence(type, nodes, size, Boxes.ofNodes(nodes, size).of(0)),
  );
  return a >= b ? first : second;
}

/** The node of each slot. One that has none repeats the one before it. */
function nodesOf(
  { unknownAt }: Pick<Blocking, 'unknownAt'>,
  coordinates: readonly Float64Array[],
): Float64Array[] {
  return coordinates.map((along) => {
    const placed = new Float64Array(unknownAt.length);
    for (let slot = 0; slot < placed.length; slot++)
      placed[slot] = unknownAt[slot] < 0 ? placed[slot - 1] : along[unknownAt[slot]];
    return placed;
  });
}

/** Orders the elements by position, which serves the cache and Gauss–Seidel whatever order they came in. */
export function arrange(heap: Heap, system: CheckedSystem, imposed: Int32Array): Structure {
  const { elements, unknowns } = system;
  const { size } = elements;
  const coordinates = system.interpolation.length > 0 ? undefined : system.coordinates;
  const isImposed = new Uint8Array(unknowns);
  for (const row of imposed) isImposed[row] = 1;
  let order = coordinates
    ? bisect(heap, Boxes.ofNodes(nodesOf(elements, coordinates), size), 1).order
    : inOrder(elements.used.length);
  if (size === 1 && imposed.length > 0)
    order = order.filter((element) => !isImposed[elements.unknownAt[element]]);
  const all = permuted(elements, order);
  const { blocks = all, share } = heap.ranks.size > 1 ? cluster!.shareSystem(system, all) : {};
  const nodes = coordinates && {
    coordinates: nodesOf(blocks, coordinates),
    type: elementType(coordinates, all),
  };
  if (imposed.length > 0)
    blocks.unknownAt.forEach((unknown, slot, slots) => isImposed[unknown] && (slots[slot] = -1));

  return { blocks, imposed, nodes, aggregates: [], share };
}

// The linear functions among the continuous ones: each point is interpolated from the vertices of its element.
import { wordAt } from '../setup/list';
import { ENTRY_BYTES, next, Sparse, SparseEntry } from '../scalar/sparse';
import { realAt, setReal, spanAdd, spanDot, zeroBytes } from '../spans';
import { nodeAt, squaredDistance } from './nodes';
import { Merging } from './twins';

/** A curved simplex has barycentric coordinates down to about this. Other shapes have far lower ones. */
const LEAST_WEIGHT = -0.3;
/** Weights below this, and heights below this share of a simplex's length, are rounding. */
const SMALL_WEIGHT = 1e-4, FLAT = 1e-9;

/** On a simplex that is thinner than this, algebraic coarsening does better: it keeps the points along the weak direction. */
const THIN = 0.12;

/** Per node of one element: its weights on up to four vertices, and what they miss of its place. */
@inline export const FIT_BYTES: usize = 56;

/** The vertices from which a point is interpolated, as entries whose columns are slots. */
@inline export const SOURCE_BYTES: usize = 48;

/** Finds a simplex's vertices, each the furthest node from the span of those before. Returns their number, or 0 for another or a thin shape. */
function fitSimplex(nodes: usize, first: i32, size: i32, fits: usize, vertices: usize): i32 {
  let origin = first;
  for (let at = first; at < first + size; at++) if (squaredDistance(nodes, first, at) > squaredDistance(nodes, first, origin)) origin = at;
  zeroBytes(fits, FIT_BYTES * size);
  for (let i = 0; i < size; i++) {
    const fit = fits + FIT_BYTES * i;
    for (let axis = 0; axis < 3; axis++) setReal(fit, 4 + axis, realAt(nodeAt(nodes, first + i), axis) - realAt(nodeAt(nodes, origin), axis));
    setReal(fit, 0, 1);
  }
  store<i32>(vertices, origin);
  let count = 1;
  for (let longest = 0.0; count < 4; count++) {
    let furthest = FLAT * FLAT * longest, vertex = -1;
    for (let i = 0; i < size; i++) {
      const miss = fits + FIT_BYTES * i + 32, square = spanDot(miss, miss, 3);
      if (square <= furthest) continue;
      furthest = square;
      vertex = i;
    }
    if (vertex < 0) break;
    if (count == 1) longest = furthest;
    if (furthest < THIN * THIN * longest) return 0;
    store<i32>(vertices + 4 * count, first + vertex);
    // The step that takes the new vertex to its own weight, and to its place.
    const step = fits + FIT_BYTES * size;
    for (let k = 0; k < 7; k++) setReal(step, k, realAt(fits + FIT_BYTES * vertex, k) - f64(k == count));
    for (let fit = fits; fit < step; fit += FIT_BYTES) spanAdd(-spanDot(fit + 32, step + 32, 3) / furthest, step, fit, 7);
  }
  for (let i = 0; i < size; i++) for (let k = 0; k < count; k++) if (realAt(fits + FIT_BYTES * i, k) < LEAST_WEIGHT) return 0;
  return count;
}

/**
 * Marks the vertices' points with a 1, and all those of an element that is no simplex. The element that holds a point's root
 * gives it its `sources`, which are zero before.
 */
export function findVertices(begin: i32, end: i32, merging: Merging, fits: usize, marks: usize, sources: usize): i32 {
  const size = merging.size, vertices = fits + FIT_BYTES * (size + 1);
  for (let first = begin * size; first < end * size; first += size) {
    const count = fitSimplex(merging.nodes, first, size, fits, vertices);
    for (let i = 0; i < size; i++) {
      const point = wordAt(merging.points, first + i) - 1;
      if (point < 0) continue;
      let isMarked = count == 0;
      for (let k = 0; k < count; k++) {
        if (wordAt(vertices, k) == first + i) isMarked = true;
        const weight = realAt(fits + FIT_BYTES * i, k), source = changetype<SparseEntry>(sources + SOURCE_BYTES * point + ENTRY_BYTES * k);
        if (abs(weight) < SMALL_WEIGHT || wordAt(merging.parents, first + i)) continue;
        source.value = weight;
        source.column = wordAt(vertices, k);
      }
      if (isMarked) setReal(marks, point, 1);
    }
  }
  return end;
}

/** Writes rows of P, and d = 1 − P 1, which is not zero beside an eliminated vertex. `numbers` has each marked point's, plus one. */
export function interpolateVertices(begin: i32, end: i32, merging: Merging, numbers: usize, sources: usize, result: Sparse, deficits: usize): i32 {
  for (let point = begin; point < end; point++) {
    if (!result.entries.hasRoom(SOURCE_BYTES)) return point;
    const own = result.begin(point), first = changetype<SparseEntry>(sources + SOURCE_BYTES * point);
    let last = own, total = 0.0, lost = 0.0;
    if (wordAt(numbers, point)) {
      own.value = total = 1;
      own.column = wordAt(numbers, point) - 1;
      last = next(own);
    } else {
      for (let k = 0, source = first; k < 4; k++, source = next(source)) {
        const vertex = wordAt(merging.points, source.column) - 1;
        total += source.value;
        if (vertex < 0) lost += source.value;
        if (vertex < 0 || source.value == 0) continue;
        last.value = source.value;
        last.column = wordAt(numbers, vertex) - 1;
        last = next(last);
      }
    }
    for (let entry = own; entry != last; entry = next(entry)) entry.value /= total;
    setReal(deficits, point, lost / total);
    result.endRow(point, last);
  }
  return end;
}

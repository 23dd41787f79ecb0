// The continuous functions within a nodal DG space. Twins are nodes of two elements at one place, and a set of twins is a point.
import { columnsOf, Pattern, rowsOf } from '../setup/blocks';
import { setWord, wordAt } from '../setup/list';
import { addEntry, ENTRY_BYTES, next, Sparse, SparseEntry } from '../scalar/sparse';
import { slot } from '../scratch';
import { realAt, setReal, zeroBytes } from '../spans';
import { squaredDistance } from './nodes';
import { rootOf, startOfRow, stepAlongRow } from './survey';

/** Twins are closer than this share of the distances within their elements. */
const NEAR = 1e-3;
/** For the roots of diagonal entries. */
const ALIKE = 0.7;
/** For couplings, as shares of a diagonal entry. */
const SLIGHT = 0.005, CLEAR = 0.05, FIRM = 0.45;

@unmanaged export class Merging {
  /** A conductance below this share of the diagonal entries at both its points is what rounding left of the terms on faces. */
  rounding: f64;
  /** Summed over points: the share of their conductances that lead out of their own elements. True twins leave none. */
  uncancelled: f64;
  matrix: Pattern;
  size: i32;
  /** Per slot: the root of its diagonal entry, its node if they are known, and its entry of A 1. */
  roots: usize;
  nodes: usize;
  image: usize;
  /** The sets of slots, whose roots have the largest diagonal entries. */
  parents: usize;
  /** Per slot, its point plus one, or 0; and per point, its slots and the largest of their `roots`. */
  points: usize;
  members: Sparse;
  largest: usize;
  /** How many slots share a point with the one before in their element. */
  clashes: i32;
}

/**
 * Sets whose diagonal entries are alike need only be coupled. Others need a firm coupling, for the lesser of them. So a set may take
 * in poor conductors, but no second good one that it meets only through those: the two must be free to differ.
 */
function join(merging: Merging, first: i32, second: i32, coupling: f64): void {
  const own = min(realAt(merging.roots, first), realAt(merging.roots, second));
  first = rootOf(merging.parents, first);
  second = rootOf(merging.parents, second);
  const a = realAt(merging.roots, first), b = realAt(merging.roots, second);
  const share = own < ALIKE * max(a, b) ? FIRM : merging.nodes ? SLIGHT : CLEAR;
  if (first != second && coupling >= share * min(a, b) * min(a, b))
    setWord(merging.parents, a < b ? first : second, (a < b ? second : first) + 1);
}

/** How likely two slots are to be twins. The penalty on a face pulls each node towards its twin above all. */
@inline function likeness(merging: Merging, first: i32, second: i32, entry: f64, near: f64): f64 {
  if (!merging.nodes) return -entry;
  const square = squaredDistance(merging.nodes, first, second);
  return square > near ? 0 : 1 / square;
}

/** Twins are each other's likeliest in a block. */
export function joinTwins(begin: i32, end: i32, merging: Merging): i32 {
  const matrix = merging.matrix, size = merging.size, nodes = merging.nodes;
  // Per column, its greatest likeness. Per row, the same, its column, and the row's strongest coupling.
  const ofColumns = slot(0), ofRows = slot(1), choices = slot(2), couplings = slot(3);
  for (let row = begin; row < end; row++) {
    const own = row * size, last = matrix.startOf(row + 1);
    let near = 0.0;
    for (let term = matrix.startOf(row); nodes && term < last; term++)
      near = max(near, NEAR * NEAR * squaredDistance(nodes, own, (matrix.columnAt(term) + 1) * size - 1));
    for (let term = matrix.startOf(row); term < last; term++) {
      if (matrix.columnAt(term) <= row) continue;
      const block = matrix.blockAt(term), other = matrix.columnAt(term) * size, scale = matrix.scaleAt(term);
      const height = rowsOf(block, size), width = columnsOf(block, size), step = stepAlongRow(block, size);
      zeroBytes(ofColumns, <usize>width << 3);
      for (let i = 0; i < height; i++) {
        let best = 0.0, coupling = 0.0;
        for (let j = 0, at = startOfRow(block, size, i); j < width; j++, at += step) {
          const entry = scale * load<f64>(at), pull = nodes ? abs(entry) : -entry;
          if (pull > coupling) coupling = pull;
          // A slot without an unknown has no root, and is nobody's twin.
          const value = likeness(merging, own + i, other + j, entry, near);
          if (!(value > 0) || realAt(merging.roots, own + i) * realAt(merging.roots, other + j) == 0) continue;
          if (value > realAt(ofColumns, j)) setReal(ofColumns, j, value);
          if (value <= best) continue;
          best = value;
          setWord(choices, i, j);
        }
        setReal(ofRows, i, best);
        setReal(couplings, i, coupling);
      }
      for (let i = 0; i < height; i++) {
        const j = wordAt(choices, i);
        if (realAt(ofRows, i) > 0 && realAt(ofRows, i) == realAt(ofColumns, j)) join(merging, own + i, other + j, realAt(couplings, i));
      }
    }
  }
  return end;
}

/** Writes the rows of the slots [begin, end) of the injection from points, and `largest`. `seen` is zero for each point at first. */
export function injectPoints(begin: i32, end: i32, merging: Merging, result: Sparse, seen: usize): i32 {
  for (let at = begin; at < end; at++) {
    if (!result.entries.hasRoom(ENTRY_BYTES)) return at;
    const own = result.begin(at), point = wordAt(merging.points, at) - 1, element = at / merging.size + 1;
    result.endRow(at, point < 0 ? own : next(own));
    if (point < 0) continue;
    own.column = point;
    own.value = 1;
    setReal(merging.largest, point, max(realAt(merging.largest, point), realAt(merging.roots, at)));
    if (wordAt(seen, point) == element) merging.clashes++;
    setWord(seen, point, element);
  }
  return end;
}

/** Subtracts row i of a term from the row that ends at `end`, and returns its new end. Its columns are points plus one. */
@inline function addBlockRow(merging: Merging, term: i32, i: i32, places: usize, end: SparseEntry): SparseEntry {
  const matrix = merging.matrix, size = merging.size, block = matrix.blockAt(term), scale = -matrix.scaleAt(term), step = stepAlongRow(block, size);
  let points = merging.points + 4 * <usize>(matrix.columnAt(term) * size);
  for (let at = startOfRow(block, size, i), stop = points + 4 * <usize>columnsOf(block, size); points < stop; points += 4, at += step)
    end = addEntry(load<i32>(points), scale * load<f64>(at), places, end);
  return end;
}

/** Sums the matrix over the slots of each point, into a network. `places` is zero for every point, and once more. */
export function mergeRows(begin: i32, end: i32, merging: Merging, result: Sparse, leaks: usize, places: usize): i32 {
  const matrix = merging.matrix, size = merging.size, members = merging.members, largest = merging.largest;
  for (let point = begin; point < end; point++) {
    const first = members.begin(point), last = members.begin(point + 1);
    let room = 1, leak = 0.0;
    for (let member = first; member != last; member = next(member)) {
      room += size * (matrix.startOf(member.column / size + 1) - matrix.startOf(member.column / size));
      leak += realAt(merging.image, member.column);
    }
    if (!result.entries.hasRoom(<usize>room * ENTRY_BYTES)) return point;
    setReal(leaks, point, leak);
    const own = result.begin(point);
    let rowEnd = own, ownEnd = own, kept = own, total = 0.0, outward = 0.0;
    // The diagonal blocks go first.
    for (let pass = 0; pass < 2; pass++) {
      ownEnd = rowEnd;
      for (let member = first; member != last; member = next(member)) {
        const row = member.column / size;
        for (let term = matrix.startOf(row); term < matrix.startOf(row + 1); term++)
          if (i32(matrix.columnAt(term) != row) == pass) rowEnd = addBlockRow(merging, term, member.column - row * size, places, rowEnd);
      }
    }
    for (let entry = own; entry != rowEnd; entry = next(entry)) {
      const column = entry.column - 1, value = entry.value;
      setWord(places, column + 1, 0);
      if (column < 0 || column == point) continue;
      const root = min(realAt(largest, point), realAt(largest, column));
      if (abs(value) <= merging.rounding * root * root) continue;
      total += abs(value);
      if (changetype<usize>(entry) >= changetype<usize>(ownEnd)) outward += abs(value);
      kept.value = value;
      kept.column = column;
      kept = next(kept);
    }
    if (outward > 0) merging.uncancelled += outward / total;
    result.endRow(point, kept);
  }
  return end;
}

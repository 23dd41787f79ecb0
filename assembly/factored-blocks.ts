// A cut element meets a whole cell only through that cell's trace on their common face. So their block is a 1D vector e
// across the face times a dense block on the face, which is smaller by the factor p + 1.
import { entry, realAt } from './spans';

/** Followed by the dense block, in singles. */
@unmanaged export class Factored {
  order: i32;
  /** In the whole cell, how far apart the unknowns along e are. */
  stride: i32;
  /** The first of up to nine entries. */
  e: f32;
}

@inline export const FACTORED_BYTES: usize = 48;

/** An entry may be off by this share of the largest, which is below the rounding of singles. */
const TOLERANCE = 1e-9;

@inline function entryOf(factored: Factored, k: i32): usize {
  return changetype<usize>(factored) + offsetof<Factored>('e') + (<usize>k << 2);
}

/**
 * Tries to write `length` doubles as e times the rest, along the index whose entries are `inner` apart. The entry at
 * `pivot` is the largest, and the unit of the result.
 */
function factorAlong(source: usize, length: i32, inner: i32, pivot: i32, factored: Factored): bool {
  const order = factored.order, chosen = (pivot / inner) % order, unit = realAt(source, pivot);
  const bound = TOLERANCE * abs(unit), inverse = 1 / abs(unit);
  for (let k = 0; k < order; k++) {
    const e = realAt(source, pivot + (k - chosen) * inner) / unit;
    store<f32>(entryOf(factored, k), <f32>e);
    let to = changetype<usize>(factored) + FACTORED_BYTES;
    for (let start = 0; start < length; start += inner * order) {
      const own = entry(source, start + k * inner), model = entry(source, start + chosen * inner);
      if (k == chosen) for (let i = 0; i < inner; i++, to += 4) store<f32>(to, <f32>(inverse * realAt(model, i)));
      else for (let i = 0; i < inner; i++) if (abs(realAt(own, i) - e * realAt(model, i)) > bound) return false;
    }
  }
  return true;
}

/** Writes a block between a cut element and a whole cell in this form, if it has it. `largest` is the size of its largest entry. */
export function factorBlock(source: usize, rows: i32, columns: i32, order: i32, largest: f64, factored: Factored): bool {
  const length = rows * columns;
  let pivot = 0;
  while (pivot < length && abs(realAt(source, pivot)) != largest) pivot++;
  if (pivot == length || largest == 0) return false;
  factored.order = order;
  for (factored.stride = 1; factored.stride < max(rows, columns); factored.stride *= order) {
    if (factorAlong(source, length, rows > columns ? factored.stride : factored.stride * rows, pivot, factored)) return true;
  }
  return false;
}

/** With `spread`, adds e times the values on the face to the cell's. Else adds the cell's, summed with e, to the face's. */
export function crossFace(factored: Factored, cell: usize, size: i32, face: usize, spread: bool): void {
  const order = factored.order, run = <usize>factored.stride << 2, end = cell + (<usize>size << 2);
  for (; cell < end; face += run) {
    for (let k = 0; k < order; k++, cell += run) {
      const e = load<f32>(entryOf(factored, k)), from = spread ? face : cell, to = spread ? cell : face;
      let at: usize = 0;
      for (; at + 16 <= run; at += 16) v128.store(to + at, f32x4.add(v128.load(to + at), f32x4.mul(f32x4.splat(e), v128.load(from + at))));
      for (; at < run; at += 4) store<f32>(to + at, load<f32>(to + at) + e * load<f32>(from + at));
    }
  }
}

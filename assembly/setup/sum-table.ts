// Numbers distinct sums 0, 1, 2, … in order of first appearance, so that each is worked on once.
import { zeroBytes } from '../spans';
import { List, recordAt, setWord, wordAt } from './list';

/** scale · left · right. A table compares only bits, so other users give the two words other meanings. */
@unmanaged export class Product {
  scale: f64;
  left: i32;
  right: i32;

  @inline assign(scale: f64, left: i32, right: i32): void {
    this.scale = scale;
    this.left = left;
    this.right = right;
  }
}

export const enum SumKind {
  Undecided,
  /** Its products are single Kronecker blocks, and stay apart. */
  Kronecker,
  /** It is computed into a new dense block. */
  Dense,
  /** It is one dense block of an operand. */
  Borrowed,
  /** It is one product, which becomes a deferred block. */
  Deferred,
}

@unmanaged export class Sum {
  /** Its products are [first, first + count) of the table's. */
  first: i32;
  count: i32;
  /** 0 if it cannot be looked up. */
  hash: i32;
  uses: i32;
  kind: SumKind;
  /** The block of a dense or deferred sum. For a Kronecker sum, whatever the caller chooses. */
  result: i32;
}

/** So many sums are looked up before a table may give up. */
const TRIAL = 3000;
const MIXER: u64 = 0x9e3779b97f4a7c15;

@inline export function hashOf(start: usize, bytes: usize): i32 {
  let hash: u64 = 1;
  for (let at = start; at < start + bytes; at += 16) hash = (rotl<u64>(hash ^ load<u64>(at), 29) + load<u64>(at, 8) * MIXER) * MIXER;
  return <i32>(((hash ^ (hash >> 32)) * MIXER) >> 33) | i32.MIN_VALUE;
}

@inline export function areEqual(a: usize, b: usize, bytes: usize): bool {
  let at: usize = 0;
  while (at < bytes && !v128.any_true(v128.xor(v128.load(a + at), v128.load(b + at)))) at += 16;
  return at == bytes;
}

@unmanaged export class SumTable {
  products: List;
  sums: List;
  /** Open addressing; holds number + 1. */
  slots: List;
  slotCount: i32;
  count: i32;
  lookups: i32;
  /** The lookups that found nothing. */
  misses: i32;

  /** Whether so few sums have recurred that looking for them costs more than it saves. */
  @inline get isFutile(): bool {
    return this.misses > TRIAL && 20 * (this.lookups - this.misses) < this.lookups;
  }

  @inline sumAt(index: i32): Sum {
    return recordAt<Sum>(this.sums.start, index);
  }

  @inline productOf(sum: Sum, index: i32): Product {
    return recordAt<Product>(this.products.start, sum.first + index);
  }

  /** A product of the sum that is being written. */
  @inline pending(index: i32): Product {
    return recordAt<Product>(this.products.end, index);
  }

  hasRoom(products: i32, sums: i32): bool {
    if (!this.products.hasRoom(<usize>products * offsetof<Product>())) return false;
    if (!this.sums.hasRoom(<usize>sums * offsetof<Sum>())) return false;
    return 2 * (this.misses + sums) <= this.slotCount || this.rehash(4 << (32 - clz(this.misses + sums)));
  }

  /** The number of the sum of the first `count` pending products. Without `lookUp` it is taken to be new. */
  intern(count: i32, lookUp: bool): i32 {
    const start = this.products.end, bytes = <usize>count * offsetof<Product>();
    let hash = 0;
    if (lookUp) {
      const slots = this.slots.start, mask = this.slotCount - 1;
      hash = hashOf(start, bytes);
      this.lookups++;
      let slot = hash & mask;
      for (; wordAt(slots, slot); slot = (slot + 1) & mask) {
        const index = wordAt(slots, slot) - 1, known = this.sumAt(index);
        if (known.hash != hash || known.count != count) continue;
        if (!areEqual(start, changetype<usize>(this.productOf(known, 0)), bytes)) continue;
        known.uses++;
        return index;
      }
      this.misses++;
      setWord(slots, slot, this.count + 1);
    }
    const sum = changetype<Sum>(this.sums.take(offsetof<Sum>()));
    sum.first = <i32>(this.products.used / offsetof<Product>());
    sum.count = count;
    sum.hash = hash;
    sum.uses = 1;
    sum.kind = SumKind.Undecided;
    sum.result = 0;
    this.products.used += bytes;
    return this.count++;
  }

  private rehash(slotCount: i32): bool {
    if (!this.slots.hasRoom(<usize>slotCount << 2)) return false;
    const slots = this.slots.start, mask = slotCount - 1;
    zeroBytes(slots, <usize>slotCount << 2);
    this.slotCount = slotCount;
    for (let index = 0; index < this.count; index++) {
      let slot = this.sumAt(index).hash;
      if (!slot) continue;
      while (wordAt(slots, slot & mask)) slot++;
      setWord(slots, slot & mask, index + 1);
    }
    return true;
  }
}

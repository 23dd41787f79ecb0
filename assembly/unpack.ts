// A module of its own, which unpacks the kernels. LZMA makes them a quarter smaller than deflate does, and a decoder in JavaScript
// would take a third of a cold start. It reads only what the build writes: a stream of known length with lc = 3, lp = 0 and pb = 2.

/** Where each model's probabilities begin. They are 16-bit numbers from address 0 on, less their first value, so zeros will do. */
const IS_MATCH = 0, IS_REPEAT = 48, IS_OLDER = 60, IS_THIRD = 72, IS_FOURTH = 84, IS_LONG = 96;
const SLOTS = 144, LOW_BITS = 400, ALIGNED = 528, LENGTHS = 544, REPEAT_LENGTHS = 866, LITERALS = 1188;
const EVEN = 1024, HEADER_BYTES = 14;

let next: usize = 0, range: u32 = 0, code: u32 = 0;

@inline function refill(): void {
  if (range >> 24) return;
  range <<= 8;
  code = (code << 8) | load<u8>(next++);
}

/** One bit, by the probability at `model`, which learns from it. */
function bit(model: i32): i32 {
  refill();
  const odds = EVEN + <i32>load<i16>(2 * model), bound = (range >> 11) * odds;
  if (code < bound) {
    range = bound;
    store<i16>(2 * model, odds + ((2 * EVEN - odds) >> 5) - EVEN);
    return 0;
  }
  code -= bound;
  range -= bound;
  store<i16>(2 * model, odds - (odds >> 5) - EVEN);
  return 1;
}

function tree(model: i32, bits: i32, lowestFirst: bool): i32 {
  let node = 1, reversed = 0;
  for (let index = 0; index < bits; index++) {
    node = 2 * node + bit(model + node);
    reversed |= (node & 1) << index;
  }
  return lowestFirst ? reversed : node - (1 << bits);
}

function matchLength(model: i32, phase: i32): i32 {
  if (!bit(model)) return 2 + tree(model + 2 + 8 * phase, 3, false);
  return bit(model + 1) ? 18 + tree(model + 66, 8, false) : 10 + tree(model + 34 + 8 * phase, 3, false);
}

function newDistance(count: i32): i32 {
  const slot = tree(SLOTS + 64 * min(count - 2, 3), 6, false);
  if (slot < 4) return slot;
  let bits = (slot >> 1) - 1, distance = (2 | (slot & 1)) << bits;
  if (slot < 14) return distance + tree(LOW_BITS + distance - slot, bits, true);
  // The middle bits have no model.
  while (bits-- > 4) {
    refill();
    range >>= 1;
    if (code < range) continue;
    code -= range;
    distance += 1 << bits;
  }
  return distance + tree(ALIGNED, 4, true);
}

/** After a match, the byte that would have continued it picks the models, until a bit differs from it. */
function literal(before: i32, expected: i32): i32 {
  let node = 1;
  for (let shift = 7; shift >= 0; shift--) {
    const guess = (expected >> shift) & 1;
    node = 2 * node + bit(LITERALS + 768 * (before >> 5) + (expected < 0 ? 0 : 256 << guess) + node);
    if ((node & 1) != guess) expected = -1;
  }
  return node;
}

/** The first 16 KiB of the memory, and the byte before `output`, must be zero. `output` is a multiple of 4. */
export function unpack(packed: usize, output: i32, length: i32): void {
  next = packed + HEADER_BYTES + 4;
  range = u32.MAX_VALUE;
  code = bswap(load<u32>(packed + HEADER_BYTES));
  // The last four distances, each less 1.
  let newest = 0, second = 0, third = 0, fourth = 0;
  for (let at = output, state = 0; at < output + length;) {
    const phase = at & 3;
    if (!bit(IS_MATCH + 4 * state + phase)) {
      store<u8>(at, literal(load<u8>(at - 1), state < 7 ? -1 : <i32>load<u8>(at - 1 - newest)));
      state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
      at++;
      continue;
    }
    const isRepeat = bit(IS_REPEAT + state);
    const age = !isRepeat ? 3 : !bit(IS_OLDER + state) ? 0 : !bit(IS_THIRD + state) ? 1 : 2 + bit(IS_FOURTH + state);
    const isOneByte = age == 0 && !bit(IS_LONG + 4 * state + phase);
    const count = isOneByte ? 1 : matchLength(isRepeat ? REPEAT_LENGTHS : LENGTHS, phase);
    const distance = !isRepeat ? newDistance(count) : age == 0 ? newest : age == 1 ? second : age == 2 ? third : fourth;
    if (age > 2) fourth = third;
    if (age > 1) third = second;
    if (age > 0) second = newest;
    newest = distance;
    state = state < 7 ? 7 + isRepeat + i32(isOneByte) : 10 + isRepeat;
    for (const end = at + count; at < end; at++) store<u8>(at, load<u8>(at - 1 - distance));
  }
}

/**
 * Replaces the stand-ins of simd.ts, `a b pmin c pmax`, by `a b mul c add`, or in the same bytes by `a b c relaxed_madd`.
 * Each is the SIMD prefix, an opcode and a 1.
 */
export function resolveMultiplyAdds(at: i32, length: i32, fuse: bool): void {
  for (const end = at + length; at < end; at++) {
    const word = load<i32>(at), opcode = (word >> 8) & 0xff, isDouble = (opcode | 1) == 0xf7;
    if ((word & 0xff00ff) != 0x100fd || (!isDouble && (opcode | 1) != 0xeb)) continue;
    if (!fuse) store<u8>(at, opcode - (opcode & 1 ? 7 : 4), 1);
    else if (opcode & 1) store<u16>(at, isDouble ? 0x287 : 0x285, 1);
    // Three nops.
    else store<u16>(at, 0x101);
  }
}

// Unpacks the kernels. LZMA makes them a quarter smaller than deflate does, and this decoder is a third of the size of an
// inflater. It reads only what the build writes: a stream of known length with lc = 3, lp = 0 and pb = 2.

/** Where each model's probabilities begin. */
const [IS_MATCH, IS_REPEAT, IS_OLDER, IS_THIRD, IS_FOURTH, IS_LONG] = [0, 48, 60, 72, 84, 96];
const [SLOTS, LOW_BITS, ALIGNED, LENGTHS, REPEAT_LENGTHS, LITERALS] = [144, 400, 528, 544, 866, 1188];
const HEADER_BYTES = 14;
/** Flipping it makes a signed comparison an unsigned one. An engine's first tier is slow on numbers above 2³¹. */
const SIGN = 1 << 31;

export function unpackLzma(packed: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const output = new Uint8Array(length);
  const odds = new Uint16Array(LITERALS + 8 * 768).fill(1024);
  let [next, range, code] = [HEADER_BYTES, -1, 0];
  while (next < HEADER_BYTES + 4) code = (code << 8) | packed[next++];

  /** One bit, by the probability at `model`, which learns from it. At −1, both values are as likely. */
  const bit = (model: number): number => {
    if (range >>> 24 === 0) {
      range <<= 8;
      code = (code << 8) | packed[next++];
    }
    const odd = model < 0 ? 0 : odds[model];
    const bound = model < 0 ? range >>> 1 : Math.imul(range >>> 11, odd);
    if ((code ^ SIGN) < (bound ^ SIGN)) {
      range = bound;
      if (model >= 0) odds[model] = odd + ((2048 - odd) >> 5);
      return 0;
    }
    code = (code - bound) | 0;
    range = model < 0 ? bound : (range - bound) | 0;
    if (model >= 0) odds[model] = odd - (odd >> 5);
    return 1;
  };
  const tree = (model: number, bits: number, lowestFirst = false): number => {
    let node = 1;
    let reversed = 0;
    for (let index = 0; index < bits; index++) {
      node = 2 * node + bit(model + node);
      reversed |= (node & 1) << index;
    }
    return lowestFirst ? reversed : node - (1 << bits);
  };
  const matchLength = (model: number, phase: number): number => {
    if (!bit(model)) return 2 + tree(model + 2 + 8 * phase, 3);
    return bit(model + 1) ? 18 + tree(model + 66, 8) : 10 + tree(model + 34 + 8 * phase, 3);
  };
  const newDistance = (count: number): number => {
    const slot = tree(SLOTS + 64 * Math.min(count - 2, 3), 6);
    if (slot < 4) return slot;
    let bits = (slot >> 1) - 1;
    let distance = (2 | (slot & 1)) << bits;
    if (slot < 14) return distance + tree(LOW_BITS + distance - slot, bits, true);
    while (bits-- > 4) distance += bit(-1) << bits;
    return distance + tree(ALIGNED, 4, true);
  };
  /** After a match, the byte that would have continued it picks the models, until a bit differs from it. */
  const literal = (before: number, expected: number): number => {
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const guess = (expected >> shift) & 1;
      node = 2 * node + bit(LITERALS + 768 * (before >> 5) + (expected < 0 ? 0 : 256 << guess) + node);
      if ((node & 1) !== guess) expected = -1;
    }
    return node;
  };

  /** The last four, each less 1. */
  const distances = new Int32Array(4);
  let state = 0;
  const packet = (at: number): number => {
    const phase = at & 3;
    if (!bit(IS_MATCH + 4 * state + phase)) {
      output[at] = literal(at && output[at - 1], state < 7 ? -1 : output[at - 1 - distances[0]]);
      state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
      return at + 1;
    }
    const isRepeat = bit(IS_REPEAT + state);
    let age = 3;
    if (isRepeat) age = bit(IS_OLDER + state) && 1 + (bit(IS_THIRD + state) && 1 + bit(IS_FOURTH + state));
    const isOneByte = age === 0 && !bit(IS_LONG + 4 * state + phase);
    const count = isOneByte ? 1 : matchLength(isRepeat ? REPEAT_LENGTHS : LENGTHS, phase);
    const distance = isRepeat ? distances[age] : newDistance(count);
    for (; age > 0; age--) distances[age] = distances[age - 1];
    distances[0] = distance;
    state = state < 7 ? 7 + isRepeat + Number(isOneByte) : 10 + isRepeat;
    for (const end = at + count; at < end; at++) output[at] = output[at - 1 - distance];
    return at;
  };
  for (let at = 0; at < length;) at = packet(at);
  return output;
}

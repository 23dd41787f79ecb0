// assembly/simd.ts writes a·b + c with two stand-in instructions, so that they can be found in the binary.
// Here they become a multiplication and an addition, whose places src/runtime/module.ts needs to fuse them.

const SIMD_PREFIX = 0xfd;
/** The first byte of each opcode, whose second is 1: f32x4 and f64x2 pmin become mul, and pmax becomes add. */
const REAL_OPCODE = new Map([
  [0xea, 0xe6],
  [0xeb, 0xe4],
  [0xf6, 0xf2],
  [0xf7, 0xf0],
]);

/** Changes `binary`, whose text form is `text`, and returns the offsets of the instructions that it changed. */
export function resolveStandIns(binary, text) {
  const count = (pattern) => text.match(pattern)?.length ?? 0;
  const pairs = count(/\.pmax\s+\(f(32x4|64x2)\.pmin\s/g);
  if (count(/\.pm(in|ax)\s/g) !== 2 * pairs)
    throw new Error('pmin and pmax may appear only together, as multiplyAdd writes them');
  const places = [];
  for (let at = 0; at < binary.length; at++) {
    if (binary[at] !== SIMD_PREFIX || binary[at + 2] !== 1 || !REAL_OPCODE.has(binary[at + 1])) continue;
    binary[at + 1] = REAL_OPCODE.get(binary[at + 1]);
    places.push(at);
  }
  if (places.length !== 2 * pairs) throw new Error('a constant in the binary looks like a stand-in');
  return places;
}

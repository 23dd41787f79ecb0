// assembly/simd.ts writes a·b + c with two stand-in instructions, which assembly/unpack.ts finds by their bytes and replaces.

const SIMD_PREFIX = 0xfd;
/** The first byte of each opcode, whose second is 1: pmin and pmax, for f32x4 and f64x2. */
const STAND_INS = [0xea, 0xeb, 0xf6, 0xf7];

/** Makes sure that those bytes mean nothing else in `binary`, whose text form is `text`. */
export function checkStandIns(binary, text) {
  const count = (pattern) => text.match(pattern)?.length ?? 0;
  const pairs = count(/\.pmax\s+\(f(32x4|64x2)\.pmin\s/g);
  if (count(/\.pm(in|ax)\s/g) !== 2 * pairs)
    throw new Error('pmin and pmax may appear only together, as multiplyAdd writes them');
  const found = binary.filter(
    (byte, at) => byte === SIMD_PREFIX && binary[at + 2] === 1 && STAND_INS.includes(binary[at + 1]),
  );
  if (found.length !== 2 * pairs) throw new Error('a constant in the binary looks like a stand-in');
}

/** Restores `length` bytes from what build/pack-bytes.js made of them. */
export function unpackBytes(
  literals: Uint8Array,
  steps: Uint8Array,
  length: number,
): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(length);
  // The literals wait at the end, which the result reaches only as they are used up.
  let next = length - literals.length;
  bytes.set(literals, next);
  for (let step = 0, at = 0; step < steps.length; step += 6) {
    const fresh = steps[step] + 256 * steps[step + 1];
    const repeated = steps[step + 2] + 256 * steps[step + 3];
    if (fresh > 0) bytes.copyWithin(at, next, (next += fresh));
    at += fresh;
    const from = at - steps[step + 4] - 256 * steps[step + 5];
    bytes.copyWithin(at, from, from + repeated);
    at += repeated;
  }
  return bytes;
}

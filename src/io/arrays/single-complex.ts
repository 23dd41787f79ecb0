// A complex number in single precision has 8 bytes, as a double has. Only the bits can tell the two apart.

const SAMPLES = 4096;
/** With fewer distinct values, the signs below may arise by chance. */
const TELLING = 32;
const [SMALLEST, LARGEST] = [2 ** -60, 2 ** 30];

/** Whether doubles make more sense as pairs of floats. Values that are few or round cannot tell. */
export function looksLikeSingleComplex(values: Float64Array): boolean {
  const view = new DataView(new ArrayBuffer(8));
  const suspects = new Set<number>();
  for (let at = 0; at < values.length; at += Math.ceil(values.length / SAMPLES)) {
    view.setFloat64(0, values[at]);
    const imaginary = Math.abs(view.getFloat32(4));
    // The second half of a double is as good as random, so as a float it is mostly of an absurd size.
    if (imaginary !== 0 && !(imaginary > SMALLEST && imaginary < LARGEST)) return false;
    // Nor is it likely that a fraction's digits fill the first half exactly.
    const leadingDigits = view.getUint32(0) % 2 ** 20;
    if (imaginary !== 0 || (leadingDigits % 2 === 1 && !Number.isInteger(values[at] * 1024)))
      suspects.add(leadingDigits);
  }
  return suspects.size >= TELLING;
}

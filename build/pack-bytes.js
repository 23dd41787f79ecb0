// Shortens the kernels' binary, whose specialised copies repeat each other. src/runtime/unpack.ts undoes it.

/** A step takes 6 bytes, and time at a cold start, so shorter repeats stay as they are. */
const LEAST_REPEAT = 14;
/** Counts and distances are 16-bit numbers. */
const MOST = 0xffff;
const CANDIDATES = 64;

function longestRepeat(bytes, at, starts) {
  let best = { length: 0, distance: 0 };
  for (const start of starts.slice(-CANDIDATES)) {
    const distance = at - start;
    if (distance > MOST) continue;
    let length = 0;
    while (length < distance && at + length < bytes.length && bytes[start + length] === bytes[at + length])
      length++;
    if (length >= best.length) best = { length, distance };
  }
  return best;
}

/** Each step is three numbers: copy so many `literals`, then so many bytes from so far back. */
export function packBytes(bytes) {
  const startsOf = new Map();
  const keyAt = (at) => bytes.toString('latin1', at, at + LEAST_REPEAT);
  const [literals, steps] = [[], []];
  for (let at = 0, known = 0, fresh = 0; at < bytes.length;) {
    for (; known < at; known++) {
      if (!startsOf.has(keyAt(known))) startsOf.set(keyAt(known), []);
      startsOf.get(keyAt(known)).push(known);
    }
    let { length, distance } = longestRepeat(bytes, at, startsOf.get(keyAt(at)) ?? []);
    if (length < LEAST_REPEAT) {
      literals.push(bytes[at++]);
      fresh++;
      length = distance = 0;
    }
    at += length;
    if (length === 0 && fresh < MOST && at < bytes.length) continue;
    steps.push(fresh, length, distance);
    fresh = 0;
  }
  const words = Buffer.alloc(2 * steps.length);
  steps.forEach((value, index) => words.writeUInt16LE(value, 2 * index));
  return { literals: Buffer.from(literals), steps: words };
}

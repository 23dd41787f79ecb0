// The loops over all of a rank's elements. Each is a small function, because the engine compiles a long loop together with
// all that surrounds it. Where every core has a rank, the time for that is taken from the solve.

/** In place of a rank, or of an element. */
export const NOBODY = -1;

/** The end of the run that begins at `first`, in which each value is `step` more than the last. */
export function runEnd(values: Int32Array, first: number, step: 0 | 1, limit = values.length): number {
  let end = first + 1;
  while (end < limit && values[end] === values[end - 1] + step) end++;
  return end;
}

/** Writes the numbers from `first` to `end`, at `at`. */
export function writeRange(target: Int32Array, at: number, first: number, end: number): Int32Array {
  for (let index = first; index < end; index++) target[at++] = index;
  return target;
}

export const range = (count: number): Int32Array => writeRange(new Int32Array(count), 0, 0, count);

/** Replaces each index with its entry in the table. */
export function lookUp(indices: Int32Array, table: Int32Array): Int32Array {
  for (let at = 0; at < indices.length; at++) indices[at] = table[indices[at]];
  return indices;
}

/** Per label, whether an element that is marked in both lists has it. */
export function labelsOfMarked(
  labels: Int32Array,
  count: number,
  marks: Uint8Array,
  others = marks,
): Uint8Array {
  const found = new Uint8Array(count);
  for (let at = 0; at < marks.length; at++) found[labels[at]] |= marks[at] & others[at];
  return found;
}

/** The `map` of typed arrays is several times slower than this loop. */
export function mapped<T extends Int32Array | Float64Array>(
  given: ArrayLike<number>,
  target: T,
  map: (value: number) => number,
): T {
  for (let at = 0; at < given.length; at++) target[at] = map(given[at]);
  return target;
}

export function mark(marks: Uint8Array, elements: Int32Array): void {
  for (let at = 0; at < elements.length; at++) marks[elements[at]] = 1;
}

type Numbers = Int32Array | Float64Array | Uint8Array;

/** `array`, or a longer copy of it if it has no room for `length` entries. */
export function withRoom<T extends Numbers>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

// Where the caller's unknowns stand in the solver's vectors.

/** Each element has `size` consecutive slots. Those that hold no unknown have rows and columns of zeros. */
export interface Blocking {
  readonly size: number;
  /** Per slot: the caller's unknown, or −1. */
  readonly unknownAt: Int32Array;
  /** Per element: how many of its first slots have nodes. */
  readonly used: Int32Array;
}

export function inOrder(count: number): Int32Array {
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) order[index] = index;
  return order;
}

export function consecutive(unknowns: number, size: number): Blocking {
  return { size, unknownAt: inOrder(unknowns), used: new Int32Array(unknowns / size).fill(size) };
}

/** `elementOf` has the element of each unknown, and `used` the unknowns of each element. */
export function byElement(elementOf: Int32Array, used: Int32Array, size: number): Blocking {
  const unknownAt = new Int32Array(used.length * size).fill(-1);
  const filled = new Int32Array(used.length);
  for (let unknown = 0; unknown < elementOf.length; unknown++)
    unknownAt[elementOf[unknown] * size + filled[elementOf[unknown]]++] = unknown;
  return { size, unknownAt, used };
}

/** Only these elements, in this order. */
export function permuted({ size, unknownAt, used }: Blocking, order: Int32Array): Blocking {
  const moved = { size, unknownAt: new Int32Array(order.length * size), used: new Int32Array(order.length) };
  for (let element = 0, slot = 0; element < order.length; element++) {
    moved.used[element] = used[order[element]];
    for (let i = 0; i < size; i++) moved.unknownAt[slot++] = unknownAt[order[element] * size + i];
  }
  return moved;
}

/** Copies a vector, times `scale`, from the caller's order to the solver's. */
export function toSlots(
  { unknownAt }: Blocking,
  source: ArrayLike<number>,
  target: Float64Array,
  scale = 1,
): Float64Array {
  for (let slot = 0; slot < unknownAt.length; slot++)
    target[slot] = unknownAt[slot] < 0 ? 0 : scale * source[unknownAt[slot]];
  return target;
}

export function fromSlots({ unknownAt }: Blocking, source: Float64Array, target: Float64Array): Float64Array {
  for (let slot = 0; slot < unknownAt.length; slot++)
    if (unknownAt[slot] >= 0) target[unknownAt[slot]] = source[slot];
  return target;
}

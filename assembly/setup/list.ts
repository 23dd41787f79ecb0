// Kernels cannot allocate. One that runs out of room says how much it wants and returns how far it got;
// src/runtime/workspace.ts then makes room and calls it again.

/** Bytes that are filled from the start. They may move between calls, so refer to them by offset. */
@unmanaged export class List {
  start: usize;
  used: usize;
  capacity: usize;
  wanted: usize;

  @inline get end(): usize {
    return this.start + this.used;
  }

  @inline hasRoom(bytes: usize): bool {
    if (bytes <= this.capacity - this.used) return true;
    this.wanted = bytes;
    return false;
  }

  /** Returns the address of the next `bytes`, for which there must be room. */
  @inline take(bytes: usize): usize {
    const address = this.end;
    this.used += bytes;
    return address;
  }
}

/** Record `index` of an array. */
@inline export function recordAt<T>(array: usize, index: i32): T {
  return changetype<T>(array + <usize>index * offsetof<T>());
}

@inline export function wordAt(array: usize, index: i32): i32 {
  return load<i32>(array + (<usize>index << 2));
}

@inline export function setWord(array: usize, index: i32, value: i32): void {
  store<i32>(array + (<usize>index << 2), value);
}

// Work space of one thread.

/** One block of 1024 doubles, and slack that keeps slots from sharing cache sets. */
@inline export const SLOT_BYTES: usize = 8192 + 320;
@inline export const SCRATCH_BYTES: usize = 6 * SLOT_BYTES;

let scratch: usize = 0;

export function setScratch(address: usize): void {
  scratch = address;
}

/** Slots 0 to 4. */
@inline export function slot(index: i32): usize {
  return scratch + <usize>index * SLOT_BYTES;
}

/** A sixth slot, which is never written. */
@inline export function zeros(): usize {
  return slot(5);
}

// Records that kernels share with JavaScript. The build takes their layouts from assembly/.
import type { Heap } from './heap.js';
import type { Address } from './kernels.js';

/** A record's size, and the offset of each field, in bytes. */
export interface Layout {
  readonly BYTES: number;
}

export type Fields<L extends Layout> = Partial<Record<Exclude<keyof L, 'BYTES'>, number>>;

/** Writes 32-bit fields. */
export function writeRecord<L extends Layout>(
  { i32 }: Heap,
  address: Address,
  layout: L,
  fields: Fields<L>,
): Address {
  for (const name in fields)
    i32[(address + (layout[name as keyof L] as number)) >>> 2] = fields[name as keyof Fields<L>]!;
  return address;
}

export const readInteger = ({ i32 }: Heap, field: Address): number => i32[field >>> 2];
export const readAddress = ({ i32 }: Heap, field: Address): Address => i32[field >>> 2] >>> 0;

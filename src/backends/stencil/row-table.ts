// Writes the Line and Row records of assembly/operator.ts.
import type { Heap } from '../../runtime/heap.js';
import type { Address } from '../../runtime/kernels.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { STENCIL_BYTES } from './stencil-writer.js';

const ROW_BYTES = 8;
const LINE_BYTES = 16;

/** Returns the address of the first line. `records` is that of the first stencil. */
export function writeLines(
  { along, across }: StencilMatrix,
  records: Address,
  heap: Heap,
  arena: DenseArena,
): Address {
  const length = along.stencil.length;
  const rows = arena.allocate(ROW_BYTES * length);
  const lines = arena.allocate(LINE_BYTES * across.stencil.length);
  const { i32 } = heap;
  for (let row = 0, at = rows >>> 2; row < length; row++, at += ROW_BYTES / 4) {
    i32[at] = STENCIL_BYTES * along.stencil[row];
    i32[at + 1] = along.base[row];
  }
  for (let line = 0, at = lines >>> 2; line < across.stencil.length; line++, at += LINE_BYTES / 4) {
    i32[at] = rows - ROW_BYTES * length * line;
    i32[at + 1] = records + STENCIL_BYTES * across.stencil[line];
    i32[at + 2] = across.base[line];
  }
  return lines;
}

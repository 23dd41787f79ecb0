// Writes the Line and Row records of assembly/operator.ts.
import type { Heap } from '../../runtime/heap.js';
import type { Address } from '../../runtime/kernels.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import { Line, Row, Stencil } from '../../runtime/layouts.generated.js';

/** Returns the address of the first line. `records` is that of the first stencil. */
export function writeLines(
  { along, across }: StencilMatrix,
  records: Address,
  heap: Heap,
  arena: DenseArena,
): Address {
  const length = along.stencil.length;
  const rows = arena.allocate(Row.BYTES * length);
  const lines = arena.allocate(Line.BYTES * across.stencil.length);
  const { i32 } = heap;
  for (let row = 0, at = rows; row < length; row++, at += Row.BYTES) {
    i32[(at + Row.stencil) >>> 2] = Stencil.BYTES * along.stencil[row];
    i32[(at + Row.base) >>> 2] = along.base[row];
  }
  for (let line = 0, at = lines; line < across.stencil.length; line++, at += Line.BYTES) {
    i32[(at + Line.rows) >>> 2] = rows - Row.BYTES * length * line;
    i32[(at + Line.stencils) >>> 2] = records + Stencil.BYTES * across.stencil[line];
    i32[(at + Line.base) >>> 2] = across.base[line];
  }
  return lines;
}

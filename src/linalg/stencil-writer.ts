// Writes the Stencil and Term records of assembly/operator.ts.
import type { Address } from '../wasm/kernels.js';
import { termsAt } from './block-inverse.js';
import type { BlockMatrix } from './block-matrix.js';
import type { ScaledBlock } from './block-store.js';
import { DiagonalBlocks, type DiagonalBlock } from './diagonal-blocks.js';

import { Kind, type EncodedTerm, type TermEncoder } from './term-encoder.js';

const TERM_BYTES = 32;
export const STENCIL_BYTES = 32;
/** The word of a stencil that says whether it has dense terms. */
export const HAS_DENSE = 4;
const INVERSE = 5;

export interface StencilOptions {
  /** The operator is the matrix times this. */
  scale?: number;
  /** The matrix is symmetric, and its rows and columns are the same elements. */
  symmetric?: boolean;
  /** Also invert the diagonal blocks, for smoothing. A singular one is regularised by the term under its stencil. */
  inverses?: ReadonlyMap<number, ScaledBlock>;
}

/** The terms of one stencil, until they are written. */
class PendingTerms {
  private readonly terms: EncodedTerm[] = [];
  private readonly offsets: number[] = [];
  private readonly scales: number[] = [];
  length = 0;
  hasDense = false;

  add(terms: readonly EncodedTerm[], offset: number, scale: number): void {
    for (const term of terms) {
      this.terms[this.length] = term;
      this.offsets[this.length] = offset;
      this.scales[this.length++] = scale * term.scale;
      this.hasDense ||= term.kind >= Kind.dense;
    }
  }

  write({ arena, store }: TermEncoder): Address {
    const first = arena.allocate(TERM_BYTES * this.length);
    const { f64, i32 } = store.heap;
    for (let index = 0, at = first >>> 2; index < this.length; index++, at += TERM_BYTES / 4) {
      const { kind, data } = this.terms[index];
      f64[at >>> 1] = this.scales[index];
      i32[at + 2] = kind;
      i32[at + 3] = this.offsets[index];
      for (let axis = 0; axis < data.length; axis++) i32[at + 4 + axis] = data[axis];
    }
    this.length = 0;
    this.hasDense = false;
    return first;
  }
}

/** Returns the address of the first stencil. */
export function writeStencils(stencils: BlockMatrix, encoder: TermEncoder, options: StencilOptions): Address {
  const { shape, rowStart, terms, store } = stencils;
  const { scale = 1, symmetric = false, inverses } = options;
  const diagonals = new DiagonalBlocks(encoder, shape.rowSize, inverses !== undefined);
  const records = encoder.arena.allocate(STENCIL_BYTES * shape.rows);
  const recordOf = (stencil: number): number => (records + STENCIL_BYTES * stencil) >>> 2;
  const pending = new PendingTerms();
  const toInvert: { block: DiagonalBlock; ratio: number }[] = [];
  const addSide = (stencil: number, lower: boolean): number => {
    for (let at = rowStart[stencil]; at < rowStart[stencil + 1]; at++) {
      const offset = terms.column[at];
      if (offset < 0 === lower && !(symmetric && offset === 0))
        pending.add(encoder.encode(terms.block[at]), offset, scale * terms.scale[at]);
    }
    return pending.length;
  };
  for (let stencil = 0; stencil < shape.rows; stencil++) {
    const lowerEnd = addSide(stencil, true);
    const upperEnd = addSide(stencil, false);
    if (symmetric) {
      const own = termsAt(stencils, stencil, 0);
      const block = diagonals.encode(own, inverses?.get(stencil));
      const ratio = (scale * (own[0]?.scale ?? 1)) / block.unit;
      pending.add(block.terms, 0, ratio);
      if (inverses) toInvert.push({ block, ratio });
    }
    const { length, hasDense } = pending;
    const first = pending.write(encoder);
    const { i32 } = store.heap;
    const record = recordOf(stencil);
    i32[record] = first;
    i32[record + 1] = first + TERM_BYTES * lowerEnd;
    i32[record + 2] = first + TERM_BYTES * upperEnd;
    i32[record + 3] = first + TERM_BYTES * length;
    i32[record + HAS_DENSE] = Number(hasDense);
  }
  diagonals.invertDense();
  toInvert.forEach(({ block, ratio }, stencil) => {
    // Of a fast diagonalisation's three terms, the kernel reads the scale of the table alone.
    pending.add(block.inverse, 0, 1 / ratio);
    const inverse = pending.write(encoder);
    store.heap.i32[recordOf(stencil) + INVERSE] = inverse;
  });
  return records;
}

// Writes the Stencil and Term records of assembly/operator.ts.
import type { Address } from '../../runtime/kernels.js';
import { InverseBatch, termsAt } from '../../blocks/block-inverse.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { denseBlock, isDense, type Block, type ScaledBlock } from '../../blocks/block-store.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import { DenseEncoder } from './dense-encoder.js';
import { FastDiagonalisation } from './fast-diagonalisation.js';
import { withRoom } from '../../collections/growing.js';
import { Kind, type EncodedTerm, type TermEncoder } from './term-encoder.js';
import { DOUBLE } from '../../runtime/vector.js';

const TERM_BYTES = 32;
const TERM_WORDS = TERM_BYTES / 4;
export const STENCIL_BYTES = 32;
/** The word of a stencil that says whether it has dense terms. */
export const HAS_DENSE = 4;
const INVERSE = 5;
const IS_STAR = 6;

export interface StencilOptions {
  /** The operator is the matrix times this. */
  scale?: number;
  /** The matrix is symmetric, and its rows and columns are the same elements. */
  symmetric?: boolean;
  /** Also invert the diagonal blocks, for smoothing. A singular one is regularised by the term under its stencil. */
  inverses?: ReadonlyMap<number, ScaledBlock>;
}

/** Where copies of dense blocks go. */
export type Streams = Record<'diagonal' | 'others', DenseArena>;

/** Term records, until they are copied to the heap. */
class TermWriter {
  length = 0;
  hasDense = false;
  private scales = new Float64Array(64);
  private words = new Int32Array(this.scales.buffer);
  private readonly dense: DenseEncoder;

  constructor(
    private readonly encoder: TermEncoder,
    { shape }: BlockMatrix,
    private readonly streams: Streams,
  ) {
    this.dense = new DenseEncoder(encoder.store, encoder.precision, shape);
  }

  addBlock(block: Block, offset: number, scale: number): void {
    if (!isDense(block)) return this.add(this.encoder.encode(block), offset, scale);
    const { dense } = this;
    dense.encode(block, offset === 0 ? this.streams.diagonal : this.streams.others);
    const at = this.append(dense.transposed ? Kind.denseTransposed : Kind.dense, offset);
    this.scales[at >> 1] = scale * dense.scale[0];
    this.words[at + 4] = dense.address;
    this.hasDense = true;
  }

  add(terms: readonly EncodedTerm[], offset: number, scale: number): void {
    for (const term of terms) {
      const at = this.append(term.kind, offset);
      this.scales[at >> 1] = scale * term.scale;
      for (let axis = 0; axis < 3; axis++) this.words[at + 4 + axis] = term.data[axis] ?? 0;
    }
  }

  /** If the terms so far are those of a row of assembly/star-rows.ts, puts them in its order. */
  arrangeAsStar(dimension: number): boolean {
    if (this.length !== 2 * dimension) return false;
    const words = this.words.slice(0, TERM_WORDS * this.length);
    const places: number[] = [];
    for (let at = 0; at < words.length; at += TERM_WORDS) {
      const axis = words[at + 2] - Kind.rankOne;
      const place = axis + (words[at + 3] > 0 ? dimension : 0);
      const farAlongX = axis === 0 && Math.abs(words[at + 3]) !== 1;
      if (axis >= dimension || farAlongX || places.includes(place)) return false;
      places.push(place);
    }
    places.forEach((place, term) =>
      this.words.set(words.subarray(TERM_WORDS * term, TERM_WORDS * (term + 1)), TERM_WORDS * place),
    );
    return true;
  }

  write(): Address {
    const first = this.encoder.arena.allocate(TERM_BYTES * this.length);
    const { i32 } = this.encoder.store.heap;
    for (let at = 0, start = first >>> 2; at < TERM_WORDS * this.length; at++)
      i32[start + at] = this.words[at];
    this.length = 0;
    this.hasDense = false;
    return first;
  }

  /** Returns the record's first word. */
  private append(kind: number, offset: number): number {
    const at = TERM_WORDS * this.length++;
    if (at === this.words.length) {
      this.scales = withRoom(this.scales, at);
      this.words = new Int32Array(this.scales.buffer);
    }
    this.words[at + 2] = kind;
    this.words[at + 3] = offset;
    return at;
  }
}

/** Returns the address of the first stencil. */
export function writeStencils(
  stencils: BlockMatrix,
  encoder: TermEncoder,
  streams: Streams,
  { scale = 1, symmetric = false, inverses }: StencilOptions,
): Address {
  const { shape, rowStart, terms, store } = stencils;
  const sums = new FastDiagonalisation(encoder, shape.rowSize, inverses !== undefined);
  const records = encoder.arena.allocate(STENCIL_BYTES * shape.rows);
  const writer = new TermWriter(encoder, stencils, streams);
  const batch = new InverseBatch(store, shape.rowSize);
  /** For the stencils with a dense inverse: the scale taken out of the diagonal block, and its number in the batch. */
  const units = new Float64Array(shape.rows);
  const numbers = new Int32Array(shape.rows);

  for (let stencil = 0; stencil < shape.rows; stencil++) {
    const start = rowStart[stencil];
    const end = rowStart[stencil + 1];
    const record = (records + STENCIL_BYTES * stencil) >>> 2;
    for (let at = start; at < end; at++)
      if (terms.column[at] < 0) writer.addBlock(terms.block[at], terms.column[at], scale * terms.scale[at]);
    const lowerEnd = writer.length;
    for (let at = start; at < end; at++)
      if (terms.column[at] >= Number(symmetric))
        writer.addBlock(terms.block[at], terms.column[at], scale * terms.scale[at]);
    const upperEnd = writer.length;
    const regulariser = inverses?.get(stencil);
    const own =
      symmetric && encoder.layout.order > 0 && !regulariser ? termsAt(stencils, stencil, 0) : undefined;
    const sum = own && sums.encode(own);
    const ratio = sum ? (scale * own[0].scale) / sum.unit : 1;
    const isStar =
      sum?.terms.length === 1 &&
      sum.terms[0].kind === Kind.diagonal &&
      writer.arrangeAsStar(encoder.layout.dimension);
    if (sum) writer.add(sum.terms, 0, ratio);
    for (let at = start; symmetric && !sum && at < end; at++) {
      if (terms.column[at] !== 0) continue;
      writer.addBlock(terms.block[at], 0, scale * terms.scale[at]);
      if (inverses)
        batch.add(terms.block[at], terms.scale[at] / (units[stencil] ||= Math.abs(terms.scale[at])));
    }
    const { length, hasDense } = writer;
    const first = writer.write();
    // Of a fast diagonalisation's three terms, the kernel reads the scale of the table alone.
    if (sum && inverses) writer.add(sum.inverse, 0, 1 / ratio);
    else if (inverses) {
      units[stencil] ||= 1;
      if (regulariser) batch.add(regulariser.block, regulariser.scale / units[stencil]);
      numbers[stencil] = batch.close();
    }
    const inverse = writer.write();
    const { i32 } = store.heap;
    i32[record] = first;
    i32[record + 1] = first + TERM_BYTES * lowerEnd;
    i32[record + 2] = first + TERM_BYTES * upperEnd;
    i32[record + 3] = first + TERM_BYTES * length;
    i32[record + HAS_DENSE] = Number(hasDense);
    i32[record + INVERSE] = inverse;
    i32[record + IS_STAR] = Number(isStar);
  }

  const arena = encoder.precision === DOUBLE ? encoder.arena.retain() : new DenseArena(store.heap);
  batch.run(arena);
  for (let stencil = 0; stencil < shape.rows; stencil++) {
    if (units[stencil] === 0) continue;
    writer.addBlock(denseBlock(batch.addressOf(numbers[stencil])), 0, 1 / (scale * units[stencil]));
    const inverse = writer.write();
    store.heap.i32[((records + STENCIL_BYTES * stencil) >>> 2) + INVERSE] = inverse;
  }
  arena.release();
  return records;
}

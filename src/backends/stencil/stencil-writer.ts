// Drives the kernels that write the Stencil and Term records of assembly/operator.ts.
import { invertSums } from '../../blocks/block-inverse.js';
import { MatrixBuilder, type BlockMatrix } from '../../blocks/block-matrix.js';
import type { ScaledBlock } from '../../blocks/block-store.js';
import { BlockSums } from '../../blocks/block-sums.js';
import { writePattern } from '../../blocks/patterns.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import {
  CopyJob,
  List,
  Part,
  Stencil,
  StencilJob,
  Stream,
  Template,
  Term,
} from '../../runtime/layouts.generated.js';
import { readInteger, writeRecord } from '../../runtime/records.js';
import { DOUBLE } from '../../runtime/vector.js';
import { Workspace } from '../../runtime/workspace.js';
import { FastDiagonalisation } from './fast-diagonalisation.js';
import type { EncodedTerm, TermEncoder } from './term-encoder.js';

export interface StencilOptions {
  /** The operator is the matrix times this. */
  scale?: number;
  /** The matrix is symmetric, and its rows and columns are the same elements. */
  symmetric?: boolean;
  /** Also invert the diagonal blocks, for smoothing. A singular one is regularised by the term under its stencil. */
  inverses?: ReadonlyMap<number, ScaledBlock>;
}

function writeTemplate(work: Workspace, terms: EncodedTerm[], inverse: EncodedTerm[] = []): Address {
  const { heap } = work;
  const first = work.allocate(Term.BYTES * (terms.length + inverse.length));
  [...terms, ...inverse].forEach(({ kind, scale, data: [x = 0, y = 0, z = 0] }, index) => {
    const term = writeRecord(heap, first + Term.BYTES * index, Term, { kind, x, y, z });
    heap.f64[(term + Term.scale) / 8] = scale;
  });
  return work.record(Template, {
    terms: first,
    count: terms.length,
    inverse: first + Term.BYTES * terms.length,
    inverseCount: inverse.length,
  });
}

/** The distinct diagonal blocks. Kronecker sums get a template, and the rest a dense inverse if that is asked for. */
function diagonalBlocks(
  work: Workspace,
  stencils: BlockMatrix,
  encoder: TermEncoder,
  inverses: StencilOptions['inverses'],
): BlockSums {
  const { store, shape } = stencils;
  const summands = [{ left: stencils }];
  if (inverses?.size) {
    const regularisers = new MatrixBuilder(store, shape);
    for (const [stencil, { block, scale }] of inverses) regularisers.add(stencil, 0, block, scale);
    summands.unshift({ left: regularisers.build() });
  }
  const sums = new BlockSums(work, summands, Part.Centre, true);
  const tensors = new FastDiagonalisation(encoder, shape.rowSize, inverses !== undefined);
  sums.plan((terms) => {
    const block = tensors.encode(terms);
    return { terms, dense: !block, result: block ? writeTemplate(work, block.terms, block.inverse) : 0 };
  });
  if (inverses) {
    // Doubles are used in place, and singles are copies.
    const { heap } = store;
    invertSums(sums, encoder.precision === DOUBLE ? encoder.arena : heap.scopes.adopt(new DenseArena(heap)));
  }
  return sums;
}

function copyDenseTerms(
  work: Workspace,
  { shape: { rowSize, columnSize } }: BlockMatrix,
  { arena, precision }: TermEncoder,
  terms: Address,
  count: number,
): void {
  const { heap } = work;
  const streams = work.allocate(List.BYTES * Object.keys(Stream).length, true);
  const job = work.record(CopyJob, {
    terms,
    rows: rowSize,
    columns: columnSize,
    bytesPerValue: precision,
    streams,
    table: work.sumTable(),
    copies: work.list(),
  });
  const stride = 16 * Math.ceil((precision * rowSize * columnSize) / 16);
  work.run(
    count,
    (begin, end) => heap.kernels.copyDenseTerms(begin, end, job),
    () => {
      const stream = streams + List.BYTES * readInteger(heap, job + CopyJob.full);
      const capacity = DenseArena.chunkAfter(readInteger(heap, stream + List.capacity), stride);
      writeRecord(heap, stream, List, { start: arena.allocateApart(capacity), used: 0, capacity });
    },
  );
}

/** Writes into the encoder's arena, and returns the address of the first stencil. */
export function writeStencils(
  stencils: BlockMatrix,
  encoder: TermEncoder,
  { scale = 1, symmetric = false, inverses }: StencilOptions,
): Address {
  const { store, shape } = stencils;
  const { heap } = store;
  const write = (work: Workspace): Address => {
    const centres = symmetric ? diagonalBlocks(work, stencils, encoder, inverses).search : 0;
    const templates = work.allocate(4 * store.kroneckerCount, true);
    const job = work.record(StencilJob, {
      stencils: writePattern(work, stencils),
      centres,
      withInverses: Number(inverses !== undefined),
      dimension: encoder.layout.dimension,
      templates,
    });
    heap.f64[(job + StencilJob.scale) / 8] = scale;
    work.run(
      shape.rows,
      (begin, end) => heap.kernels.countStencilTerms(begin, end, job),
      () => {
        const block = readInteger(heap, job + StencilJob.missing);
        const template = writeTemplate(work, encoder.encode(block));
        heap.i32[templates / 4 + block] = template;
      },
    );
    const count = readInteger(heap, job + StencilJob.termCount);
    const records = encoder.arena.allocate(Stencil.BYTES * shape.rows);
    const terms = encoder.arena.allocate(Term.BYTES * count);
    writeRecord(heap, job, StencilJob, { records, next: terms });
    work.run(shape.rows, (begin, end) => heap.kernels.writeStencils(begin, end, job));
    copyDenseTerms(work, stencils, encoder, terms, count);
    return records;
  };
  return heap.scope(() => Workspace.during(heap, write));
}

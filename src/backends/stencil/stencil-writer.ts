// Drives the kernels that write the Stencil and Term records of assembly/operator.ts.
import { invertSums } from '../../blocks/block-inverse.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { MatrixBuilder } from '../../blocks/matrix-builder.js';
import type { ScaledBlock } from '../../blocks/block-store.js';
import { BlockSums } from '../../blocks/block-sums.js';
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
import { readAddress, readInteger, writeRecord } from '../../runtime/records.js';
import { Workspace } from '../../runtime/workspace.js';
import { FastDiagonalisation, type DiagonalBlock } from './fast-diagonalisation.js';
import type { TermEncoder } from './term-encoder.js';

export interface StencilOptions {
  /** The operator is the matrix times this. */
  scale?: number;
  /** The matrix is symmetric, and its rows and columns are the same elements. */
  symmetric?: boolean;
  /** Also invert the diagonal blocks, for smoothing. A singular one is regularised by the term under its stencil. */
  inverses?: ReadonlyMap<number, ScaledBlock>;
}

function writeTemplate(work: Workspace, { terms, leftOut, inverse }: DiagonalBlock): Address {
  const { heap } = work;
  const first = work.allocate(Term.BYTES * (terms.length + inverse.length));
  [...terms, ...inverse].forEach(({ kind, scale, data: [x = 0, y = 0, z = 0] }, index) => {
    const term = writeRecord(heap, first + Term.BYTES * index, Term, { kind, x, y, z });
    heap.f64[(term + Term.scale) / 8] = scale;
  });
  return work.record(Template, {
    terms: first,
    count: terms.length,
    leftOut,
    inverse: first + Term.BYTES * terms.length,
    inverseCount: inverse.length,
  });
}

/** The distinct diagonal blocks. Kronecker sums get a template, and the rest are planned as dense. */
function diagonalBlocks(
  work: Workspace,
  stencils: BlockMatrix,
  encoder: TermEncoder,
  inverses: StencilOptions['inverses'],
): BlockSums {
  const { store, shape } = stencils;
  const summands: { left: BlockMatrix }[] = [{ left: stencils }];
  if (inverses?.size) {
    const regularisers = new MatrixBuilder(store, shape);
    for (const [stencil, { block, scale }] of inverses) regularisers.add(stencil, 0, block, scale);
    summands.unshift({ left: regularisers.build() });
  }
  const sums = new BlockSums(work, summands, Part.Centre, true);
  const tensors = new FastDiagonalisation(encoder, shape.rowSize, inverses !== undefined);
  sums.plan((terms) => {
    const block = tensors.encode(terms);
    return { terms, dense: !block, result: block ? writeTemplate(work, block) : 0 };
  });
  return sums;
}

/** Writes the Stencil records, and the Term records but for the entries of dense blocks. */
function writeRecords(
  work: Workspace,
  stencils: BlockMatrix,
  encoder: TermEncoder,
  centres: BlockSums | undefined,
  { scale = 1, inverses }: StencilOptions,
): Record<'records' | 'terms' | 'count', number> {
  const { heap } = work;
  const { rows } = stencils.shape;
  const templates = work.allocate(4 * stencils.store.kroneckerCount, true);
  const job = work.record(StencilJob, {
    stencils: stencils.pattern,
    size: stencils.shape.rowSize,
    units: centres && inverses ? invertSums(centres, encoder.arena, encoder.precision) : 0,
    centres: centres?.search ?? 0,
    withInverses: Number(inverses !== undefined),
    dimension: encoder.layout.dimension,
    templates,
  });
  heap.f64[(job + StencilJob.scale) / 8] = scale;
  work.run(
    rows,
    (begin, end) => heap.kernels.countStencilTerms(begin, end, job),
    () => {
      const block = readInteger(heap, job + StencilJob.missing);
      const template = writeTemplate(work, { terms: encoder.encode(block), leftOut: 0, inverse: [] });
      heap.i32[templates / 4 + block] = template;
    },
  );
  const count = readInteger(heap, job + StencilJob.termCount);
  const records = encoder.arena.allocate(Stencil.BYTES * rows);
  const terms = encoder.arena.allocate(Term.BYTES * count);
  writeRecord(heap, job, StencilJob, { records, next: terms });
  work.run(rows, (begin, end) => heap.kernels.writeStencils(begin, end, job));
  return { records, terms, count };
}

/** Gives the dense terms of a stream their entries. */
function copyStream(
  work: Workspace,
  job: Address,
  count: number,
  stream: number,
  arena: DenseArena,
  stride: number,
): void {
  const { heap } = work;
  const target = readAddress(heap, job + CopyJob.target);
  work.run(
    count,
    (begin, end) => heap.kernels.copyDenseTerms(begin, end, job, stream),
    () => {
      const capacity = DenseArena.chunkAfter(readInteger(heap, target + List.capacity), stride);
      writeRecord(heap, target, List, { start: arena.allocateApart(capacity), used: 0, capacity });
    },
  );
}

/** Writes into the encoder's arena. `records` is the address of the first stencil. */
export function writeStencils(
  stencils: BlockMatrix,
  encoder: TermEncoder,
  options: StencilOptions,
): { records: Address; hasTransposed: number } {
  const { heap } = stencils.store;
  const { rowSize: rows, columnSize: columns } = stencils.shape;
  const { arena, precision } = encoder;
  const { symmetric, inverses } = options;
  const { records, terms, count } = Workspace.during(heap, (work) => {
    const centres = symmetric ? diagonalBlocks(work, stencils, encoder, inverses) : undefined;
    return writeRecords(work, stencils, encoder, centres, options);
  });
  return Workspace.during(heap, (work) => {
    const job = work.record(CopyJob, {
      terms,
      rows,
      columns,
      order: encoder.layout.order,
      bytesPerValue: precision,
      isSmoother: Number(inverses !== undefined),
      target: work.record(List, {}),
      table: work.sumTable(),
      copies: work.list(),
    });
    const stride = 16 * Math.ceil((precision * rows * columns) / 16);
    for (const stream of [Stream.Diagonal, Stream.Others])
      copyStream(work, job, count, stream, arena, stride);
    return { records, hasTransposed: readInteger(heap, job + CopyJob.hasTransposed) };
  });
}

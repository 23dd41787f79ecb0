// Gives each dense term its entries: doubles in place, or a copy that is made once.
import { factorBlock, Factored, FACTORED_BYTES } from '../factored-blocks';
import { Kind, Term } from '../operator';
import { SMALL_COLUMN_BYTES } from '../small-blocks';
import { largestEntry, narrowSpan } from '../spans';
import { columnsOf, denseAddress, isTransposed, rowsOf } from './blocks';
import { List, recordAt } from './list';
import { SumTable } from './sum-table';

/** Copies are kept apart by use, because the processor prefetches well only if a sweep reads straight through memory. */
export const enum Stream {
  /** The term has its entries. */
  Done,
  Diagonal,
  Others,
}

@unmanaged class Copy {
  divisor: f64;
  address: usize;
  isFactored: i32;
}

@unmanaged export class CopyJob {
  terms: usize;
  rows: i32;
  columns: i32;
  /** Points per axis of a whole cell; 0 if there is none. */
  order: i32;
  bytesPerValue: usize;
  /** Whether sweeps will read the terms, which repays a copy of any block that can be read faster so. */
  isSmoother: i32;
  /** Where copies go. When it is full it is given a new start, and nothing moves. */
  target: List;
  /** Numbers the blocks, and so their Copy records. */
  table: SumTable;
  copies: List;
  hasTransposed: i32;
}

/** Copies a block of doubles that is stored as it is, or transposed, into singles or transposed doubles. Returns their unit. */
function copyBlock(source: usize, rows: i32, columns: i32, transposed: bool, bytesPerValue: usize, target: usize): f64 {
  if (!transposed) return narrowSpan(source, rows * columns, target);
  const divisor = bytesPerValue == 4 ? largestEntry(source, rows * columns) : 1;
  const factor = divisor > 0 ? 1 / divisor : 0;
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, target += bytesPerValue) {
      const entry = factor * load<f64>(source + (<usize>(j + i * columns) << 3));
      if (bytesPerValue == 4) store<f32>(target, <f32>entry);
      else store<f64>(target, entry);
    }
  }
  return divisor;
}

/** Makes the copy a factored one, if the block lies between a whole cell and a cut element and has that form. */
function copyFactored(job: CopyJob, block: i32, copy: Copy): bool {
  const rows = rowsOf(block | 1, job.rows), columns = columnsOf(block | 1, job.columns), source = denseAddress(block);
  if (job.bytesPerValue != 4 || job.order == 0 || job.rows != job.columns || rows == columns) return false;
  const used = job.target.used;
  copy.address = job.target.take((FACTORED_BYTES + <usize>((rows * columns) / job.order) * 4 + 15) & ~15);
  copy.divisor = largestEntry(source, rows * columns);
  if (factorBlock(source, rows, columns, job.order, copy.divisor, changetype<Factored>(copy.address))) return true;
  job.target.used = used;
  return false;
}

/** Finishes the dense terms of one stream among the terms [begin, end). Returns the term that it reached. */
export function copyDenseTerms(begin: i32, end: i32, job: CopyJob, stream: Stream): i32 {
  const table = job.table, isSmall = <usize>job.rows * job.bytesPerValue <= SMALL_COLUMN_BYTES;
  for (let index = begin; index < end; index++) {
    const term = recordAt<Term>(job.terms, index);
    if (term.kind != Kind.Dense || term.stream != stream) continue;
    // The kernel for small blocks is faster without transposed ones.
    const block = <i32>term.x, isSingle = job.bytesPerValue == 4;
    const turn = isSmall && isTransposed(block) && (isSingle || job.isSmoother != 0 || !table.isFutile);
    const rows = rowsOf(block, job.rows), columns = columnsOf(block, job.columns);
    const stride = (<usize>(rows * columns) * job.bytesPerValue + 15) & ~15;
    let address = denseAddress(block);
    if (isSingle || turn) {
      if (!table.hasRoom(1, 1) || !job.copies.hasRoom(offsetof<Copy>()) || !job.target.hasRoom(stride)) return index;
      const known = table.count;
      let number = known;
      if (!isSmall || !table.isFutile) {
        table.pending(0).assign(0, turn ? block : block | 1, 0);
        number = table.intern(1, true);
      }
      const copy = recordAt<Copy>(job.copies.start, number);
      if (number == known) {
        copy.isFactored = i32(copyFactored(job, block, copy));
        if (!copy.isFactored) {
          copy.address = job.target.take(stride);
          copy.divisor = copyBlock(address, rows, columns, turn, job.bytesPerValue, copy.address);
        }
        job.copies.used = <usize>table.count * offsetof<Copy>();
      }
      address = copy.address;
      term.scale *= copy.divisor;
      if (copy.isFactored) term.kind = Kind.Factored;
    }
    if (isTransposed(block) && !turn) {
      term.kind = term.kind == Kind.Factored ? Kind.FactoredTransposed : Kind.DenseTransposed;
      job.hasTransposed = 1;
    }
    term.x = address;
    term.y = rows;
    term.z = columns;
  }
  return end;
}

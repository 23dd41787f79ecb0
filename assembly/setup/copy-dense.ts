// Gives each dense term its entries: doubles in place, or a copy that is made once.
import { Kind, Term } from '../operator';
import { SMALL_COLUMN_BYTES } from '../small-blocks';
import { denseAddress, isTransposed } from './blocks';
import { List, recordAt } from './list';
import { SumTable } from './sum-table';

/** Copies are kept apart by use, because the processor prefetches well only if a sweep reads straight through memory. */
export const enum Stream {
  Inverses,
  Diagonal,
  Others,
}

@unmanaged class Copy {
  divisor: f64;
  address: usize;
  unused: usize;
}

@unmanaged export class CopyJob {
  terms: usize;
  rows: i32;
  columns: i32;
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

function largestEntry(source: usize, pairs: usize): f64 {
  let sizes = f64x2.splat(0);
  for (let pair: usize = 0; pair < pairs; pair++) {
    const next = f64x2.abs(v128.load(source + (pair << 4)));
    sizes = v128.bitselect(next, sizes, f64x2.gt(next, sizes));
  }
  return max(f64x2.extract_lane(sizes, 0), f64x2.extract_lane(sizes, 1));
}

/**
 * Copies a block of doubles that is stored as it is, or transposed, into singles or transposed doubles.
 * Singles are divided by the largest entry, which keeps any units within their range. Returns the divisor.
 */
function copyBlock(source: usize, rows: i32, columns: i32, transposed: bool, bytesPerValue: usize, target: usize): f64 {
  // Blocks are padded with zeros to an even number of entries.
  const pairs = <usize>(rows * columns + 1) >> 1;
  const divisor = bytesPerValue == 4 ? largestEntry(source, pairs) : 1;
  const factor = divisor > 0 ? 1 / divisor : 0;
  if (!transposed) {
    for (let pair: usize = 0; pair < pairs; pair++) {
      const scaled = f64x2.mul(f64x2.splat(factor), v128.load(source + (pair << 4)));
      v128.store64_lane(target + (pair << 3), f32x4.demote_f64x2_zero(scaled), 0);
    }
    return divisor;
  }
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++, target += bytesPerValue) {
      const entry = factor * load<f64>(source + (<usize>(j + i * columns) << 3));
      if (bytesPerValue == 4) store<f32>(target, <f32>entry);
      else store<f64>(target, entry);
    }
  }
  return divisor;
}

/** Finishes the dense terms of one stream among the terms [begin, end). Returns the term that it reached. */
export function copyDenseTerms(begin: i32, end: i32, job: CopyJob, stream: Stream): i32 {
  const table = job.table, columnBytes = <usize>job.rows * job.bytesPerValue;
  const stride = (columnBytes * <usize>job.columns + 15) & ~15, isSmall = columnBytes <= SMALL_COLUMN_BYTES;
  for (let index = begin; index < end; index++) {
    const term = recordAt<Term>(job.terms, index);
    if (term.kind != Kind.Dense || <i32>term.y != stream) continue;
    // The kernel for small blocks is faster without transposed ones.
    const block = <i32>term.x, isSingle = job.bytesPerValue == 4;
    const turn = isSmall && isTransposed(block) && (isSingle || job.isSmoother != 0 || !table.isFutile);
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
        copy.address = job.target.take(stride);
        copy.divisor = copyBlock(address, job.rows, job.columns, turn, job.bytesPerValue, copy.address);
        job.copies.used = <usize>table.count * offsetof<Copy>();
      }
      address = copy.address;
      term.scale *= copy.divisor;
    }
    if (isTransposed(block) && !turn) {
      term.kind = Kind.DenseTransposed;
      job.hasTransposed = 1;
    }
    term.x = address;
  }
  return end;
}

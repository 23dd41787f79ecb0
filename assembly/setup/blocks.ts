// Blocks and block-sparse matrices as kernels see them. src/blocks/block-store.ts says how blocks are numbered.
import { entry } from '../spans';
import { List, recordAt, setWord, wordAt } from './list';

/** In place of the right block of a product: the left one is only added. */
@inline export const NO_BLOCK = 0x7fffffff;

@inline export function isDense(block: i32): bool {
  return block < 0;
}

@inline export function denseBlock(address: usize): i32 {
  return ~<i32>(address >> 3);
}

@inline export function denseAddress(block: i32): usize {
  return <usize>(~block & ~1) << 3;
}

@inline export function isTransposed(block: i32): bool {
  return !(block & 1);
}

/**
 * A deferred block is a small dense one that is not stored: its address is that of a Product record, which is multiplied
 * out wherever it is read. Only the inner product of left · middle · right has such blocks. No address uses this bit.
 */
const DEFERRED = 1 << 30;

@inline export function deferredBlock(product: usize): i32 {
  return denseBlock(product) ^ DEFERRED;
}

/** For a dense block. */
@inline export function isDeferred(block: i32): bool {
  return !(block & DEFERRED);
}

/**
 * Elements may have fewer unknowns than their slot in a vector holds. A trimmed block stores only the rows and columns
 * that are in use, and an Extent just before them says how many. No address uses this bit either.
 */
@inline export const TRIMMED = 0x20000000;

@unmanaged export class Extent {
  rows: i32;
  columns: i32;
  unused: f64;
}

@inline export function isTrimmed(block: i32): bool {
  return isDense(block) && !(block & TRIMMED);
}

@inline export function extentOf(block: i32): Extent {
  return changetype<Extent>(denseAddress(block) - offsetof<Extent>());
}

/** `whole` is what a block has that is not trimmed. */
@inline export function rowsOf(block: i32, whole: i32): i32 {
  return !isTrimmed(block) ? whole : isTransposed(block) ? extentOf(block).columns : extentOf(block).rows;
}

@inline export function columnsOf(block: i32, whole: i32): i32 {
  return rowsOf(block ^ 1, whole);
}

/** A 1D matrix, column-major. */
@unmanaged export class Factor {
  values: usize;
  rows: i32;
  columns: i32;
  isIdentity: i32;
}

@unmanaged export class KroneckerBlock {
  /** The transpose is this multiple of the block `transposed`. It is 0 until that is known. */
  transposedScale: f64;
  transposed: i32;
  isIdentity: i32;
  /** Its entries as a dense block, if it is small and they have been asked for. */
  expanded: usize;
  x: Factor;
  y: Factor;
  z: Factor;
}

/** `blocks` lists a store's Kronecker blocks. */
@inline export function kroneckerAt(blocks: List, block: i32): KroneckerBlock {
  return recordAt<KroneckerBlock>(blocks.start, block);
}

@inline export function isIdentity(blocks: List, block: i32): bool {
  return !isDense(block) && kroneckerAt(blocks, block).isIdentity != 0;
}

/** The arrays of a BlockMatrix. */
@unmanaged export class Pattern {
  rowStart: usize;
  column: usize;
  block: usize;
  scale: usize;

  @inline startOf(row: i32): i32 {
    return wordAt(this.rowStart, row);
  }

  @inline columnAt(term: i32): i32 {
    return wordAt(this.column, term);
  }

  @inline blockAt(term: i32): i32 {
    return wordAt(this.block, term);
  }

  @inline scaleAt(term: i32): f64 {
    return load<f64>(entry(this.scale, term));
  }

  @inline setTerm(term: i32, column: i32, block: i32, scale: f64): void {
    setWord(this.column, term, column);
    setWord(this.block, term, block);
    store<f64>(entry(this.scale, term), scale);
  }
}

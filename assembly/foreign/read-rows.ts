// From compressed sparse rows to dense blocks. src/solvers/matrix/blocks-from-csr.ts brings in a batch of rows at a time.
import { denseAddress, denseBlock, Extent, TRIMMED } from '../setup/blocks';
import { LooseTerm } from '../setup/gather-rows';
import { List, recordAt, setWord, wordAt } from '../setup/list';
import { areEqual, hashOf } from '../setup/sum-table';
import { entry, largestEntry, realAt, setReal, zeroBytes } from '../spans';

/** A batch's entries [begin, end) are the row of one slot. */
@unmanaged export class StagedRow {
  begin: i32;
  end: i32;
}

export const enum Fault {
  None,
  /** A column out of range, or a value that is not finite. */
  BadEntry,
  Asymmetry,
}

/** Equal blocks are looked for in a table of this size, and only for so long if that does not pay. */
@inline export const KNOWN_BLOCKS = 16384;
/** Asymmetry up to this, relative to the diagonal blocks' largest entries, has no effect on a residual. */
const NEGLIGIBLE = 5e-16;

@unmanaged export class RowReader {
  scale: f64;
  /** The asymmetry that passes for rounding. */
  tolerance: f64;
  /** The batch. `rows` is where its StagedRow records would start if they counted from the first slot of all. */
  rows: usize;
  columns: usize;
  values: usize;
  columnCount: u32;
  /** Per column: element << shift | its place in that; negative if it is eliminated. */
  targets: usize;
  shift: i32;
  rowSize: i32;
  columnSize: i32;
  /** Per element: how many rows, or columns, its blocks store. */
  heights: usize;
  widths: usize;
  /** The present row's blocks, the list of their columns, and for each column its block or 0. */
  pending: List;
  pendingColumns: usize;
  places: usize;
  /** LooseTerm records: of the result, of the asymmetry below its diagonal, and of the entries in eliminated columns. */
  terms: List;
  excess: List;
  lifted: List;
  /** Where blocks go. When it is full it is given a new start, and nothing moves. */
  target: List;
  known: usize;
  lookups: i32;
  misses: i32;
  /** Blocks of one entry are multiples of this one. */
  unit: i32;
  /** Only if it is symmetric. Per row: the last term in its column so far, plus one; and its diagonal block's largest entry. */
  mirrors: usize;
  magnitudes: usize;
  fault: Fault;
  faultRow: i32;
  faultColumn: i32;
}

@inline function bytesOf(entries: i32): usize {
  return <usize>((entries + 1) & ~1) << 3;
}

function addTerm(list: List, row: i32, column: i32, block: i32, scale: f64): LooseTerm {
  const term = changetype<LooseTerm>(list.take(offsetof<LooseTerm>()));
  term.scale = scale;
  term.row = row;
  term.column = column;
  term.block = block;
  return term;
}

/** A block of zeros for the present row, as number `index` of them, or 0 if there is no room. */
function openBlock(reader: RowReader, index: i32, column: i32, height: i32): usize {
  const bytes = bytesOf(height * wordAt(reader.widths, column));
  if (!reader.pending.hasRoom(bytes)) return 0;
  const block = reader.pending.take(bytes);
  zeroBytes(block, bytes);
  setWord(reader.places, column, <i32>block);
  setWord(reader.pendingColumns, index, column);
  return block;
}

/** Adds up a row's blocks, less the transposes of those in its column. Returns their number, or its complement if it must stop. */
function gather(reader: RowReader, row: i32, height: i32): i32 {
  const places = reader.places, targets = reader.targets, shift = reader.shift, columns = reader.columns, values = reader.values;
  const scale = reader.scale, columnCount = reader.columnCount, mask = (1 << shift) - 1;
  let count = 0;
  for (let link = reader.mirrors ? wordAt(reader.mirrors, row) : 0; link; count++) {
    const term = recordAt<LooseTerm>(reader.terms.start, link - 1), width = wordAt(reader.widths, term.row);
    const block = openBlock(reader, count, term.row, height), factor = -term.scale;
    if (!block) return ~count;
    for (let i = 0, from = denseAddress(term.block); i < height; i++)
      for (let j = 0; j < width; j++, from += 8) setReal(block, i + j * height, factor * load<f64>(from));
    link = term.link;
  }
  for (let i = 0; i < height; i++) {
    const staged = recordAt<StagedRow>(reader.rows, row * reader.rowSize + i);
    for (let at = staged.begin, end = staged.end; at < end; at++) {
      const column = wordAt(columns, at), value = scale * realAt(values, at);
      if (<u32>column >= columnCount || value - value != 0) {
        reader.fault = Fault.BadEntry;
        return ~count;
      }
      const target = wordAt(targets, column);
      let block: usize = target < 0 ? 0 : <usize>wordAt(places, target >> shift);
      if (!block) {
        if (value == 0) continue;
        if (target < 0) {
          if (!reader.lifted.hasRoom(offsetof<LooseTerm>())) return ~count;
          addTerm(reader.lifted, row * reader.rowSize + i, column, 0, value);
          continue;
        }
        if (!(block = openBlock(reader, count, target >> shift, height))) return ~count;
        count++;
      }
      block = entry(block, i + height * (target & mask));
      store<f64>(block, load<f64>(block) + value);
    }
  }
  return count;
}

/** Shell's method, since a few rows may be very long. */
function sortWords(words: usize, count: i32): void {
  for (let gap = count; gap > 1;) {
    gap = gap < 20 ? 1 : gap / 3;
    for (let index = gap; index < count; index++) {
      const word = wordAt(words, index);
      let at = index;
      for (; at >= gap && wordAt(words, at - gap) > word; at -= gap) setWord(words, at, wordAt(words, at - gap));
      setWord(words, at, word);
    }
  }
}

/** Adds a term with a lasting copy of a block, or with an equal block from before. */
function keepBlock(reader: RowReader, list: List, row: i32, column: i32, source: usize): LooseTerm {
  if (reader.unit) return addTerm(list, row, column, reader.unit, load<f64>(source));
  const height = wordAt(reader.heights, row), width = wordAt(reader.widths, column), bytes = bytesOf(height * width);
  const isWhole = height == reader.rowSize && width == reader.columnSize;
  let known: usize = 0;
  if (isWhole && (reader.misses < KNOWN_BLOCKS / 8 || 2 * reader.misses < reader.lookups)) {
    known = reader.known + 4 * <usize>(hashOf(source, bytes) & (KNOWN_BLOCKS - 1));
    reader.lookups++;
    const block = load<i32>(known);
    if (block && areEqual(source, denseAddress(block), bytes)) return addTerm(list, row, column, block, 1);
    reader.misses++;
  }
  if (!isWhole) {
    const extent = changetype<Extent>(reader.target.take(offsetof<Extent>()));
    extent.rows = height;
    extent.columns = width;
  }
  const copy = reader.target.take(bytes), block = denseBlock(copy) ^ (isWhole ? 0 : TRIMMED);
  for (let at: usize = 0; at < bytes; at += 16) v128.store(copy + at, v128.load(source + at));
  if (known) store<i32>(known, block);
  return addTerm(list, row, column, block, 1);
}

/** Whether a block may pass for zero. On the diagonal, that is the block less its transpose. */
function isRounding(reader: RowReader, row: i32, column: i32, block: usize, bound: f64): bool {
  const height = wordAt(reader.heights, row);
  for (let j = 0; j < wordAt(reader.widths, column); j++) {
    for (let i = row == column ? j + 1 : 0; i < height; i++) {
      if (abs(realAt(block, i + j * height) - (row == column ? realAt(block, j + i * height) : 0)) <= bound) continue;
      reader.fault = Fault.Asymmetry;
      reader.faultRow = row * reader.rowSize + i;
      reader.faultColumn = column * reader.rowSize + j;
      return false;
    }
  }
  return true;
}

/** Of a symmetric matrix it keeps the upper triangle, and what the lower one differs by. */
function keepRow(reader: RowReader, row: i32, height: i32, count: i32): bool {
  const termBytes = <usize>count * offsetof<LooseTerm>(), mirrors = reader.mirrors;
  if (!reader.terms.hasRoom(termBytes) || !reader.excess.hasRoom(termBytes)) return false;
  if (!reader.target.hasRoom(reader.pending.used + <usize>count * offsetof<Extent>())) return false;
  sortWords(reader.pendingColumns, count);
  const centre = mirrors ? <usize>wordAt(reader.places, row) : 0, own = centre ? sqrt(largestEntry(centre, height * height)) : 0;
  if (mirrors) setReal(reader.magnitudes, row, own);
  for (let index = 0; index < count; index++) {
    const column = wordAt(reader.pendingColumns, index), block = <usize>wordAt(reader.places, column);
    if (mirrors && column <= row) {
      const reference = own * realAt(reader.magnitudes, column), bound = reader.tolerance * reference;
      const largest = column == row ? Infinity : largestEntry(block, height * wordAt(reader.widths, column));
      if (largest > bound && !isRounding(reader, row, column, block, bound)) return false;
      if (column < row && largest > NEGLIGIBLE * reference) keepBlock(reader, reader.excess, row, column, block);
      if (column < row) continue;
    }
    const term = keepBlock(reader, reader.terms, row, column, block);
    if (!mirrors || column == row) continue;
    term.link = wordAt(mirrors, column);
    setWord(mirrors, column, <i32>(reader.terms.used / offsetof<LooseTerm>()));
  }
  return true;
}

/** Reads the block rows [begin, end). Returns the one that it reached. */
export function readBlockRows(begin: i32, end: i32, reader: RowReader): i32 {
  for (let row = begin; row < end; row++) {
    const height = wordAt(reader.heights, row), lifted = reader.lifted.used;
    reader.pending.used = 0;
    const count = gather(reader, row, height), isDone = count >= 0 && keepRow(reader, row, height, count);
    for (let index = 0; index < max(count, ~count); index++) setWord(reader.places, wordAt(reader.pendingColumns, index), 0);
    if (isDone) continue;
    // The row will be read again, and must then find room for all its entries so far.
    if (reader.lifted.wanted) reader.lifted.wanted += 2 * (reader.lifted.used - lifted);
    reader.lifted.used = lifted;
    return row;
  }
  return end;
}

// The pattern phase of SpMM: which products of blocks meet in each block of Σ scale · left · right.
import { isDense, isIdentity, NO_BLOCK, Pattern } from './blocks';
import { List, recordAt, setWord, wordAt } from './list';
import { SumTable } from './sum-table';

/** The columns of a row that are wanted. */
export const enum Part {
  Whole,
  /** From the diagonal on. */
  Upper,
  /** From the first column that the right operand has in the same row. */
  FromParent,
  /** The diagonal, to be inverted. */
  Diagonal,
  /** Column 0, the diagonal of stencils, to be inverted. Every row has a sum there, even if it is empty. */
  Centre,
}

/** scale · left · right, or scale · left alone. */
@unmanaged export class Operands {
  scale: f64;
  left: Pattern;
  right: Pattern;
}

/** A block of the result: `scale` times a Kronecker block, or times the sum ~`value`. */
@unmanaged export class Entry {
  scale: f64;
  column: i32;
  value: i32;
}

/** A product in the current row. `next` is the number, counted from 1, of another in the same column. */
@unmanaged class Link {
  scale: f64;
  left: i32;
  right: i32;
  next: i32;
  /** The first links also list the row's columns, ascending. */
  column: i32;
}

@unmanaged export class SumSearch {
  operands: usize;
  operandCount: i32;
  part: Part;
  /** Whether Kronecker blocks are to be expanded. */
  dense: i32;
  blocks: List;
  /** Per column, the number of its first link. All are 0 between rows. */
  chains: usize;
  links: List;
  table: SumTable;
  entries: List;
  /** Per row, where its entries end. */
  rowEnd: usize;
  /** The distinct sums of several Kronecker products. */
  kroneckerSums: i32;
  /** The terms of the result that are known so far. */
  termCount: i32;
}

@inline function productsInRow(search: SumSearch, row: i32): i32 {
  let count = 0;
  for (let index = 0; index < search.operandCount; index++) {
    const operands = recordAt<Operands>(search.operands, index), left = operands.left, right = operands.right;
    const start = left.startOf(row), end = left.startOf(row + 1);
    if (!changetype<usize>(right)) count += end - start;
    else for (let i = start; i < end; i++) count += right.startOf(left.columnAt(i) + 1) - right.startOf(left.columnAt(i));
  }
  return count;
}

/** Chains a row's products by column. Returns the number of columns. */
@inline function linkRow(search: SumSearch, row: i32): i32 {
  const part = search.part, links = search.links.start, chains = search.chains;
  let least = part == Part.Upper || part == Part.Diagonal ? row : 0;
  const most = part >= Part.Diagonal ? least : i32.MAX_VALUE;
  let count = 0, columns = 0;
  for (let index = 0; index < search.operandCount; index++) {
    const operands = recordAt<Operands>(search.operands, index), left = operands.left, right = operands.right;
    const isProduct = changetype<usize>(right) != 0;
    if (part == Part.FromParent && right.startOf(row) < right.startOf(row + 1)) least = right.columnAt(right.startOf(row));
    for (let i = left.startOf(row), end = left.startOf(row + 1); i < end; i++) {
      const middle = left.columnAt(i), scale = operands.scale * left.scaleAt(i);
      const stop = isProduct ? right.startOf(middle + 1) : 1;
      for (let j = isProduct ? right.startOf(middle) : 0; j < stop; j++) {
        const column = isProduct ? right.columnAt(j) : middle;
        if (column < least || column > most) continue;
        const link = recordAt<Link>(links, count++), next = wordAt(chains, column);
        link.scale = isProduct ? scale * right.scaleAt(j) : scale;
        link.left = left.blockAt(i);
        link.right = isProduct ? right.blockAt(j) : NO_BLOCK;
        link.next = next;
        setWord(chains, column, count);
        if (next) continue;
        let at = columns++;
        for (; at > 0 && recordAt<Link>(links, at - 1).column > column; at--) recordAt<Link>(links, at).column = recordAt<Link>(links, at - 1).column;
        recordAt<Link>(links, at).column = column;
      }
    }
  }
  return columns;
}

/** Turns the chain of a column into an entry. */
@inline function addEntry(search: SumSearch, column: i32): void {
  const table = search.table, blocks = search.blocks, links = search.links.start, part = search.part;
  const entry = changetype<Entry>(search.entries.take(offsetof<Entry>()));
  let number = wordAt(search.chains, column);
  setWord(search.chains, column, 0);
  // Scales are taken relative to the first, so that cells of every size share one sum. An inverse needs its sign.
  let unit = number ? recordAt<Link>(links, number - 1).scale : 1;
  if (part >= Part.Diagonal) unit = abs(unit);
  if (unit == 0) unit = 1;
  let count = 0, signs = 0;
  while (number) {
    const link = recordAt<Link>(links, number - 1);
    let left = link.left, right = link.right;
    if (right != NO_BLOCK) {
      if (isIdentity(blocks, right)) right = NO_BLOCK;
      else if (isIdentity(blocks, left)) {
        left = right;
        right = NO_BLOCK;
      }
    }
    signs |= left | right;
    table.pending(count++).assign(link.scale == unit ? 1 : link.scale / unit, left, right);
    number = link.next;
  }
  const first = table.pending(0), hasDense = isDense(signs), isSingle = count == 1 && first.right == NO_BLOCK;
  entry.column = column;
  entry.scale = unit;
  if (isSingle && !hasDense && (!search.dense || (part == Part.Diagonal && isIdentity(blocks, first.left)))) {
    entry.scale *= first.scale;
    entry.value = first.left;
    search.termCount++;
    return;
  }
  const known = table.count;
  entry.value = ~table.intern(count, isSingle || !hasDense || !table.isFutile);
  if (table.count > known && count > 1 && !hasDense) search.kroneckerSums++;
}

/** Lists the entries of the rows [begin, end), and their distinct sums. Returns the row that it reached. */
export function findSums(begin: i32, end: i32, search: SumSearch): i32 {
  for (let row = begin; row < end; row++) {
    const products = productsInRow(search, row) + 1;
    if (!search.links.hasRoom(<usize>products * offsetof<Link>())) return row;
    if (!search.entries.hasRoom(<usize>products * offsetof<Entry>()) || !search.table.hasRoom(products, products)) return row;
    let columns = linkRow(search, row);
    if (search.part == Part.Centre) {
      recordAt<Link>(search.links.start, 0).column = 0;
      columns = 1;
    }
    for (let at = 0; at < columns; at++) addEntry(search, recordAt<Link>(search.links.start, at).column);
    setWord(search.rowEnd, row, <i32>(search.entries.used / offsetof<Entry>()));
  }
  return end;
}

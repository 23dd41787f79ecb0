// Decides how each distinct sum is stored, and writes the terms of the result.
import {
  columnsOf, deferredBlock, denseBlock, Extent, extentOf, isDeferred, isDense, isIdentity, kroneckerAt, NO_BLOCK, Pattern, rowsOf, TRIMMED,
} from './blocks';
import { Entry, Part, SumSearch } from './find-sums';
import { List, recordAt, setWord, wordAt } from './list';
import { Product, Sum, SumKind } from './sum-table';

/** A recent product of two Kronecker blocks: left · right = scale · block. */
@unmanaged export class KnownProduct {
  scale: f64;
  /** ~left, so that zeroed memory matches nothing. */
  key: i32;
  right: i32;
  block: i32;
  unused: i32;
}

@inline export const KNOWN_PRODUCTS = 512;

@unmanaged export class SumPlan {
  search: SumSearch;
  knownProducts: usize;
  /** A Kronecker sum with fewer uses is not worth shortening. It stays as it is up to `mostTerms`, or else turns dense. */
  leastUses: i32;
  mostTerms: i32;
  mayDefer: i32;
  /** Where the kernel stopped for a product, the record to fill in. Else it stopped for the caller to decide on a sum. */
  missing: usize;
  denseSums: i32;
  denseProducts: i32;
  borrowedSums: i32;
  borrowedUses: i32;
  deferredSums: i32;
  /** The size of a block that is not trimmed. */
  rows: i32;
  columns: i32;
  /** The dense blocks that have been given an address, where the next one goes, and where the next deferred product. */
  placed: i32;
  target: List;
  nextDeferred: usize;
}

@inline function multiplyKronecker(plan: SumPlan, product: Product): bool {
  const hash = (<u32>product.left * 0x9e3779b1 + <u32>product.right * 0x85ebca6b) >> 16;
  const known = recordAt<KnownProduct>(plan.knownProducts, hash & (KNOWN_PRODUCTS - 1));
  if (known.key == ~product.left && known.right == product.right) {
    product.assign(product.scale * known.scale, known.block, NO_BLOCK);
    return true;
  }
  known.key = ~product.left;
  known.right = product.right;
  plan.missing = changetype<usize>(known);
  return false;
}

/** Leaves the sum undecided if it needs the caller. */
@inline function decide(plan: SumPlan, sum: Sum): void {
  const search = plan.search, table = search.table;
  let signs = 0;
  for (let index = 0; index < sum.count; index++) {
    const product = table.productOf(sum, index), both = product.left | product.right;
    signs |= both;
    if (!isDense(both) && product.right != NO_BLOCK && !multiplyKronecker(plan, product)) return;
  }
  let count = 0;
  for (let index = 0; index < sum.count; index++) {
    const product = table.productOf(sum, index);
    if (product.scale != 0) table.productOf(sum, count++).assign(product.scale, product.left, product.right);
  }
  sum.count = count;
  const first = table.productOf(sum, 0);
  if (isDense(signs)) {
    const isStored = count == 1 && first.right == NO_BLOCK && isDense(first.left) && !isDeferred(first.left);
    if (isStored && first.scale == 1 && search.part < Part.Diagonal) sum.kind = SumKind.Borrowed;
    else sum.kind = plan.mayDefer && count == 1 && first.right != NO_BLOCK ? SumKind.Deferred : SumKind.Dense;
  } else if (search.part == Part.Diagonal) sum.kind = SumKind.Dense;
  else if (count <= 1 && !search.dense) sum.kind = SumKind.Kronecker;
  // The blocks of 1D problems are the factors of others, and may never turn dense.
  else if (count > 0 && sum.uses < plan.leastUses && kroneckerAt(search.blocks, first.left).y.rows > 1) {
    sum.kind = count <= plan.mostTerms ? SumKind.Kronecker : SumKind.Dense;
  }
}

/** Gives the sums [begin, end) their kind, and counts them. Returns the sum that it reached. */
export function planSums(begin: i32, end: i32, plan: SumPlan): i32 {
  const search = plan.search;
  plan.missing = 0;
  for (let index = begin; index < end; index++) {
    const sum = search.table.sumAt(index);
    if (sum.kind == SumKind.Undecided) decide(plan, sum);
    if (sum.kind == SumKind.Undecided) return index;
    search.termCount += sum.uses * (sum.kind == SumKind.Kronecker ? sum.count : 1);
    if (sum.kind == SumKind.Dense) {
      plan.denseSums++;
      plan.denseProducts += sum.count;
    } else if (sum.kind == SumKind.Borrowed) {
      plan.borrowedSums++;
      plan.borrowedUses += sum.uses;
    } else if (sum.kind == SumKind.Deferred) plan.deferredSums++;
  }
  return end;
}

/** The most rows of any product, with columns above bit 16. An identity that is only added fits any size. */
function sizeOf(plan: SumPlan, sum: Sum): i32 {
  let rows = 0, columns = 0;
  for (let index = 0; index < sum.count; index++) {
    const product = plan.search.table.productOf(sum, index), isAlone = product.right == NO_BLOCK;
    if (isAlone && isIdentity(plan.search.blocks, product.left)) continue;
    rows = max(rows, rowsOf(product.left, plan.rows));
    columns = max(columns, columnsOf(isAlone ? product.left : product.right, plan.columns));
  }
  // An inverse is square.
  if (plan.search.part >= Part.Diagonal) rows = columns = max(rows, columns);
  return rows ? rows | (columns << 16) : plan.rows | (plan.columns << 16);
}

/** Gives the dense and deferred sums among [begin, end) their blocks. Returns the sum for which the target has no room. */
export function placeSums(begin: i32, end: i32, plan: SumPlan, copyBorrowed: bool, bytesPerValue: usize): i32 {
  for (let index = begin; index < end; index++) {
    const sum = plan.search.table.sumAt(index);
    if (copyBorrowed && sum.kind == SumKind.Borrowed) sum.kind = SumKind.Dense;
    if (sum.kind == SumKind.Deferred) {
      sum.result = deferredBlock(plan.nextDeferred);
      v128.store(plan.nextDeferred, v128.load(changetype<usize>(plan.search.table.productOf(sum, 0))));
      plan.nextDeferred += offsetof<Product>();
    }
    if (sum.kind != SumKind.Dense) continue;
    const size = sizeOf(plan, sum), rows = size & 0xffff, columns = size >> 16;
    const header = rows < plan.rows || columns < plan.columns ? offsetof<Extent>() : 0;
    const bytes = header + ((<usize>(rows * columns) * bytesPerValue + 15) & ~15);
    if (!plan.target.hasRoom(bytes)) return index;
    plan.placed++;
    sum.result = denseBlock(plan.target.take(bytes) + header);
    if (!header) continue;
    sum.result ^= TRIMMED;
    extentOf(sum.result).rows = rows;
    extentOf(sum.result).columns = columns;
  }
  return end;
}

/** Writes the rows [begin, end) of the result. */
export function writeTerms(begin: i32, end: i32, search: SumSearch, result: Pattern): i32 {
  const table = search.table;
  if (begin == 0) setWord(result.rowStart, 0, 0);
  let term = result.startOf(begin), at = begin ? wordAt(search.rowEnd, begin - 1) : 0;
  for (let row = begin; row < end; row++) {
    for (const stop = wordAt(search.rowEnd, row); at < stop; at++) {
      const entry = recordAt<Entry>(search.entries.start, at);
      if (entry.value >= 0) {
        result.setTerm(term++, entry.column, entry.value, entry.scale);
        continue;
      }
      const sum = table.sumAt(~entry.value);
      if (sum.kind == SumKind.Dense || sum.kind == SumKind.Deferred) result.setTerm(term++, entry.column, sum.result, entry.scale);
      else for (let index = 0; index < sum.count; index++) {
        const product = table.productOf(sum, index);
        result.setTerm(term++, entry.column, product.left, entry.scale * product.scale);
      }
    }
    setWord(result.rowStart, row + 1, term);
  }
  return end;
}

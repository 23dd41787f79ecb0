// Sorts the terms that a MatrixBuilder has collected into rows, by counting as reflect.ts does.
import { Pattern } from './blocks';
import { recordAt } from './list';
import { advance } from './reflect';

@unmanaged export class LooseTerm {
  scale: f64;
  row: i32;
  column: i32;
  block: i32;
  /** For its writer. */
  link: i32;
}

export function countLooseTerms(begin: i32, end: i32, terms: usize, rowStart: usize): i32 {
  for (let index = begin; index < end; index++) advance(rowStart, recordAt<LooseTerm>(terms, index).row + 2);
  return end;
}

export function placeLooseTerms(begin: i32, end: i32, terms: usize, result: Pattern): i32 {
  for (let index = begin; index < end; index++) {
    const term = recordAt<LooseTerm>(terms, index);
    result.setTerm(advance(result.rowStart, term.row + 1), term.column, term.block, term.scale);
  }
  return end;
}

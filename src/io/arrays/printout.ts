// Frees rows of numbers from what PETSc's viewers, Octave, MATLAB, R and Julia print around them.
import { FormatError, quoted } from '../file-error.js';
import { cellsOf, commentStart } from './fields.js';
import type { Declared } from './table-matrix.js';

const STARTS_WITH_NUMBER = /^\s*[-+.\d]/;
const PETSC_OBJECT = /^%?\s*(Vec|Vector|Mat|Matrix) Object:/;
const PETSC_ROW = /^row (\d+):/;
const PETSC_INDEX = /^\s*\d+: /;
const R_INDEX = /^\[\d+\] +(?=[-+.\d])/;
const OCTAVE_OBJECT = /^# name: /;
const OPENING = /^(?:[^\s=[]+\s*=\s*)?\[/;
/** Lines that hold nothing of use, though they hold numbers. */
const IGNORED = [
  /^Process \[\d+\]$/,
  /^type: ?\w+$/,
  /^[^\s=]+ = (zeros|spconvert)\(/,
  /^\d+(-element|×\d+) \w+\{.*:$/,
];

export class Printout {
  readonly declared: Declared = {};
  private isPetsc = false;
  private hasRows = false;
  private brackets?: 'open' | 'closed';

  constructor(private readonly emit: (row: string, line: number) => void) {}

  read(text: string, line: number): void {
    if (STARTS_WITH_NUMBER.test(text) && this.hasRows && !this.isPetsc && !this.brackets)
      return this.emit(text, line);
    const trimmed = text.trim();
    if (PETSC_OBJECT.test(trimmed) || OCTAVE_OBJECT.test(trimmed)) return this.beginObject(trimmed);
    if (IGNORED.some((pattern) => pattern.test(trimmed))) return;
    if (R_INDEX.test(trimmed)) return this.read(trimmed.replace(R_INDEX, ''), line);
    const content = trimmed.slice(0, commentStart(trimmed));
    if (content === '') {
      if (!this.hasRows) this.readComment(trimmed);
      return this.emit(text, line);
    }
    if (this.brackets === 'closed')
      throw new FormatError(`expected nothing after the closing ], found ${quoted(content)}`);
    if (this.brackets) return this.readInBrackets(content, line);
    const opening = OPENING.exec(content)?.[0];
    // A header may give units in brackets.
    if (opening && !this.hasRows && /^\s*($|[-+.\d[])/.test(content.slice(opening.length))) {
      this.brackets = 'open';
      // PETSc always gives this name to a matrix's triplets.
      this.declared.isSparse ||= this.isPetsc && opening.startsWith('zzz ');
      return this.readInBrackets(content.slice(opening.length), line);
    }
    if (PETSC_ROW.test(content)) return this.readPetscRow(content, line);
    this.hasRows ||= STARTS_WITH_NUMBER.test(content);
    this.emit(this.isPetsc ? text.replace(PETSC_INDEX, '') : text, line);
  }

  finish(): void {
    if (this.brackets === 'open')
      throw new FormatError('the closing ] is missing; the file may be truncated');
  }

  private beginObject(title: string): void {
    this.isPetsc ||= PETSC_OBJECT.test(title);
    // Their entries would be added up, or their values joined.
    if (this.hasRows && (this.isPetsc || this.declared.isSparse))
      throw new FormatError('a second object starts here; write each to a file of its own');
  }

  private readComment(comment: string): void {
    const { declared } = this;
    const [, name, first, second] =
      /^[#%] (rows|columns|nnz|Size|Nonzeros)(?::| =) (\d+)(?: (\d+))?$/.exec(comment) ?? [];
    if (name === 'rows' || name === 'Size') declared.rows = Number(first);
    if (name === 'columns' || name === 'Size') declared.columns = Number(second ?? first);
    if (name === 'nnz' || name === 'Nonzeros') declared.entries = Number(first);
    if (comment === '# type: sparse matrix') declared.isSparse = true;
  }

  private readInBrackets(content: string, line: number): void {
    if (content.includes('['))
      throw new FormatError('lists within lists are not read; write one row to a line');
    const end = content.indexOf(']');
    if (end >= 0) {
      this.brackets = 'closed';
      if (/[^\s;']/.test(content.slice(end + 1)))
        throw new FormatError(
          `expected nothing after the closing ], found ${quoted(content.slice(end + 1))}`,
        );
    }
    for (const { text } of cellsOf(end < 0 ? content : content.slice(0, end), ';')) {
      this.hasRows ||= text !== '';
      this.emit(text, line);
    }
  }

  /** Turns `row 0: (0, 2.)  (1, -1.)` into triplets, counted from 1. */
  private readPetscRow(content: string, line: number): void {
    const [start, index] = PETSC_ROW.exec(content)!;
    const row = Number(index) + 1;
    if (row <= (this.hasRows ? (this.declared.rows ?? 0) : 0))
      throw new FormatError(`row ${index} is out of order`);
    this.declared.isSparse = this.hasRows = true;
    this.declared.rows = row;
    const entry = /\s*\((\d+), ([^\s()]+)\)/y;
    for (entry.lastIndex = start.length; entry.lastIndex < content.length;) {
      const at = entry.lastIndex;
      const [, column, value] = entry.exec(content) ?? [];
      if (!value)
        throw new FormatError(`expected (column, real value), found ${quoted(content.slice(at).trim())}`);
      this.emit(`${row} ${Number(column) + 1} ${value}`, line);
    }
  }
}

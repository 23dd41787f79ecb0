// Tells the text formats apart: Matrix Market has a banner above its first number, and all else is a table.
import type { LineReader } from './lines.js';
import { BANNER, MatrixMarketReader } from './matrix-market.js';
import { Printout } from './printout.js';
import { sizeCheckFor, type Stored, type Wanted } from './storage.js';
import { checkRoomForMatrix, tableAsMatrix } from './table-matrix.js';
import { checkRoomForVectors, columnOf, tableAsVectors } from './table-vectors.js';
import { TableReader } from './table.js';

export class TextReader implements LineReader {
  private matrixMarket?: MatrixMarketReader;
  private readonly rows = new TableReader();
  private readonly printout = new Printout((row, line) => this.readRow(row, line));

  /** @param namedMatrixMarket Whether the file's name ends in .mtx. */
  constructor(
    private readonly wanted: Wanted,
    private readonly namedMatrixMarket: boolean,
  ) {}

  get count(): number {
    return (this.matrixMarket ?? this.rows.table).count;
  }

  read(text: string, start: number, end: number, line: number): void {
    if (this.matrixMarket) return this.matrixMarket.read(text, start, end);
    const content = text.slice(start, end);
    if (this.count === 0 && BANNER.test(content.trim()))
      this.matrixMarket = new MatrixMarketReader(content.trim(), sizeCheckFor(this.wanted));
    else this.printout.read(content, line);
  }

  finish(): Stored {
    if (this.matrixMarket) return this.matrixMarket.finish();
    this.printout.finish();
    const table = this.rows.finish();
    const column = table.names.findIndex((name) => this.wanted.heading?.test(name));
    if (column >= 0 && !table.uneven) return columnOf(table, column);
    return this.holdsMatrix
      ? tableAsMatrix(table, this.printout.declared)
      : tableAsVectors(table, this.wanted.length, this.namedMatrixMarket);
  }

  private get holdsMatrix(): boolean {
    return this.wanted.kind === 'matrix' || this.printout.declared.isSparse === true;
  }

  private readRow(row: string, line: number): void {
    this.rows.read(row, line);
    if (this.holdsMatrix) checkRoomForMatrix(this.rows.table);
    else if (this.wanted.length !== undefined) checkRoomForVectors(this.rows.table, this.wanted.length);
  }
}

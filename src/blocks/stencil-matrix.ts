import { BlockMatrix } from './block-matrix.js';
import type { Shape } from './shape.js';
import type { Block } from './block-store.js';
import { allocatePattern } from './patterns.js';
import { List, Product, SumTable } from '../runtime/layouts.generated.js';
import { readAddress, readInteger } from '../runtime/records.js';
import { Workspace } from '../runtime/workspace.js';

/** For each of some rows: its stencil, and the column from which that stencil's offsets count. */
export interface RowList {
  readonly stencil: Int32Array;
  readonly base: Int32Array;
}

const ONE_LINE: RowList = { stencil: Int32Array.of(0), base: Int32Array.of(0) };

/**
 * A block-sparse matrix in which rows that are alike share one stencil. Its rows come in lines of equal length, and a
 * row's stencil and base are the sums of its entry along the line and its line's entry. So a grid stores nothing per row.
 */
export class StencilMatrix {
  constructor(
    readonly shape: Shape,
    /** One row per stencil. Its columns are offsets from a base column, which in a square matrix is the row. */
    readonly stencils: BlockMatrix,
    readonly along: RowList,
    readonly across: RowList = ONE_LINE,
  ) {}

  get holds(): BlockMatrix {
    return this.stencils;
  }

  stencilOf(row: number): number {
    const along = this.along.stencil;
    return along[row % along.length] + this.across.stencil[(row / along.length) | 0];
  }

  baseOf(row: number): number {
    const along = this.along.base;
    return along[row % along.length] + this.across.base[(row / along.length) | 0];
  }

  /** Σ value[stencil] over the rows of each line. */
  lineSums(value: ArrayLike<number>): Float64Array {
    const along = this.along.stencil;
    const known = new Map<number, number>();
    const sums = new Float64Array(this.across.stencil.length);
    this.across.stencil.forEach((shift, line) => {
      let sum = known.get(shift);
      if (sum === undefined) {
        sum = 0;
        for (let row = 0; row < along.length; row++) sum += value[shift + along[row]];
        known.set(shift, sum);
      }
      sums[line] = sum;
    });
    return sums;
  }
}

/** Finds the distinct rows of `matrix`, and shares its dense blocks. */
export function toStencils(matrix: BlockMatrix): StencilMatrix {
  const { store, shape } = matrix;
  const { heap } = store;
  const { rows } = shape;
  return Workspace.during(heap, (work) => {
    const table = work.sumTable();
    const [stencil, base] = [work.allocate(4 * rows), work.allocate(4 * rows)];
    const isSquare = Number(rows === shape.columns);
    work.run(rows, (begin, end) =>
      heap.kernels.findStencils(begin, end, matrix.pattern, isSquare, table, stencil, base),
    );
    const count = readInteger(heap, table + SumTable.count);
    const terms = readAddress(heap, readAddress(heap, table + SumTable.products) + List.used) / Product.BYTES;
    const distinct = allocatePattern(heap, count, terms);
    work.run(count, (begin, end) => heap.kernels.listStencils(begin, end, table, distinct));
    const perRow = (address: number): Int32Array => heap.i32.slice(address / 4, address / 4 + rows);
    const stencils = new BlockMatrix(store, { ...shape, rows: count }, distinct, matrix.retainArenas());
    return new StencilMatrix(shape, stencils, { stencil: perRow(stencil), base: perRow(base) });
  });
}

export function forEachInRow(
  matrix: StencilMatrix,
  row: number,
  visit: (column: number, block: Block, scale: number) => void,
): void {
  const { rowStart, terms } = matrix.stencils;
  const stencil = matrix.stencilOf(row);
  const base = matrix.baseOf(row);
  for (let at = rowStart[stencil]; at < rowStart[stencil + 1]; at++)
    visit(base + terms.column[at], terms.block[at], terms.scale[at]);
}

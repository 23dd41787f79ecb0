// Numbers that only label the rows or columns of a table, and are no part of its data.
import type { DenseMatrix } from './storage.js';
import type { Table } from './table.js';

/** Whether values are 0, 1, 2, … or 1, 2, 3, … */
function areCounting(values: Float64Array): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((value, index) => value === values[0] + index);
}

/** pandas heads columns that have no names with 0, 1, 2, … */
export function numbersItsColumns({ values, firstWidth, startsWhole, named }: Table): boolean {
  return !named && startsWhole && values[0] === 0 && areCounting(values.subarray(0, firstWidth));
}

/** With fewer rows, a column that counts is likely to do so by chance. */
const LEAST_TELLING_ROWS = 3;

/** Whether the first of several columns looks like row numbers that no header names. */
export function startsWithRowNumbers(columns: readonly Float64Array[]): boolean {
  return columns.length > 1 && columns[0].length >= LEAST_TELLING_ROWS && areCounting(columns[0]);
}

/**
 * A table of even rows, less the columns whose names and values both mark them as labels.
 * @param leastWidth The columns that must remain.
 */
export function withoutLabels(table: Table, leastWidth: number): DenseMatrix {
  const { rows, firstWidth: width, possibleLabels } = table;
  const all = table.values.subarray(0, table.count);
  const labels = new Set<number>();
  for (const { column, evidence } of possibleLabels) {
    if (labels.has(column) || width - labels.size <= leastWidth) continue;
    const values = new Float64Array(rows).map((_, row) => all[row * width + column]);
    if (evidence === 'whole' ? values.every(Number.isInteger) : rows > 1 && areCounting(values))
      labels.add(column);
  }
  if (labels.size === 0) return { rows, columns: width, values: all, columnMajor: false };
  const values = new Float64Array(rows * (width - labels.size));
  for (let from = 0, to = 0; from < all.length; from++)
    if (!labels.has(from % width)) values[to++] = all[from];
  return { rows, columns: width - labels.size, values, columnMajor: false };
}

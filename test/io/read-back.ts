import { columnsOf, toDense, transposed } from '../../src/io/arrays/storage.js';
import { readMatrix } from '../../src/io/index.js';

/** Plain lists, in which −0 equals 0. */
export const lists = (columns: Float64Array[]) =>
  columns.map((column) => [...column].map((value) => value + 0));

export const rowsIn = async (path: string) => lists(columnsOf(transposed(toDense(await readMatrix(path)))));

// Makes .npy and .npz files without Python.
import { Zip, ZipDeflate, ZipPassThrough, zipSync } from 'fflate';
import { npyBytes } from '../../src/output/npy.js';

export type Arrays = Record<string, Uint8Array>;

/** With several dimensions, the values run down the columns. */
export const doubles = (values: number[], shape = [values.length]) =>
  npyBytes('<f8', shape, [Float64Array.from(values)]);

export const integers = (values: number[], shape = [values.length]) =>
  npyBytes('<i4', shape, [Int32Array.from(values)]);

export const npz = (arrays: Arrays, level: 0 | 6 = 6) =>
  zipSync(Object.fromEntries(Object.entries(arrays).map(([name, bytes]) => [`${name}.npy`, bytes])), {
    level,
    mtime: '2020-01-01',
  });

/** As written to a pipe: each member's size follows its data. */
export function streamedNpz(arrays: Arrays, deflate: boolean) {
  const parts: Uint8Array[] = [];
  const zip = new Zip((_error, part) => parts.push(part));
  for (const [name, bytes] of Object.entries(arrays)) {
    const member = new (deflate ? ZipDeflate : ZipPassThrough)(`${name}.npy`);
    member.mtime = '2020-01-01';
    zip.add(member);
    member.push(bytes, true);
  }
  zip.end();
  return Buffer.concat(parts);
}

export const sparse = (format: string, shape: number[], arrays: Arrays): Arrays => ({
  ...arrays,
  format: npyBytes('|S3', [], [Buffer.from(format)]),
  shape: integers(shape),
});

export const SPARSE_ROWS = [
  [1, 2, 0, 0],
  [0, 3, 0, 4],
];
const data = doubles([1, 2, 3, 4]);

/** `SPARSE_ROWS` in each of SciPy's layouts. */
export const SPARSE_LAYOUTS: Record<string, Arrays> = {
  csr: sparse('csr', [2, 4], { indices: integers([0, 1, 1, 3]), indptr: integers([0, 2, 4]), data }),
  csc: sparse('csc', [2, 4], { indices: integers([0, 0, 1, 1]), indptr: integers([0, 1, 3, 3, 4]), data }),
  bsr: sparse('bsr', [2, 4], {
    indices: integers([0, 1]),
    indptr: integers([0, 2]),
    data: doubles([1, 0, 0, 0, 2, 0, 3, 4], [2, 2, 2]),
  }),
  coo: sparse('coo', [2, 4], { row: integers([0, 0, 1, 1]), col: integers([0, 1, 1, 3]), data }),
  coords: sparse('coo', [2, 4], { coords: integers([0, 0, 0, 1, 1, 1, 1, 3], [2, 4]), data }),
  // The nines are padding.
  dia: sparse('dia', [2, 4], {
    offsets: integers([0, 1, 2]),
    data: doubles([1, 9, 9, 3, 2, 9, 9, 0, 0, 9, 9, 4], [3, 4]),
  }),
};

import { describe, expect, it } from 'vitest';
import { readColumns, readMatrix, readVector } from '../../src/io/index.js';
import { doubles, integers, npz, sparse, SPARSE_LAYOUTS, SPARSE_ROWS, streamedNpz } from './binary-files.js';
import { lists, rowsIn } from './read-back.js';
import { scratchFolder } from './scratch.js';
import { AMBIGUOUS_VECTORS, MATRICES, MATRIX, PLAIN_VECTORS, VECTOR } from './text-files.js';

const at = scratchFolder();
const columnsIn = async (text: string, length?: number, name = 'table') =>
  lists(await readColumns(at(name, text), length));
const ARRAY = '%%MatrixMarket matrix array real general\n';

describe('vectors', () => {
  it.each(Object.entries(PLAIN_VECTORS))('reads %s', async (_, text) => {
    expect(await columnsIn(text)).toEqual([VECTOR]);
    expect(await columnsIn(`\ufeff${text.replaceAll('\n', '\r\n')}`, 4, 'b.mtx')).toEqual([VECTOR]);
  });

  it.each(Object.entries(AMBIGUOUS_VECTORS))('reads %s, given the length', async (_, text) => {
    expect(await columnsIn(text, 4)).toEqual([VECTOR]);
    await expect(columnsIn(text, 7)).rejects.toThrow(/expected|mixes/);
  });

  it.each([
    '# id x y\n101 1.5 2\n105 -3 4\n102 5 6',
    'x,y,node_id\n1.5,2,7\n-3,4,8\n5,6,9',
    '\t0\t1\n0\t1.5\t2\n1\t-3\t4\n2\t5\t6',
    '"V1" "V2"\n"1" 1.5 2\n"2" -3 4\n"3" 5 6',
    '0,1\n1.5,2\n-3,4\n5,6',
    '3 2\n1.5 2\n-3 4\n5 6',
    '3\n1.5 2\n-3 4\n5 6',
    '"x, in m","y, in m"\n1.5,2\n-3,4\n5,6',
    'X = [1.5 2; -3 4; 5 6]',
    `${ARRAY}3 2\n1.5 -3 5\n2 4 6`,
  ])('reads the two columns of %j', async (text) => {
    expect(await columnsIn(text, 3)).toEqual([
      [1.5, -3, 5],
      [2, 4, 6],
    ]);
  });

  it.each([
    ['a first value of 0', '0\n1.5\n2', [[0, 1.5, 2]]],
    ['a first value that equals the length', '3\n1.5\n2', [[3, 1.5, 2]]],
    [
      'a title of one word',
      '   Nodes\n1 2\n3 4\n5 6',
      [
        [1, 3, 5],
        [2, 4, 6],
      ],
    ],
    [
      'indented rows',
      '\t0\t1\n\t2\t3\n\t4\t5',
      [
        [0, 2, 4],
        [1, 3, 5],
      ],
    ],
    [
      'a counting column that no header names',
      '1 4\n2 5\n3 6',
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      'a column named like labels that holds none',
      'n,m\n2,4\n1,5\n7,6',
      [
        [2, 1, 7],
        [4, 5, 6],
      ],
    ],
    [
      'an empty first column',
      ',x,y\n,0,1\n,2,3\n,4,5',
      [
        [0, 2, 4],
        [1, 3, 5],
      ],
    ],
  ])('takes nothing from %s', async (_, text, columns) => {
    expect(await columnsIn(text, 3)).toEqual(columns);
  });

  it('takes nothing from a single row below a title', async () => {
    expect(await columnsIn('Right side\n1 2.5 4', 3)).toEqual([[1, 2.5, 4]]);
  });

  it('drops unnamed row numbers where one vector is asked for', async () => {
    expect([...(await readVector(at('table', '0,1.5\n1,-3\n2,5')))]).toEqual([1.5, -3, 5]);
    await expect(readVector(at('table', '0,1.5\n2,-3\n1,5'))).rejects.toThrow(/expected one vector/);
    await expect(readVector(at('table', '0,1.5\n1,-3\n2,5'), 6)).rejects.toThrow(/expected 6 rows/);
  });

  it.each([
    ['0\n1.5\n""\n2.5\n3.5', /how pandas writes NaN/],
    ['4 1\n1.5\n2.5', /:2: expected 2 values/],
    ['x y\n1.5 2\n3 4\n5', /:4: expected 2 values/],
    ['4 1 3\n1 1 1.5\n2 1 2.5\n3 1 3.5', /:1: expected a banner/],
    ['"1,234"\n"5,678"\n1\n2', /:1: .*thousands/],
    ['Right side\n1,5\n2,5\n3,5\n4,5', /:2: .*decimal comma/],
    ['b = [\n1\n2\n3\n4', /closing \] is missing/],
    ['[[1, 2], [3, 4]]', /lists within lists/],
    ['Vec Object: 1 MPI process\n1.\n2.\nVec Object: 1 MPI process\n3.\n4.', /:4: a second object/],
    [`${ARRAY}4 2\n1 2\n3 4\n5 6\n7 8`, /column by column/],
    [`${ARRAY}4 1\n1 2 3\n4 5`, /:4: .*more entries/],
  ])('refuses %j', async (text, message) => {
    await expect(columnsIn(text, 4, 'b.mtx')).rejects.toThrow(message);
  });
});

describe('matrices as text', () => {
  it.each(Object.entries(MATRICES))('reads %s', async (_, text) => {
    expect(await rowsIn(at('a.mtx', text))).toEqual(MATRIX);
  });

  it('takes the order of triplets from their header', async () => {
    expect(await rowsIn(at('a', 'value,col,row\n4.5,2,1\n6,3,1'))).toEqual([[0, 4.5, 6]]);
  });

  it('tells three triplets from three rows', async () => {
    expect(await rowsIn(at('a', '1 1 4\n2 2 5\n1 2 6'))).toEqual([
      [4, 6],
      [0, 5],
    ]);
    expect((await rowsIn(at('a', '2 -1 0\n-1 2 -1\n0 -1 2')))[1]).toEqual([-1, 2, -1]);
  });

  it.each([
    ['2 1 0\n1 2 1\n0 1 2', /3 x 3 matrix or three triplets/],
    ['2 2 4\n1 1 2.5\n1 2 -1\n2 1 -1', /:1: .*4 entries, of which there are 3/],
    ['1 1 2\n1.5 2 3', /:2: .*1.5 is no row index/],
    ['0 1 2\n1 0 2\n0 0 5\n1 1 5', /:1: .*an entry, or number the columns/],
    ['1 1 2\n2 2', /:2: expected 3 values/],
    ['1 1 2 0.5\n2 2 3 0.5', /found 2 x 4 numbers/],
    ['2 2\n1 1 1\n3 3 1', /need 3 x 3, but the file declares 2 x 2/],
    ['1 1 2\n1e9 1e9 0', /too large/],
    ['Mat Object:\nrow 0: (0, 1. + 2. i)', /:2: expected \(column, real value\)/],
    ['# type: sparse matrix\n# nnz: 2\n1 1 1', /1 of 2 entries/],
  ])('refuses %j', async (text, message) => {
    await expect(readMatrix(at('a', text))).rejects.toThrow(message);
  });
});

describe('.npz', () => {
  it.each(Object.entries(SPARSE_LAYOUTS))('reads %s, however it is zipped', async (_, arrays) => {
    for (const file of [npz(arrays), npz(arrays, 0), streamedNpz(arrays, true), streamedNpz(arrays, false)])
      expect(await rowsIn(at('a.npz', file))).toEqual(SPARSE_ROWS);
  });

  it('reads a one-dimensional sparse array as a vector', async () => {
    const arrays = sparse('coo', [4], { coords: integers([3, 1], [1, 2]), data: doubles([5, 6]) });
    expect([...(await readVector(at('b.npz', npz(arrays)), 4))]).toEqual([0, 6, 0, 5]);
  });

  it('finds the end of a long member whose data look like its end', async () => {
    const values = Array.from({ length: 50_000 }, (_, i) =>
      i % 2 ? i : Buffer.from('PK\x07\x08').readInt32LE(),
    );
    expect([...(await readVector(at('b.npz', streamedNpz({ b: integers(values) }, false))))]).toEqual(values);
  });

  it('notices a changed bit', async () => {
    const file = Buffer.from(npz({ b: doubles([1.5, 2.5]) }, 0));
    file[file.indexOf(Buffer.from(Float64Array.of(2.5).buffer))] ^= 1;
    await expect(readVector(at('b.npz', file))).rejects.toThrow(/checksum/);
  });
});

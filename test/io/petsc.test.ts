import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  FileError,
  readColumns,
  readMatrix,
  readVector,
  writeColumns,
  writeMatrix,
} from '../../src/io/index.js';
import { fromEntries } from '../support/foreign.js';
import { petscBytes, petscPath } from './petsc-files.js';
import { hasModule, python } from './python.js';
import { lists, rowsIn } from './read-back.js';
import { scratchFolder } from './scratch.js';

const at = scratchFolder();
const [VEC, MAT] = [1211214, 1211216];
// prettier-ignore
const A = [[4, -1, 0, 0], [-1, 4, -0.1, 0], [0, -0.1, 4, -1], [0, 0, -1, 4]];
// prettier-ignore
const B = [[1, 2, 3, 4], [0.1, 0.2, 0.3, 0.4]];

const ints = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer).swap32();
const doubles = (...values: number[]) => Buffer.from(Float64Array.from(values).buffer).swap64();
const file = (...parts: Buffer[]) => at('made', Buffer.concat(parts));
const list = (length: number, value: (index: number) => number) => Array.from({ length }, (_, i) => value(i));

describe.each([
  ['int32', 'petsc'],
  ['int64', 'petsc64'],
])("PETSc's own files with %s", (build, extension) => {
  const [system, vectors] = [`system-${build}`, `vectors-${build}`];

  it('give A and the first vector of a system, gzipped or not', async () => {
    for (const path of [petscPath(system), at('unnamed', gzipSync(petscBytes(system)))]) {
      expect(await rowsIn(path)).toEqual(A);
      expect(lists(await readColumns(path, 4))).toEqual([B[0]]);
    }
  });

  it.each(['vectors', 'dense', 'block-system'])('give several columns from %s', async (name) => {
    expect(lists(await readColumns(petscPath(`${name}-${build}`)))).toEqual(B);
  });

  it('give a dense matrix, and an index set', async () => {
    expect((await rowsIn(petscPath(`dense-${build}`)))[2]).toEqual([3, 0.3]);
    expect([...(await readVector(petscPath(`index-set-${build}`)))]).toEqual([0, 0, 1, 1]);
  });

  it('are written again byte for byte', async () => {
    const paths = ['A', 'B'].map((name) => at(`${name}.${extension}`));
    await writeMatrix(paths[0], await readMatrix(petscPath(system)));
    await writeColumns(paths[1], B);
    expect(Buffer.concat(paths.map((path) => readFileSync(path)))).toEqual(petscBytes(system));
  });

  it('are refused wherever they are cut within an object', async () => {
    const bytes = petscBytes(system);
    const oneVector = petscBytes(vectors).length / 2;
    for (let length = 8; length < bytes.length; length++)
      if (![1, 2].includes((bytes.length - length) / oneVector))
        await expect(readMatrix(file(bytes.subarray(0, length))), `${length}`).rejects.toThrow(FileError);
  });
});

it.each(['system', 'vectors'])('refuses the %s of a complex build', async (name) => {
  await expect(readColumns(petscPath(`${name}-complex`))).rejects.toThrow(/the values are complex/);
});

it.each([
  [[ints(VEC, 3), floats(1, 2, 3)], /single precision/],
  // As doubles, the first vector would end just where the file does.
  [[ints(VEC, 4), floats(1, 2, 3, 4), ints(VEC, 2), floats(1, 2)], /single precision/],
  [[ints(VEC, 200), floats(...list(400, (i) => Math.sin(i + 1)))], /complex numbers in single/],
  [[ints(VEC, 200), floats(...list(400, (i) => (i % 2 ? 0 : Math.sin(i))))], /complex numbers in single/],
  [[ints(VEC, 2), doubles(1, NaN)], /value 1, counted from 0, is NaN/],
  [[ints(VEC, 2), doubles(1, 2), ints(7)], /damaged/],
  [[ints(VEC, 1), doubles(1), ints(VEC, 2), doubles(1, 2)], /not all vectors of one length/],
  [[ints(VEC, 2 ** 28)], /truncated/],
  [[ints(VEC, -4)], /whole numbers/],
  [[ints(0, VEC, 1, 0)], /too large/],
  [[ints(MAT, 2 ** 20, 2 ** 20, -1)], /too large/],
  [[ints(MAT, 2, 2, 2, 1, 2)], /rows hold 3 entries, but the header says 2/],
  [[ints(MAT, 2, 2, 1, 2, -1)], /a row length is 2/],
  [[ints(MAT, 1, 2, 1, 1, 2), doubles(1)], /a column is 2, outside 0 to 1/],
  [[ints(0, MAT, 0, 1, 0, 1, 0, 1, 0, 1, 1, 0), doubles(1)], /a column is 4294967296/],
  [[ints(1211219, 8)], /class 1211219/],
])('refuses bad file %#', async (parts, message) => {
  await expect(readColumns(file(...parts))).rejects.toThrow(message);
});

it('refuses a vector of the wrong length from its header, and a vector as a matrix', async () => {
  await expect(readVector(file(ints(VEC, 9)), 4)).rejects.toThrow(/expected 4 rows/);
  await expect(readMatrix(petscPath('vectors-int32'))).rejects.toThrow(/holds a PETSc vector/);
});

it.each([
  ['whole numbers', (i: number) => 2 ** 20 + i],
  ['rounded floats', (i: number) => Math.fround(Math.sin(i))],
  ['a constant with noise', (i: number) => 0.3 + 1e-11 * Math.sin(i)],
  ['the nodes of a grid', (i: number) => i / 4096],
])('does not take %s for complex numbers', async (_, value) => {
  const values = list(20_001, value);
  await writeColumns(at('long.bin'), [values]);
  expect([...(await readVector(at('long.bin')))]).toEqual(values);
});

it('reads back what it writes', async () => {
  const value = fc.double({ noNaN: true, noDefaultInfinity: true });
  const entries = fc.uniqueArray(fc.tuple(fc.nat(4), fc.nat(6), value), { selector: ([i, j]) => 7 * i + j });
  const columns = fc.array(fc.array(value, { minLength: 5, maxLength: 5 }), { minLength: 1 });
  const name = fc.constantFrom('x.petsc', 'x.bin', 'x.petsc64', 'x.BIN64.gz');
  await fc.assert(
    fc.asyncProperty(entries, columns, name, async (entries, columns, name) => {
      await writeMatrix(at(name), fromEntries(5, entries, 7));
      const sorted = fromEntries(
        5,
        entries.toSorted((a, b) => a[1] - b[1]),
        7,
      );
      const read = await readMatrix(at(name));
      for (const key of ['rowPointers', 'columnIndices', 'values'])
        expect([...read[key]]).toEqual(sorted[key]);
      await writeColumns(at(name), columns);
      expect((await readColumns(at(name))).map((column) => [...column])).toEqual(columns);
    }),
  );
});

it.skipIf(!hasModule('petsc4py'))(
  'writes unsorted rows and duplicates so that PETSc finds each entry',
  async () => {
    // prettier-ignore
    await writeMatrix(at('A.bin'), fromEntries(2, [[0, 1, 5], [0, 0, 2], [0, 1, 1], [1, 1, 3]]));
    const script = `import sys; from petsc4py import PETSc
print(PETSc.Mat().load(PETSc.Viewer().createBinary(sys.argv[1])).getValues([0, 1], [0, 1]).tolist())`;
    expect(JSON.parse(python('-c', script, at('A.bin'))).flat()).toEqual([2, 6, 0, 3]);
  },
);

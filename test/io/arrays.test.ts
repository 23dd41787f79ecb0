import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { npyBytes } from '../../src/output/npy.js';
import { toSparse, columnsOf } from '../../src/io/arrays/storage.js';
import { readColumns, readMatrix, readVector, writeColumns, writeMatrix } from '../../src/io/index.js';
import { writeWhole } from '../../src/io/write-whole.js';
import { hasModule, python } from './python.js';
import { lists, rowsIn } from './read-back.js';
import { scratchFolder } from './scratch.js';

const at = scratchFolder();
const GENERAL = '%%MatrixMarket matrix coordinate real general\n';

const CORPUS = '../shared/data/matrix-market';
it.skipIf(!existsSync(CORPUS))('reads Matrix Market files as people write them', async () => {
  const { files } = JSON.parse(readFileSync(`${CORPUS}/expected.json`, 'utf8'));
  for (const name of readdirSync(CORPUS).filter((name) => name.endsWith('.mtx'))) {
    if (name.includes('complex'))
      await expect(readMatrix(`${CORPUS}/${name}`)).rejects.toThrow(/:1: the values are complex/);
    else expect(await rowsIn(`${CORPUS}/${name}`), name).toEqual(lists(files[name].dense));
  }
});

describe('encodings', () => {
  // Long enough for lines, and line ends, to straddle chunks.
  const values = Array.from({ length: 40_000 }, (_, i) => i / 7);
  const text = `%%MatrixMarket matrix array real general\n% é\n${values.length} 1\n${values.join('\n')}`;
  it.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
    ['gzip', gzipSync(text)],
  ])('reads %s, whatever the name', async (_, content) => {
    expect([...(await readVector(at('unnamed', content)))]).toEqual(values);
  });
});

it.each([
  [`${GENERAL}2 2 2\n1 1 1\n`, /bad:3: .*1 of 2 entries/],
  [`${GENERAL}2 2 1\n1 1 1\n2 2 1`, /bad:4: .*more entries/],
  [`${GENERAL}2 2 1\n1 1`, /bad:3: expected 3 numbers/],
  [`${GENERAL}2 2 1\n0 1 1`, /bad:3: .*counts from 1/],
  [`${GENERAL}2 2 1\n1 1 0x10`, /bad:3: .*"0x10"/],
  [`${GENERAL}2 2 1\n1 1 1e999`, /bad:3: .*finite/],
  [`${GENERAL}9 9 99999999999\n`, /bad:2: .*too large/],
  [`${GENERAL}200000000 200000000 1\n1 1 1`, /bad:2: .*too large/],
  [`${GENERAL.replace('general', 'symmetric')}2 2 2\n2 1 1\n1 2 1`, /bad:4: .*both/],
  ['1\n2\n3\n', /bad:3: .*banner/],
  ['', /bad: the file is empty/],
  [gzipSync(`${GENERAL}1 1 1\n1 1 1`).subarray(0, 30), /truncated/],
  [npyBytes('<f8', [1e12], []), /too large/],
  [npyBytes('<f8', [3], [new Uint8Array(16)]), /truncated/],
  [npyBytes('<c16', [1], [new Uint8Array(16)]), /complex/],
  ['PK\x03\x04 and no more', /zip archive/],
])('refuses bad matrix %#', async (content, message) => {
  await expect(readMatrix(at('bad', content))).rejects.toThrow(message);
});

describe('tables', () => {
  it.each([
    '1.5 2\n-3 4',
    'x,y\n1.5,2\n-3,4\n',
    'Nodes\n\nx;y\n1,5;2\n-3;4\n;\n',
    '# x y\n1,5\t2\n-3\t4',
    '"x","y"\n"1.5","2"\n"-3","4"',
    ',0,1\n0,1.5,2\n1,-3,4',
    '1.5D0, 2,\n\u22123, 4,',
  ])('reads %j', async (text) => {
    expect(lists(await readColumns(at('table', text)))).toEqual([
      [1.5, -3],
      [2, 4],
    ]);
  });

  it.each([
    ['1,5\n2,25', /:1: .*decimal comma/],
    ['1,5;2\n1.234;4', /:2: .*ambiguous/],
    ['1 2\n3', /:2: expected 2 values/],
    ['x,y\nabout 0.5,1\n2.5,3', /:2: .*mixes words and numbers/],
    ['x,y\n0.5,\n1.5,', /:2: expected 2 values/],
    ['\uff11\n2', /:1: .*finite/],
    ['nan\n1', /:1: .*finite/],
    ['1\n#N/A\n2', /:2: .*finite/],
    ['1.0,,2', /:1: .*empty field/],
  ])('refuses %j', async (text, message) => {
    await expect(readColumns(at('table', text))).rejects.toThrow(message);
  });

  it('transposes to the length asked for', async () => {
    expect(lists(await readColumns(at('table', '1 2 3'), 3))).toEqual([[1, 2, 3]]);
    await expect(readColumns(at('table'), 4)).rejects.toThrow(/expected 4 rows/);
  });
});

describe('round trips', () => {
  const value = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.nat(), fc.constant(0));
  const dense = fc
    .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 4 }))
    .chain(([rows, columns]) =>
      fc
        .array(value, { minLength: rows * columns, maxLength: rows * columns })
        .map((values) => ({ rows, columns, values: Float64Array.from(values), columnMajor: true })),
    );
  const settings = { seed: 5, numRuns: 40 };

  it.each(['mtx', 'mtx.gz', 'npy', 'npz', 'csv', 'tsv', 'txt'])(
    'keep every bit of columns in .%s',
    (extension) =>
      fc.assert(
        fc.asyncProperty(dense.map(columnsOf), async (columns) => {
          await writeColumns(at(`x.${extension}`), columns);
          expect(await readColumns(at(`x.${extension}`))).toEqual(columns);
        }),
        settings,
      ),
  );

  it.each(['mtx', 'mtx.gz', 'npz'])('keep every bit of a matrix in .%s', (extension) =>
    fc.assert(
      fc.asyncProperty(dense.map(toSparse), async (matrix) => {
        await writeMatrix(at(`a.${extension}`), matrix);
        expect(await readMatrix(at(`a.${extension}`))).toEqual(matrix);
      }),
      settings,
    ),
  );
});

it('leaves the old file, and nothing else, when writing fails', async () => {
  function* failing() {
    yield 'new';
    throw new Error('interrupted');
  }
  await expect(writeWhole(at('kept', 'old'), failing())).rejects.toThrow('interrupted');
  expect(readFileSync(at('kept'), 'utf8')).toBe('old');
  expect(readdirSync(at('.')).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

describe.skipIf(!hasModule('scipy'))('SciPy', () => {
  const ROWS = [
    [1, 0, 2, 0, 0, 7],
    [0, 3, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0],
    [4, 5, 0, 6, 8, 0],
  ];
  const script = (body: string) =>
    python(
      '-c',
      `import os, sys, zipfile, numpy as np, scipy.io as io, scipy.sparse as sp
os.makedirs(sys.argv[1], exist_ok=True); os.chdir(sys.argv[1])
D = np.array(${JSON.stringify(ROWS)}, float); A = sp.csr_matrix(D)
${body}`,
      at('scipy'),
    );

  it('writes what we read', async () => {
    script(`for form in ('csr', 'csc', 'coo', 'bsr', 'dia'):
    for packed in (True, False): sp.save_npz(f'{form}{packed}', A.tobsr((2, 3)) if form == 'bsr' else A.asformat(form), packed)
for i, kind in enumerate('<f8 >f8 <f4 >f2 <i8 >i4 <i2 i1 >u8 <u4 >u2 u1'.split()):
    for order in 'CF': np.save(f'{i}{order}', np.array(D, kind, order=order))
for version in (2, 3):
    with open(f'version{version}', 'wb') as f: np.lib.format.write_array(f, D, (version, 0))
np.savez('dense', D); io.mmwrite('sparse', A); io.mmwrite('array', D)
zipfile.ZIP64_LIMIT = 8
sp.save_npz('zip64', A)`);
    const names = readdirSync(at('scipy'));
    expect(names).toHaveLength(40);
    for (const name of names) expect(await rowsIn(at(`scipy/${name}`)), name).toEqual(ROWS);
  });

  it('reads what we write', async () => {
    const dense = { rows: 4, columns: 6, values: Float64Array.from(ROWS.flat()), columnMajor: false };
    for (const name of ['a.mtx', 'a.mtx.gz', 'a.npz']) await writeMatrix(at(name), toSparse(dense));
    for (const name of ['d.mtx', 'd.npy', 'd.npz', 'd.csv', 'd.tsv', 'd.txt'])
      await writeColumns(at(name), columnsOf(dense));
    script(`os.chdir('..')
for B in (io.mmread('a.mtx').toarray(), io.mmread('a.mtx.gz').toarray(), sp.load_npz('a.npz').toarray(), io.mmread('d.mtx'),
          np.load('d.npy'), np.load('d.npz')['arr_0'], np.loadtxt('d.csv', delimiter=','), np.loadtxt('d.tsv'), np.loadtxt('d.txt')):
    assert np.array_equal(B, D)`);
  });
});

// Huge inputs are read, or refused before they have cost much.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text as textOf } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  FileError,
  parseProblemFile,
  readColumns,
  readMatrix,
  readProblemFile,
  readVector,
} from '../../src/io/index.js';
import { npyBytes } from '../../src/output/npy.js';
import { thrownBy } from '../support/thrown.js';
import { doubles, npz, SPARSE_LAYOUTS, streamedNpz } from './binary-files.js';
import { scratchFolder } from './scratch.js';

const at = scratchFolder();
const claiming = (...shape: number[]) => npyBytes('<f8', shape, [new Uint8Array(2 ** 18)]);
const TOO_LONG = claiming(2 ** 28 + 1);

/** A gzip file that unpacks to `start` and then 8 GiB of `filling`. */
function bomb(start: string | Uint8Array, filling: string) {
  const piece = gzipSync(Buffer.alloc(filling.length * Math.ceil(2 ** 23 / filling.length), filling));
  return Buffer.concat([gzipSync(start), ...Array(1024).fill(piece)]);
}

describe('a refusal from the header', () => {
  it.each([
    ['.npy', TOO_LONG],
    ['gzip', gzipSync(TOO_LONG)],
    ['.npz', npz({ b: TOO_LONG }, 0).subarray(0, 2 ** 17)],
    ['.npz of unknown size', streamedNpz({ b: TOO_LONG }, false).subarray(0, 2 ** 17)],
  ])('does not wait for the end of %s on standard input', async (_, start) => {
    const read = "require('ldg-multigrid/io').readVector('-').catch((error) => console.log(error.message))";
    const child = spawn(process.execPath, ['--eval', read]);
    // The pipe is never ended, and breaks when the reader lets go.
    child.stdin.on('error', () => undefined).write(start);
    const [printed] = await Promise.all([textOf(child.stdout), once(child, 'exit')]);
    expect(printed).toMatch(/^<stdin>: 268435457 x 1 .*too large/);
  });

  it.each([
    [claiming(2 ** 27), /holds 134217728 x 1 values; expected 4 rows/],
    [npz({ b: claiming(2 ** 27) }), /expected 4 rows/],
    ['%%MatrixMarket matrix array real general\n100000000 1\n', /:2: .*expected 4 rows/],
    ['%%MatrixMarket matrix coordinate real general\n4 4000000 0\n', /too many for 0 entries/],
    [Buffer.from('\x93NUMPY\x02\0\xff\xff\xff\xff', 'latin1'), /header is damaged/],
  ])('meets vectors %#', async (content, message) => {
    await expect(readColumns(at('b', content), 4)).rejects.toThrow(message);
  });

  it.each([
    [{ indices: claiming(2 ** 28) }, /indices has 268435456 entries; expected 4/],
    [{ shape: claiming(2 ** 28) }, /expected two dimensions/],
    [{ data: claiming(2 ** 30) }, /too large/],
  ])('meets sparse matrix %#', async (arrays, message) => {
    await expect(readMatrix(at('a', npz({ ...SPARSE_LAYOUTS.csr, ...arrays })))).rejects.toThrow(message);
  });
});

it.each([
  ['zeros', '', '\0', /neither text nor/],
  ['bytes after an array', doubles([1, 2, 3, 4]), '\0', /but there are more/],
  ['comments', '', `# ${'-'.repeat(1000)}\n`, /next to no numbers/],
  ['rows', '', '1\n', /expected 4 rows/],
])('refuses endless %s in a gzip file', async (_, start, filling, message) => {
  await expect(readColumns(at('bomb', bomb(start, filling)), 4)).rejects.toThrow(message);
});

describe('one long line', () => {
  it('holds two million values between tabs', async () => {
    const values = await readVector(at('line', `${'1.5\t'.repeat(1_999_999)}7`));
    expect([values.length, values[0], values.at(-1)]).toEqual([2e6, 1.5, 7]);
  });

  it.each([' ', ',', '; ', '|', '" "'])('holds values between %j', async (separator) => {
    const quote = separator.includes('"') ? '"' : '';
    const values = await readVector(at('line', `${quote}${`1.5${separator}`.repeat(99_999)}7${quote}`), 1e5);
    expect([values[0], values.at(-1)]).toEqual([1.5, 7]);
  });

  it.each([' ', '"', '" ', '#A', '1', '-', 'a', 'a=', '[', '('])(
    'of %j gets a short refusal',
    async (unit) => {
      await expect(readVector(at('line', `1 "${unit.repeat(1e6)}x`))).rejects.toThrow(/^.{1,250}$/);
    },
  );
});

describe('problem files', () => {
  const many = (count: number, entry: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => entry(index)).join(',\n');
  const complaint = (problem: string) =>
    thrownBy(
      () => parseProblemFile(`{ "mesh": { "cells": [2, 2] }, "problem": { "degree": 1,\n${problem} } }`, 'f'),
      FileError,
    ).message;

  it.each([
    ['bad entries', `"source": [${many(20_000, () => 'true')}]`, /^f:21:1: problem.source\[19\]: expected/],
    ['bad expressions', `"source": [${many(20_000, () => '"q"')}]`, /^f:21:2: .*unknown name 'q'/],
    ['unknown keys', many(20_000, (index) => `"k${index}": 1`), /^f:21:1: problem.k19: unknown key/],
    ['duplicate keys', many(20_000, () => '"degree": 1'), /^f:21:1: duplicate key 'degree'/],
  ])('lists 20 of many %s, and counts the rest', (_, problem, twentieth) => {
    expect(complaint(problem).split('\n').slice(19)).toEqual([
      expect.stringMatching(twentieth),
      'f: and 19,980 more mistakes',
    ]);
  });

  const long = 'k'.repeat(9000);
  it.each([
    `"${long}": 1`,
    `"${long}": 1, "${long}": 1`,
    `"scheme": "${long}"`,
    `"source": "${long}"`,
    `"source": "${long}(x)"`,
    '"a\\nb": 1',
  ])('keeps message %# to one short line', (problem) => expect(complaint(problem)).toMatch(/^.{1,400}$/));

  it('states its limits', async () => {
    expect(complaint(`"source": [${'1,'.repeat(100_000)}]`)).toMatch(/the limit is 100,000/);
    await expect(readProblemFile(at('bomb', bomb('{', ' ')))).rejects.toThrow(/the limit is 4 MiB/);
  });
});

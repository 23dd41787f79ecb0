// Where output may go besides a plain file, and what happens when it cannot be written.
import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { fileWith, run, shell } from './command.js';

const at = scratchFolder();
const CSV = /^x,y,u\n(.*,.*,.*\n){4}$/;
const SOLVE = 'ldg solve problem.json --resolution 2';
const inFolder = (script: string) => shell(script, at('.'));

beforeAll(() => {
  at('problem.json', fileWith({ source: 1 }));
  at('A.mtx', '%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 4\n');
  at('b.txt', '2\n8\n');
});

it('writes CSV to -, and the summary to standard error', () => {
  const { status, stdout, stderr } = run(['solve', at('problem.json'), '--resolution', '2', '--out', '-']);
  expect(stdout).toMatch(CSV);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^Mesh/)]);
});

describe.skipIf(process.platform !== 'linux')('in a shell', () => {
  it('appends x to a log, and keeps the report out of it', () => {
    const log = at('job.log', 'earlier\n');
    const { stderr } = inFolder('ldg solve-matrix A.mtx b.txt --json --out /dev/stdout >> job.log');
    expect(readFileSync(log, 'utf8')).toMatch(/^earlier\n%%MatrixMarket.*\n2 1\n[\d.]+\n[\d.]+\n$/);
    expect(JSON.parse(stderr).unknowns).toBe(2);
  });

  it('writes at the place of a descriptor, by any of its names', () => {
    symlinkSync('/dev/fd/7', at('link.csv'));
    const names = ['/dev/stderr', '/dev/fd/7', '/proc/self/fd/7', '/proc/thread-self/fd/7', 'link.csv'];
    const outs = names.map((name) => `--out ${name}`).join(' ');
    const { stdout } = inFolder(`{ echo first >&7; ${SOLVE} ${outs}; echo last >&7; } 7> all.log 2>&7`);
    expect(readFileSync(at('all.log'), 'utf8')).toMatch(/^first\n(x,y,u\n(.*\n){4}){5}last\n$/);
    expect(stdout).toMatch(/^Mesh/);
  });

  it("appends through the shell's descriptor, and knows it for standard output", () => {
    const log = at('shell.log', 'earlier\n');
    inFolder(`exec >> shell.log; ${SOLVE} --out /proc/$$/fd/1; true`);
    expect(readFileSync(log, 'utf8').replace('earlier\n', '!')).toMatch(/^!x,y,u\n(.*\n){4}$/);
  });

  it('writes to a named pipe', () => {
    expect(inFolder(`mkfifo pipe; timeout 60 cat pipe & ${SOLVE} --out pipe >&2; wait`).stdout).toMatch(CSV);
  });

  it('waits for a slow reader, and does not mind one that leaves', () => {
    const { status, stdout } = inFolder(
      'set -o pipefail; ldg solve problem.json --out - --out - | { sleep 1; head -n 66051; } | tail -n 1',
    );
    expect([status, stdout]).toEqual([0, 'x,y,u\n']);
  });

  it.each([
    ['ldg solve problem.json --json > /dev/full', /^<stdout>: the disk is full\n$/],
    ['ldg --help > /dev/full', /^<stdout>: the disk is full\n$/],
    [`${SOLVE} --out - 2> /dev/full`, /^$/],
    ['ulimit -f 1; printf %1000s > log; ldg convergence problem.json >> log', /^<stdout>: .*too large/],
    [`${SOLVE} --out /dev/fd/3 3< b.txt`, /^\/dev\/fd\/3: descriptor 3 is not open for writing\n$/],
  ])('exits with 2 from %s', (script, message) => {
    expect(inFolder(script)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  // Each input would be refused too, but later.
  it.each([
    'ldg solve absent.json --out /proc/u.vtu',
    'ldg solve-matrix absent.mtx b.txt --out /proc/x.mtx',
    'ldg export negative.json --dir /proc/a/b',
  ])('finds that the folder takes no files before all else in %s', (script) => {
    at('negative.json', fileWith({ coefficient: -1 }));
    expect(inFolder(script)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no file can be made in /proc'),
    });
  });
});

it('exports nothing if one of the files is read-only', () => {
  chmodSync(at('penalty.mtx', 'kept'), 0o444);
  const { status, stderr } = run(['export', at('problem.json'), '--dir', at('.')]);
  expect(stderr).toContain('penalty.mtx: the file is read-only');
  expect([status, existsSync(at('matrix.mtx'))]).toEqual([2, false]);
});

import { existsSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { readColumns, readMatrix, readVector, writeColumns } from '../../src/io/index.js';
import { scratchFolder } from '../io/scratch.js';
import { fileWith, run } from './command.js';

const at = scratchFolder();
const [A, b] = [at('matrix.mtx'), at('rhs.mtx')];
let suggested: string[];

beforeAll(() => {
  const { stdout } = run(['export', '-', '--dir', at('.')], fileWith({ source: 1, coefficient: '1 + x' }));
  suggested = stdout.trim().split(' ').slice(1);
});

async function residualOf(x: Float64Array) {
  const { rowPointers, columnIndices, values } = await readMatrix(A);
  const rhs = await readVector(b);
  const residual = rhs.map((value, row) => {
    for (let k = rowPointers[row]; k < rowPointers[row + 1]; k++) value -= values[k] * x[columnIndices[k]];
    return value;
  });
  return Math.hypot(...residual) / Math.hypot(...rhs);
}

it.each([true, false])('takes back an export, with A: %s', async (withMatrix) => {
  const { status, stdout, stderr } = run([...suggested.filter((word) => withMatrix || word !== A), '--json']);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).iterations).toBeLessThanOrEqual(14);
  expect(await residualOf(await readVector(at('x.mtx')))).toBeLessThan(1e-9);
});

it('solves several right-hand sides', async () => {
  const rhs = await readVector(b);
  await writeColumns(at('many.npy'), [rhs.map(() => 0), rhs]);
  const { stdout } = run(['solve-matrix', A, at('many.npy'), '--out', at('many.csv'), '--json']);
  expect(JSON.parse(stdout)).toHaveLength(2);
  const [zero, x] = await readColumns(at('many.csv'));
  expect(zero.every((value) => value === 0)).toBe(true);
  expect(await residualOf(x)).toBeLessThan(1e-9);
});

it.each([
  [[A, b, '--max-iterations', '1'], 1, /error: /],
  [[b], 2, /expected the files A and b/],
  [[b, A], 2, /rhs.mtx: expected a square matrix/],
  [[A, b, '--mass', A], 2, /together/],
  [[A, b, '--block-size', '7'], 2, /^--block-size: /],
  [[A, at('short.txt', '1\n2\n')], 2, /short.txt: .*expected 2304 rows/],
  [[A, at('absent')], 2, /absent: no such file/],
])('writes nothing on failure %#', (args, expected, message) => {
  const { status, stderr } = run(['solve-matrix', ...args, '--out', at('never.mtx')]);
  expect(stderr).toMatch(message);
  expect(status).toBe(expected);
  expect(existsSync(at('never.mtx'))).toBe(false);
});

// What solve-matrix does with a column of row numbers that no header names.
import { expect, it } from 'vitest';
import { loadSystem } from '../../src/cli/system-files.js';
import { readColumns } from '../../src/io/index.js';
import { scratchFolder } from '../io/scratch.js';
import { run } from './command.js';

const at = scratchFolder();
const exported = (name: string) => `test/fixtures/version-1/mtx/${name}.mtx`;

async function numbered(name: string) {
  const columns = await readColumns(exported(name));
  const rows = Array.from(columns[0], (_, row) => [row, ...columns.map((column) => column[row].toFixed(15))]);
  return at(`${name}.csv`, rows.join('\n'));
}

it('drops it from coordinates', async () => {
  const coordinates = await numbered('coordinates');
  const { system } = await loadSystem({ matrix: exported('matrix'), b: exported('rhs'), coordinates });
  expect(system.coordinates?.map((axis) => Math.max(...Array.from(axis)))).toEqual([1, 1]);
});

it('keeps it as a right-hand side, with a warning', async () => {
  const b = await numbered('rhs');
  const { stdout, stderr } = run(['solve-matrix', exported('matrix'), b, '--out', at('x.csv'), '--json']);
  expect(stderr).toMatch(/^warning: .*rhs.csv: the first of 2 vectors counts up from 0/);
  expect(JSON.parse(stdout)).toHaveLength(2);
});

import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { cellsOutsideBand, compare } from '../../bench/paper/comparison.js';
import { EXPERIMENTS } from '../../bench/paper/experiments.js';
import { measureApart } from '../../bench/paper/measure-apart.js';
import { measure } from '../../bench/paper/measure.js';
import { writePage } from '../../bench/paper/page.js';
import { loadResults, measured, saveResults } from '../../bench/paper/results.js';

const scratch = mkdtempSync(join(tmpdir(), 'paper-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const table = (id: string) => EXPERIMENTS.find((experiment) => experiment.id === id)!;
const result = (rho: number) => ({ rho, iterations: 10, converged: true, seconds: 0 });
const paper = (...args: string[]) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'bench/paper/main.ts', ...args], { encoding: 'utf8' });

describe('the experiments of the paper', () => {
  const [cell] = table('S1').cells;

  it('have distinct keys', () => {
    const keys = EXPERIMENTS.flatMap(({ cells }) => cells.map(({ key }) => key));
    expect(new Set(keys).size).toBe(keys.length);
  });

  it.each([
    [
      'S1',
      { 'flux p=1 n=4': 0.151, 'flux p=1 n=8': 0.01, 'primal p=1 n=4': 0.1, 'primal p=1 n=8': 0.3 },
      ['primal p=1 n=4', 'flux p=1 n=4'],
    ],
    [
      'S7',
      { 'flux p=1 n=16': 0.05, 'primal p=1 n=16': 0.04, 'primal p=1 n=32': 0.2, 'primal p=1 n=64': 0.19 },
      ['primal p=1 n=16', 'primal p=1 n=64'],
    ],
  ])('mark the cells outside the band of %s', (id, values, outside) => {
    const results = Object.fromEntries(
      Object.entries(values).map(([key, rho]) => [`${id} ${key}`, result(rho)]),
    );
    expect(cellsOutsideBand(table(id), results).map(({ key }) => key)).toEqual(
      outside.map((key) => `${id} ${key}`),
    );
    expect(compare(table(id), results).rows[0][2]).toMatch(/^!0\.\d{3} \(0\.\d\d\)$/);
  });

  it('list a cell that does not fit, with the reason', () => {
    const results = { [cell.key]: measure({ ...cell, n: 100_000 }, '') };
    expect(compare(table('S1'), results).leftOut).toEqual([expect.stringContaining('4 GiB')]);
  });

  it('keep the factor of a cell that does not converge', () => {
    expect(measure({ ...cell, solver: { maxIterations: 2 } }, '')).toMatchObject({
      iterations: 2,
      converged: false,
    });
  });

  it('give the same factor in a process of their own', () => {
    expect(measureApart(cell, '')).toMatchObject({ rho: measured(measure(cell, ''))!.rho });
  });

  it('rewrite only the generated part of the page, to a fixed point', async () => {
    const path = join(scratch, 'paper.md');
    copyFileSync('docs/paper.md', path);
    const write = async () => {
      await writePage(scratch, [table('S1')], { [cell.key]: result(0.123) });
      return readFileSync(path, 'utf8');
    };
    const page = await write();
    expect(page).toMatch(/^# The paper's experiments[^]*0\.123 \(0\.17\)/);
    expect(page).not.toContain('### Table S2');
    expect(await write()).toBe(page);
    expect(readdirSync(join(scratch, 'figures'))).toEqual(['paper-s1.svg']);
  });
});

describe('npm run paper', () => {
  it('resumes a full run, and recomputes in a quick one', () => {
    const out = join(scratch, 'run');
    const key = 'S2 flux p=1 n=4';
    saveResults(out, { [key]: result(0.999) });
    expect(paper('s2', '--full', '--budget', '0.2', '--out', out).stdout).toContain('!0.999 (0.05)');
    expect(Object.keys(loadResults(out)).length).toBeGreaterThan(1);
    expect(paper('S2', '--budget', '0.2', '--out', out).stdout).toContain('Outside the band: 0.');
    expect(measured(loadResults(out)[key])!.rho).toBeLessThan(0.06);
  });

  it.each([
    [['S0'], /no table 'S0'/],
    [['--budget', 'soon'], /positive number/],
    [['--docs', '--out', join(scratch, 'absent')], /no results/],
  ])('exits with 2 on bad arguments %#', (args, message) => {
    expect(paper(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

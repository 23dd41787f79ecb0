import { execFileSync } from 'node:child_process';
import { delimiter, resolve } from 'node:path';
import { expect, it, vi } from 'vitest';
import { hasModule, python } from '../io/python.js';

it('solves the JavaScript DG code to second order', () => {
  const [coarse, fine] = ['16', '32'].map((n) => {
    const output = execFileSync(process.execPath, ['examples/foreign-dg.mjs', n], { encoding: 'utf8' });
    const [, iterations, error] = /(\d+) iterations, largest error (\S+)/.exec(output)!.map(Number);
    expect(iterations).toBeLessThanOrEqual(19);
    return error;
  });
  expect(coarse / fine).toBeGreaterThan(3.5);
  expect(fine).toBeLessThan(3.5e-3);
});

it.skipIf(!hasModule('dolfinx'))('solves what FEniCSx assembles', () => {
  vi.stubEnv('PYTHONPATH', [resolve('python'), process.env.PYTHONPATH].filter(Boolean).join(delimiter));
  vi.stubEnv('LDG_MULTIGRID_NODE', process.execPath);
  const output = python('examples/fenicsx/solve.py');
  const counts = [...output.matchAll(/(\d+) iterations/g)].map(([, count]) => Number(count));
  expect(counts).toHaveLength(2);
  expect(Math.max(...counts)).toBeLessThanOrEqual(18);
});

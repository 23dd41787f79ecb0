import { describe, expect, it } from 'vitest';
import { createMesh, measureConvergence } from '../../src/index.js';
import { fileWith, run } from './command.js';

describe('ldg-multigrid convergence', () => {
  it('prints what measureConvergence returns, whatever the data', () => {
    const solver = { preset: 'paper', method: 'multigrid' } as const;
    const { status, stdout, stderr } = run(['convergence', '-', '--json'], fileWith({ source: 'x' }, solver));
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(JSON.parse(stdout)).toEqual(
      measureConvergence(createMesh({ cells: [16, 16] }), { degree: 2 }, solver),
    );
  });

  it('prints a summary', () => {
    const { stdout } = run(['convergence', '-'], fileWith({}));
    expect(stdout).toMatch(/^Mesh +16 x 16 cells, degree 2\nIterations +\d+\nrho +0\.\d+\n$/);
  });

  it('exits with 1, and still reports, when the iteration does not converge', () => {
    const { status, stdout, stderr } = run(
      ['convergence', '-', '--json'],
      fileWith({}, { maxIterations: 2 }),
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toEqual({ rho: expect.any(Number), iterations: 2 });
    expect(stderr).toMatch(/^error: /m);
  });

  it.each([
    [['-'], fileWith({ coefficient: -1 }), /^<stdin>:10:20: problem\.coefficient: /],
    [['absent.json'], undefined, /^absent\.json: no such file/],
    [[], undefined, /missing required argument/],
  ])('exits with 2 on bad input %#', (args, input, message) => {
    expect(run(['convergence', ...args], input)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { standardSize, unknownsOf } from '../../bench/cases.js';
import { scratchFolder } from '../io/scratch.js';

const at = scratchFolder();
/** As deal.II prints it for p = 3 on 256² cells. */
const CENTRE_OF_STEP_37 = 0.073730024;

const bench = (...args: string[]) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'bench/main.ts', ...args], {
    encoding: 'utf8',
    env: { ...process.env, BENCH_PYTHON: at('no-python') },
  });

it('measures, saves, plots and compares, and names a missing peer', () => {
  const saved = at('run.json');
  const { status, stdout, stderr } = bench(
    'uniform,foreign',
    '2D',
    'p=3',
    '--smoke',
    '--json',
    saved,
    '--plots',
    at('.'),
  );
  expect(status, stderr).toBe(0);
  expect(stdout).toContain('hierarchy/cycle');
  expect(stderr).toMatch(/PETSc is not installed.*\n.*apt-get install/);
  const { machine, suites } = JSON.parse(readFileSync(saved, 'utf8'));
  expect(machine.versions.node).toBe(process.versions.node);
  expect(suites.uniform[0].unknowns).toBe(4096);
  expect(suites.foreign.map((row) => row.residual < 1e-9)).toEqual([true, true]);
  for (const name of ['uniform', 'foreign'])
    expect(readFileSync(at(`${name}.svg`), 'utf8')).not.toContain('NaN');
  expect(bench('compare', saved, saved).stdout).toMatch(/2D p=3 n=16, ldg-multigrid .* 1\.00\n/);
});

it('measures a varying coefficient, and its cost over a constant one', () => {
  const saved = at('varying.json');
  const { status, stderr } = bench('varying', '2D', 'p=3', '--smoke', '--json', saved);
  expect(status, stderr).toBe(0);
  const [peer, ratio] = JSON.parse(readFileSync(saved, 'utf8')).suites.varying;
  expect(peer.centre).toBeCloseTo(CENTRE_OF_STEP_37, 5);
  expect(peer).toHaveProperty('bytesPerUnknown');
  expect(ratio.overConstant).toBe(ratio.seconds / ratio.constantSeconds);
});

it("measures a user's problem file", () => {
  const { status, stdout, stderr } = bench(
    '--problem',
    'examples/problems/sine-square.json',
    '--samples',
    '1',
  );
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/L2 error[^]*sine-square\.json/);
});

it.each([
  [['nothing'], 'no benchmark matches'],
  [['--matrix', 'package.json'], 'two files'],
  [['compare', 'package.json', 'package.json'], 'not a run saved by --json'],
])('refuses %j', (args, message) => {
  const { status, stderr } = bench(...args);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
});

it('chooses the smallest power-of-two mesh with 800,000 unknowns', () => {
  const settings = { peers: false, timeLimit: 1 };
  expect(unknownsOf(standardSize(2, 6, settings))).toBe(802_816);
  expect(standardSize(3, 4, settings).cellsPerAxis).toBe(32);
});

import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { fileWith, run } from './command.js';

const path = scratchFolder();

it('writes each file in the format of its extension', () => {
  const marks = { 'u.vtu': '<VTKFile', 'u.PNG': 'IHDR', 'u.csv': 'x,z,u\n', 'u.npy': "'shape': (5, 4,)" };
  const outs = Object.keys(marks).flatMap((name) => ['--out', path(name)]);
  const file = JSON.stringify({ mesh: { cells: [2, 2, 2] }, problem: { degree: 1, source: 1 } });
  const { status, stderr } = run(['solve', '-', ...outs, '--resolution', '5x4', '--slice', 'y=0.25'], file);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  for (const [name, mark] of Object.entries(marks))
    expect(readFileSync(path(name), 'latin1')).toContain(mark);
});

it.each([
  ['a.jpg', [], 'one of .vtu, .pvtu, .png, .csv, .npy'],
  ['missing/a.png', [], 'there is no directory'],
  ['a.png', ['--resolution', '5000'], '--resolution: expected an integer from 2 to 4096'],
  ['a.png', ['--slice', 'z=0'], '--slice: only a 3D solution'],
  ['a.png', ['--slice', '0.5'], 'such as z=0.5'],
  ['a.vtu', ['--resolution', '9'], 'needs --out with a .png'],
])('refuses %s %j before solving', (name, flags, message) => {
  const { status, stdout, stderr } = run(['solve', '-', '--out', path(name), ...flags], fileWith({}));
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
});

// The coefficient would be refused too, but only by the solver.
it.each([
  { cells: [81, 81, 81] },
  { cells: [128, 128, 128], domain: '(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 - 0.2' },
  { cells: [11, 11, 11], size: 0.012 },
])('refuses a VTU file with too many nodes before solving on %j', (mesh) => {
  const file = JSON.stringify({ mesh, problem: { degree: 3, coefficient: -1 } });
  const { status, stderr } = run(['solve', '-', '--out', path('large.vtu')], file);
  expect([status, stderr]).toEqual([2, expect.stringContaining('large.vtu: a VTU file holds at most')]);
});

it('writes nothing without convergence', () => {
  const { status } = run(
    ['solve', '-', '--out', path('b.vtu')],
    fileWith({ source: 1 }, { maxIterations: 1 }),
  );
  expect([status, existsSync(path('b.vtu'))]).toEqual([1, false]);
});

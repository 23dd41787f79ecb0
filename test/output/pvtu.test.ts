import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { writeSolution } from '../../src/io/index.js';
import { toVtu } from '../../src/output/index.js';
import { pvtuIndex } from '../../src/output/pvtu.js';
import { hasModule } from '../io/python.js';
import { scratchFolder } from '../io/scratch.js';
import { readWithVtk } from './read-pvtu.js';

const path = scratchFolder();
const solution = solvePoisson(createMesh({ cells: [3, 3] }), { degree: 2, source: 1 });

it.skipIf(!hasModule('vtkmodules'))('writes one piece without MPI, whatever the name', async () => {
  const name = `a <"b" & 'ü'> $&`;
  solution.errorEstimate();
  await writeSolution(path(`${name}.pvtu`), solution);
  expect(new Uint8Array(readFileSync(path(`${name}_0.vtu`)))).toEqual(toVtu(solution));
  expect(readWithVtk(path(`${name}.pvtu`))).toMatchObject({
    complaints: '',
    cells: 9,
    arrays: ['u', 'gradient', 'phase', 'error'],
  });
});

it("removes the old index's further pieces, and no other file", async () => {
  for (const rank of [0, 1, 2]) path(`old_${rank}.vtu`, 'old');
  await writeSolution(path('old.pvtu', pvtuIndex(['old_0.vtu', 'old_1.vtu'], false)), solution);
  expect([0, 1, 2].map((rank) => existsSync(path(`old_${rank}.vtu`)))).toEqual([true, false, true]);
});

it.each([
  ['u.pvtu.gz', 'leave out .gz'],
  ['u\x01.pvtu', 'control characters'],
  ['blocked.pvtu', 'blocked_0.vtu: this is a directory'],
])('refuses %j, and writes nothing', async (name, message) => {
  mkdirSync(path('blocked_0.vtu'), { recursive: true });
  const before = readdirSync(path('.'));
  await expect(writeSolution(path(name), solution)).rejects.toThrow(message);
  expect(readdirSync(path('.'))).toEqual(before);
});

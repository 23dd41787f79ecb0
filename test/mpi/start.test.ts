// What needs no launcher, and so takes little time.
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { expect, it } from 'vitest';
import { COMMAND } from '../cli/command.js';
import { scratchFolder } from '../io/scratch.js';
import { HAS_MPI, WITHOUT_LAUNCHER } from '../support/mpi.js';

const path = scratchFolder();
const SOLVE = [COMMAND[1], 'solve', 'examples/problems/sine-square.json'];
const node = (args: string[], env: object = {}) =>
  spawnSync(process.execPath, args, {
    encoding: 'utf8',
    env: { ...process.env, ...WITHOUT_LAUNCHER, ...env },
  });

it.skipIf(!HAS_MPI).each([
  ['module', "import * as ldg from 'ldg-multigrid'; import { startMpi } from 'ldg-multigrid/mpi'"],
  ['commonjs', "const ldg = require('ldg-multigrid'), { startMpi } = require('ldg-multigrid/mpi')"],
])('is one rank without a launcher, as %s', (type, load) => {
  const solve = 'ldg.solvePoisson(ldg.createMesh({ cells: [4, 4] }), { degree: 2, source: 1 }).report.ranks';
  const script = `${load}; startMpi().then((mpi) => console.log(JSON.stringify([mpi, ${solve}])))`;
  expect(node([`--input-type=${type}`, '--eval', script])).toMatchObject({
    status: 0,
    stdout: '[{"rank":0,"size":1},1]\n',
    stderr: '',
  });
});

it.skipIf(!HAS_MPI)('names the packages if the library is missing', () => {
  const { status, stderr } = node([...SOLVE, '--mpi'], { LDG_MULTIGRID_MPI: path('libmpi.so') });
  expect(stderr).toMatch(/^--mpi: LDG_MULTIGRID_MPI names .*install the package openmpi-bin or mpich\n$/);
  expect(status).toBe(2);
});

it("names koffi if that is missing, in the core's own error", () => {
  for (const name of ['index.cjs', 'mpi.cjs']) cpSync(`dist/${name}`, path(name));
  const [core, mpi] = ['index.cjs', 'mpi.cjs'].map((name) => `require(${JSON.stringify(path(name))})`);
  const script = `${mpi}.startMpi().catch((error) => console.log(error instanceof ${core}.InputError && error.message))`;
  expect(node(['--eval', script], { NODE_PATH: '' }).stdout).toMatch(/^mpi: .* npm install koffi/);
});

it('warns on the first of several processes that lack --mpi', () => {
  const launched = (rank: string) => node(SOLVE, { PMI_SIZE: '4', PMI_RANK: rank });
  expect(launched('0')).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning: .*add --mpi/) });
  expect(launched('1')).toMatchObject({ status: 0, stderr: '' });
});

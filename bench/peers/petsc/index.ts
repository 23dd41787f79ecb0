import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../../measure/scratch.js';
import { RESIDUAL_LIMIT, type MatrixCase } from '../../workloads/matrices.js';
import type { Tool } from '../peer.js';
import { canImport, PYTHON, PYTHON_ENVIRONMENT } from '../python.js';

const SCRIPT = fileURLToPath(new URL('solve.py', import.meta.url));

export const petsc: Tool = {
  name: 'PETSc',
  installCommand: 'sudo apt-get install --no-install-recommends python3-petsc4py',
  isInstalled: (): boolean => canImport('petsc4py.PETSc'),
};

export interface PetscRun {
  /** Set-up plus solve, or the limit if the run was stopped. */
  seconds: number;
  stopped?: boolean;
  iterations?: number;
  residual?: number;
}

/** Returns the folder that `runPetsc` and `coldCall` read. */
export function writeSystem({
  matrix: { rowPointers, columnIndices, values },
  rhs,
  coordinates = [],
}: MatrixCase): string {
  const folder = scratchFolder();
  for (const [name, array] of Object.entries({ rowPointers, columnIndices, values, rhs }))
    writeFileSync(join(folder, name), array);
  writeFileSync(
    join(folder, 'coordinates'),
    Buffer.concat(coordinates.map((along) => new Uint8Array(along.slice().buffer))),
  );
  return folder;
}

/** Returns the cause in place of a run that failed or gave a wrong answer. */
export function runPetsc(folder: string, method: string, limit: number): PetscRun | string {
  const { status, signal, stdout, stderr } = spawnSync(PYTHON, [SCRIPT, folder, method, `${limit}`], {
    env: PYTHON_ENVIRONMENT,
    encoding: 'utf8',
  });
  if (signal === 'SIGALRM') return { seconds: limit, stopped: true };
  if (status !== 0) return signal ?? stderr.trim().split('\n').at(-1)!;
  const run = JSON.parse(/^\{.*\}$/m.exec(stdout)![0]) as PetscRun;
  return run.residual! <= RESIDUAL_LIMIT ? run : `its residual is ${run.residual!.toExponential(1)}`;
}

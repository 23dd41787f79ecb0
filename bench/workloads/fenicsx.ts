import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../measure/scratch.js';
import type { Tool } from '../peers/peer.js';
import { canImport, PYTHON, PYTHON_ENVIRONMENT } from '../peers/python.js';
import { readMatrices, type MatrixCase } from './matrices.js';

const SCRIPT = fileURLToPath(new URL('fenicsx_system.py', import.meta.url));

export const fenicsx: Tool = {
  name: 'FEniCSx',
  installCommand: 'sudo apt-get install --no-install-recommends python3-dolfinx python3-scipy',
  isInstalled: (): boolean => canImport('dolfinx', 'scipy'),
};

export type Cells = 'triangles' | 'graded triangles' | 'tetrahedra';
/** μ, which is constant on each cell. The last two are random. */
export type Medium = 'uniform' | '1 + x/5' | '1 + 9x' | '1 or 1e6' | '1 to 1e6';

/** Symmetric interior penalty, on an irregular mesh with n cells along each edge of the box. */
export function sipMatrices(
  cells: Cells,
  n: number,
  degree = 2,
  medium: Medium = 'uniform',
): Promise<MatrixCase> {
  const folder = scratchFolder();
  execFileSync(PYTHON, [SCRIPT, cells, `${n}`, `${degree}`, medium, folder], {
    env: PYTHON_ENVIRONMENT,
    stdio: 'pipe',
  });
  return readMatrices(join(folder, 'A.npz'), join(folder, 'b.npy'), join(folder, 'X.npy'));
}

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

/** Symmetric interior penalty at p = 2, on an irregular mesh with n cells along each edge of the box. */
export function sipMatrices(cell: 'triangles' | 'tetrahedra', n: number): Promise<MatrixCase> {
  const folder = scratchFolder();
  execFileSync(PYTHON, [SCRIPT, cell, `${n}`, folder], { env: PYTHON_ENVIRONMENT, stdio: 'pipe' });
  return readMatrices(join(folder, 'A.npz'), join(folder, 'b.npy'), join(folder, 'X.npy'));
}

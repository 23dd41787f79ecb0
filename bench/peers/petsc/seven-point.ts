// The usual way to an image's effective coefficient: one unknown per voxel, and algebraic multigrid.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../../measure/scratch.js';
import type { SolveResult, Tool } from '../peer.js';
import { canImport, PYTHON, PYTHON_ENVIRONMENT } from '../python.js';
import { petsc } from './index.js';

const SCRIPT = fileURLToPath(new URL('seven_point.py', import.meta.url));

export const petscWithScipy: Tool = {
  name: 'PETSc with SciPy',
  installCommand: `${petsc.installCommand} python3-scipy`,
  isInstalled: (): boolean => canImport('petsc4py.PETSc', 'scipy.ndimage'),
};

/** 1 conducts and 0 does not; x varies fastest. */
export interface Mask {
  shape: readonly number[];
  values: Uint8Array;
}

export interface SevenPointRun extends SolveResult {
  /** Flux × length / the box's cross-section, for a unit drop. 0 if no pore joins the two ends. */
  value: number;
  /** The true residual, relative to the right-hand side. */
  residual: number;
  /** Labelling plus assembly, which `seconds` leaves out. */
  assemblySeconds: number;
  /** The whole process, with the start of Python and its imports. */
  processSeconds: number;
}

/**
 * Cell-centred finite volumes, solved to 1e-8 by CG with BoomerAMG on one thread. In 2D the scheme has five points.
 * @param split The cells per voxel along each axis.
 */
export function sevenPoint({ shape, values }: Mask, axis: 'x' | 'y' | 'z', split: number = 1): SevenPointRun {
  if ('xyz'.indexOf(axis) >= shape.length) throw new Error(`A 2D mask has no axis ${axis}`);
  if (!Number.isInteger(split) || split < 1) throw new Error(`A voxel cannot be split ${split} times`);
  const file = join(scratchFolder(), 'mask');
  writeFileSync(file, values);
  const start = performance.now();
  const { error, status, signal, stdout, stderr } = spawnSync(
    PYTHON,
    [SCRIPT, file, axis, ...[split, ...shape].map(String)],
    { env: PYTHON_ENVIRONMENT, encoding: 'utf8' },
  );
  const processSeconds = (performance.now() - start) / 1000;
  rmSync(file);
  if (status !== 0)
    throw new Error(
      `The seven-point scheme failed: ${error?.message ?? signal ?? stderr.trim().split('\n').at(-1)}`,
    );
  const run = JSON.parse(/^\{.*\}$/m.exec(stdout)![0]) as Omit<SevenPointRun, 'processSeconds'>;
  return { ...run, processSeconds };
}

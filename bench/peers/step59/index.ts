import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { BoxSize } from '../../cases.js';
import type { Peer, SolveResult } from '../peer.js';
import { buildStep59, CONFIG_HEADER, TUTORIAL } from './build.js';

const ONE_CORE = { OMPI_MCA_btl: 'self', OMPI_MCA_ess_singleton_isolated: '1', OPENBLAS_NUM_THREADS: '1' };

/** deal.II's matrix-free multigrid tutorial for interior-penalty DG. Its clock leaves out mesh refinement. */
export const step59: Peer = {
  name: 'deal.II step-59',
  installCommand: 'sudo apt-get install --no-install-recommends libdeal.ii-dev libdeal.ii-doc cmake make g++',

  isInstalled(): boolean {
    const runs = (tool: string): boolean => spawnSync(tool, ['--version']).status === 0;
    return [TUTORIAL, CONFIG_HEADER].every(existsSync) && ['cmake', 'make', 'g++'].every(runs);
  },

  solve({ dimension, degree, cellsPerAxis }: BoxSize): SolveResult {
    const refinements = Math.log2(cellsPerAxis);
    if (!Number.isInteger(refinements) || refinements < 1) {
      throw new Error(`step-59 needs 2, 4, 8, ... cells per axis, not ${cellsPerAxis}`);
    }
    const output = execFileSync(buildStep59(dimension, degree), {
      env: { ...process.env, ...ONE_CORE, REFINEMENTS: `${refinements}` },
      encoding: 'utf8',
    });
    return {
      unknowns: numberIn(output, /degrees of freedom: +(\d+)/),
      iterations: numberIn(output, /\((\d+) iterations\)/),
      seconds: numberIn(output, /Total setup time +(\S+)/) + numberIn(output, /iterations\) +(\S+)/),
      l2Error: numberIn(output, /L2 error: +(\S+)/),
    };
  },
};

function numberIn(output: string, pattern: RegExp): number {
  const value = Number(pattern.exec(output)?.[1]);
  if (Number.isNaN(value)) throw new Error(`step-59 printed nothing like ${pattern}:\n${output}`);
  return value;
}

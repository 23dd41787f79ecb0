import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { BoxSize } from '../../cases.js';
import type { Peer, SolveResult } from '../peer.js';
import { buildTutorial, CONFIG_HEADER, sourceOf, type Tutorial } from './build.js';

const ONE_CORE = { OMPI_MCA_btl: 'self', OMPI_MCA_ess_singleton_isolated: '1', OPENBLAS_NUM_THREADS: '1' };

/** `figures` finds, in what the tutorial prints, the numbers by which its answer is checked. */
function peerFrom(tutorial: Tutorial, figures: Partial<Record<keyof SolveResult, RegExp>>): Peer {
  return {
    name: `deal.II ${tutorial.name}`,
    installCommand:
      'sudo apt-get install --no-install-recommends libdeal.ii-dev libdeal.ii-doc cmake make g++',

    isInstalled(): boolean {
      const runs = (tool: string): boolean => spawnSync(tool, ['--version']).status === 0;
      return [sourceOf(tutorial), CONFIG_HEADER].every(existsSync) && ['cmake', 'make', 'g++'].every(runs);
    },

    solve({ dimension, degree, cellsPerAxis }: BoxSize): SolveResult {
      const refinements = Math.log2(cellsPerAxis);
      if (!Number.isInteger(refinements) || refinements < 1) {
        throw new Error(`${tutorial.name} needs 2, 4, 8, ... cells per axis, not ${cellsPerAxis}`);
      }
      const output = execFileSync(buildTutorial(tutorial, dimension, degree), {
        env: { ...process.env, ...ONE_CORE, REFINEMENTS: `${refinements}` },
        encoding: 'utf8',
      });
      const find = (pattern: RegExp): number => {
        const value = Number(pattern.exec(output)?.[1]);
        if (Number.isNaN(value))
          throw new Error(`${tutorial.name} printed nothing like ${pattern}:\n${output}`);
        return value;
      };
      return {
        unknowns: find(/degrees of freedom: +(\d+)/),
        iterations: find(/\((\d+) iterations\)/),
        // A line's last number is its wall time. Some lines have the CPU time before it.
        seconds: find(/Total setup time.* ([\d.e+-]+) ?s$/m) + find(/iterations\).*[ /]([\d.e+-]+) ?s$/m),
        ...Object.fromEntries(Object.entries(figures).map(([key, pattern]) => [key, find(pattern)])),
      };
    },
  };
}

/** Interior-penalty DG with a constant coefficient. Its clock leaves out mesh refinement. */
export const step59: Peer = peerFrom({ name: 'step-59', edits: [] }, { l2Error: /L2 error: +(\S+)/ });

const PRINT_CENTRE = `
  const Point<dim> centre = triangulation.begin(0)->center();
  std::printf("Centre value: %.15g\\n", VectorTools::point_value(dof_handler, solution, centre));`;

/** Continuous elements with a varying coefficient. It prints u at the centre where it would have written a file. */
export const step37: Peer = peerFrom(
  { name: 'step-37', edits: [[/^ +output_results\(cycle\);/m, PRINT_CENTRE]] },
  { centre: /Centre value: (\S+)/ },
);

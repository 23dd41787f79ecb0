// The two examples of section 4.4. Their problem files are the one definition of their geometry.
import { readFileSync } from 'node:fs';
import type { Problem } from '../../src/index.js';
import { parseProblemFile } from '../../src/io/problem-file.js';
import type { MeshFamily } from './experiment.js';

export interface Example {
  meshes: MeshFamily;
  problem: Omit<Problem, 'degree'>;
  /** The file's own n. */
  n: number;
}

/** `filled` is roughly the share of the box that is in the domain. */
function readExample(file: string, name: string, filled: number): Example {
  const text = readFileSync(new URL(`../../examples/problems/${file}`, import.meta.url), 'utf8');
  const { mesh, problem } = parseProblemFile(text, file);
  const longest = Math.max(...mesh.cells);
  const cellsAt = (n: number): number[] => mesh.cells.map((count) => Math.round((count * n) / longest));
  return {
    meshes: {
      name,
      sizeLabel: 'n = cells along the longest side',
      options: (_, n) => ({ ...mesh, cells: cellsAt(n) }),
      elements: (_, n) => cellsAt(n).reduce((product, count) => product * count, filled),
      secondsPerUnknownIteration: 7e-7,
    },
    problem: { coefficient: problem.coefficient, boundary: { dirichlet: 0 } },
    n: longest,
  };
}

export const FIGURE_EIGHT: Example = readExample('figure-eight.json', 'figure-eight', 0.4);
export const INTERFACES: Example = readExample('interfaces.json', 'two-phase', 1);

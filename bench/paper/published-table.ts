import type { Problem } from '../../src/index.js';
import type { Example } from './examples.js';
import { METHOD_NAMES, type Band, type Cell, type Experiment, type MeshFamily } from './experiment.js';
import published from './published-tables.json' with { type: 'json' };

interface Table {
  table: string;
  dimension: number;
  hierarchy: 'h' | 'hp';
  method: keyof typeof METHOD_NAMES;
  cells: [coarsening: 'flux' | 'primal', degree: number, n: number, rho: number | null][];
}

/** The experiment behind one of the paper's supplementary tables, including the cells that it leaves blank. */
export function publishedTable(
  id: string,
  meshes: MeshFamily,
  band: Band,
  problem: Omit<Problem, 'degree'> = { boundary: { neumann: 0 } },
): Experiment {
  const table = (published.tables as unknown as Table[]).find((candidate) => candidate.table === id);
  if (table === undefined) throw new Error(`published-tables.json has no table ${id}`);
  const { dimension, hierarchy, method, cells } = table;
  const worst = (coarsening: string): number =>
    Math.max(...cells.map(([group, , , rho]) => (group === coarsening ? (rho ?? 0) : 0)));
  return {
    id,
    title: `Table ${id}: ${dimension}D ${meshes.name} mesh, ${hierarchy === 'h' ? 'h' : 'p'}-multigrid, ${METHOD_NAMES[method]}`,
    parameter: { symbol: 'p', label: 'degree p' },
    against: hierarchy === 'h' ? 'n' : 'parameter',
    band,
    cells: cells.map(([coarsening, degree, n, rho]): Cell => ({
      key: `${id} ${coarsening} p=${degree} n=${n}`,
      group: coarsening,
      parameter: degree,
      n,
      published: rho ?? undefined,
      expectedRho: rho ?? worst(coarsening),
      meshes,
      dimension,
      problem: { ...problem, degree },
      solver: { coarsening, hierarchy, method },
    })),
  };
}

/** The table of one of the examples of section 4.4, with a drawing of its levels. */
export function exampleTable(id: string, { meshes, problem, n }: Example, band: Band): Experiment {
  const hierarchy = {
    name: `paper-${meshes.name}-levels.svg`,
    title: `The levels of the ${meshes.name} mesh, n = ${n}`,
    mesh: meshes.options(2, n),
  };
  return { ...publishedTable(id, meshes, band, problem), hierarchy };
}

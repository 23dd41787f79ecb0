import type { MeshOptions, Problem, SolverOptions } from '../../src/index.js';

/** A family of meshes indexed by a size n. */
export interface MeshFamily {
  name: string;
  /** What n is, if not the reciprocal of the smallest cell width. */
  sizeLabel?: string;
  options(dimension: number, n: number): MeshOptions;
  /** Roughly. This and the cost only order the cells and size the quick run. */
  elements(dimension: number, n: number): number;
  secondsPerUnknownIteration: number;
}

/** One value of ρ. */
export interface Cell {
  /** Unique among all experiments. Results are saved under it. */
  key: string;
  /** The cells of a group share a panel of the figure. */
  group: string;
  /** The value of the experiment's parameter. */
  parameter: number;
  n: number;
  published?: number;
  /** A guess, for the cost alone. */
  expectedRho: number;
  meshes: MeshFamily;
  dimension: number;
  problem: Problem;
  solver: SolverOptions;
}

export interface Band {
  description: string;
  /** `rhoOf` looks up the same parameter in another group or at another n. */
  holds(cell: Cell, rho: number, rhoOf: (group: string, n: number) => number | undefined): boolean;
}

/** One table and its figure. */
export interface Experiment {
  id: string;
  title: string;
  parameter: { symbol: string; label: string };
  /** The figure's horizontal axis. The other variable tells the series apart. */
  against: 'n' | 'parameter';
  band?: Band;
  /** A second figure, of the levels of this mesh. */
  hierarchy?: { name: string; title: string; mesh: MeshOptions };
  cells: Cell[];
}

export const METHOD_NAMES = { multigrid: 'V-cycles', mgpcg: 'MGPCG' } as const;

export function distinct<Key extends keyof Cell>(cells: Cell[], key: Key): Cell[Key][] {
  return [...new Set(cells.map((cell) => cell[key]))];
}

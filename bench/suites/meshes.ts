import { createMesh, solvePoisson, type MeshOptions, type Solution } from '../../src/index.js';
import { SOLVE_CASES } from '../cases.js';
import { measurePeer } from '../measure/solve.js';
import { measureTime } from '../measure/time.js';
import { PEERS } from '../peers/index.js';
import { formatCount, formatMeasure } from '../table.js';
import type { Case, Suite } from './suite.js';

const exact = (x: number, y: number, z: number): number => Math.sin(3 * x + 2 * y + z);

function ring(dimension: number, n: number): MeshOptions {
  const radius = (x: number, y: number, z: number): number =>
    Math.hypot(x - 0.5, y - 0.5, dimension === 3 ? z - 0.5 : 0);
  return {
    cells: new Array<number>(dimension).fill(1),
    size: (x, y, z) => Math.min(0.25, Math.max(1 / n, Math.abs(radius(x, y, z) - 0.3))),
  };
}

const MESHES: Record<string, MeshOptions> = {
  'ring 2D': ring(2, 4096),
  'ring 3D': ring(3, 64),
  disc: { cells: [512, 512], domain: (x, y) => Math.sqrt((x - 0.5) ** 2 + (y - 0.5) ** 2) - 0.4 },
  ball: {
    cells: [32, 32, 32],
    domain: (x, y, z) => Math.sqrt((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2) - 0.4,
  },
};

function compare(name: string, options: MeshOptions): string[][] {
  const dimension = options.cells.length;
  const solve = (): Solution =>
    solvePoisson(createMesh(options), {
      degree: 3,
      source: (x, y, z) => (11 + dimension) * exact(x, y, z),
      boundary: { dirichlet: exact },
    });
  const u = solve();
  const error = u.l2Error(exact);
  if (!(error < 1e-4)) throw new Error(`${name} has an L2 error of ${error}`);
  const { unknowns, iterations } = u.report;
  const ours = measureTime(solve).seconds / unknowns;
  const peer = PEERS[0].isInstalled()
    ? measurePeer(
        PEERS[0],
        SOLVE_CASES.find((size) => size.dimension === dimension)!,
      )
    : undefined;
  const ratio = peer ? formatMeasure(ours / (peer.seconds / peer.unknowns)) : 'no peer';
  return [
    [
      name,
      formatCount(unknowns),
      formatCount(iterations),
      error.toExponential(1),
      formatMeasure(1e6 * ours),
      ratio,
    ],
  ];
}

export const meshSuite: Suite = {
  name: 'mesh',
  title: 'Mesh, set-up and solve at p = 3, against step-59 on its uniform mesh (medians)',
  columns: ['case', 'unknowns', 'iterations', 'L2 error', 'µs/unknown', 'ours/peer'],
  cases: (): Case[] =>
    Object.entries(MESHES).map(([name, options]) => ({ name, run: () => compare(name, options) })),
};

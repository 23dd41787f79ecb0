// Problems at p = 3 on meshes that are not uniform, all with the solution sin(3x + 2y + z).
import type { Field, MeshOptions } from '../../src/index.js';
import type { Dimension } from '../cases.js';
import type { Settings } from '../settings.js';
import type { PoissonCase } from './workload.js';

export const SHAPES = ['adaptive', 'cut', 'interface'] as const;
export type Shape = (typeof SHAPES)[number];

/** The finest cells per axis that give over 800,000 unknowns. */
const RESOLUTION: Record<Shape, Record<Dimension, number>> = {
  adaptive: { 2: 8192, 3: 64 },
  cut: { 2: 512, 3: 36 },
  interface: { 2: 256, 3: 24 },
};
const OUTER_COEFFICIENT = 4;

const exact = (x: number, y: number, z: number): number => Math.sin(3 * x + 2 * y + z);

function meshOf(shape: Shape, dimension: Dimension, n: number): MeshOptions {
  const cells = (count: number): number[] => new Array<number>(dimension).fill(count);
  const radius = (x: number, y: number, z: number): number =>
    Math.sqrt((x - 0.5) ** 2 + (y - 0.5) ** 2 + (dimension === 3 ? (z - 0.5) ** 2 : 0));
  if (shape === 'cut') return { cells: cells(n), domain: (x, y, z) => radius(x, y, z) - 0.4 };
  if (shape === 'interface') return { cells: cells(n), interfaces: [(x, y, z) => radius(x, y, z) - 0.3] };
  return {
    cells: cells(1),
    size: (x, y, z) => Math.min(0.25, Math.max(1 / n, Math.abs(radius(x, y, z) - 0.3))),
  };
}

export function shapeCase(shape: Shape, dimension: Dimension, { smoke }: Settings): PoissonCase {
  const mesh = meshOf(shape, dimension, smoke ? 32 / 2 ** dimension : RESOLUTION[shape][dimension]);
  const source =
    (mu: number): Field =>
    (x, y, z) =>
      mu * (11 + dimension) * exact(x, y, z);
  const flux = (x: number, y: number, z: number, nx: number, ny: number, nz: number): number =>
    (OUTER_COEFFICIENT - 1) * Math.cos(3 * x + 2 * y + z) * (3 * nx + 2 * ny + nz);
  const data =
    shape === 'interface'
      ? { coefficient: [1, OUTER_COEFFICIENT], source: [1, OUTER_COEFFICIENT].map(source), jump: { flux } }
      : { source: source(1) };
  const problem = { degree: 3, boundary: { dirichlet: exact }, ...data };
  return { mesh, problem, exact, errorLimit: smoke ? 1e-3 : 1e-4 };
}

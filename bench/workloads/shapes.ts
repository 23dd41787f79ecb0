// Problems on meshes that are not uniform, all with the solution sin(3x + 2y + z).
import type { Field, MeshOptions } from '../../src/index.js';
import type { Dimension } from '../cases.js';
import { shapes } from '../library.js';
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

const exact = (x: number, y: number, z: number): number => Math.sin(3 * x + 2 * y + z);

const fromCentre =
  (dimension: Dimension) =>
  (x: number, y: number, z: number): number =>
    Math.sqrt((x - 0.5) ** 2 + (y - 0.5) ** 2 + (dimension === 3 ? (z - 0.5) ** 2 : 0));

function meshOf(shape: Shape, dimension: Dimension, n: number): MeshOptions {
  const cells = (count: number): number[] => new Array<number>(dimension).fill(count);
  const radius = fromCentre(dimension);
  if (shape === 'cut') return { cells: cells(n), domain: (x, y, z) => radius(x, y, z) - 0.4 };
  if (shape === 'interface') return { cells: cells(n), interfaces: [(x, y, z) => radius(x, y, z) - 0.3] };
  return {
    cells: cells(1),
    size: (x, y, z) => Math.min(0.25, Math.max(1 / n, Math.abs(radius(x, y, z) - 0.3))),
  };
}

/** With an interface, μ is 1 inside it and `outer` outside. */
function caseOn(
  mesh: MeshOptions,
  { smoke }: Pick<Settings, 'smoke'>,
  { degree = 3, outer = 4 } = {},
): PoissonCase {
  const source =
    (mu: number): Field =>
    (x, y, z) =>
      mu * (11 + mesh.cells.length) * exact(x, y, z);
  const flux = (x: number, y: number, z: number, nx: number, ny: number, nz: number): number =>
    (outer - 1) * Math.cos(3 * x + 2 * y + z) * (3 * nx + 2 * ny + nz);
  const data = mesh.interfaces
    ? { coefficient: [1, outer], source: [1, outer].map(source), jump: { flux } }
    : { source: source(1) };
  const problem = { degree, boundary: { dirichlet: exact }, ...data };
  return { mesh, problem, exact, errorLimit: smoke ? 1e-3 : 1e-4 };
}

export function shapeCase(shape: Shape, dimension: Dimension, settings: Settings): PoissonCase {
  return caseOn(
    meshOf(shape, dimension, settings.smoke ? 32 / 2 ** dimension : RESOLUTION[shape][dimension]),
    settings,
  );
}

function gyroid(x: number, y: number, z: number): number {
  const k = 2 * Math.PI;
  return (
    Math.sin(k * x) * Math.cos(k * y) + Math.sin(k * y) * Math.cos(k * z) + Math.sin(k * z) * Math.cos(k * x)
  );
}

export function ballCase(side: number, settings: Pick<Settings, 'smoke'>): PoissonCase {
  const radius = fromCentre(3);
  return caseOn({ cells: [side, side, side], domain: (x, y, z) => radius(x, y, z) - 0.45 }, settings);
}

export function solidCases(settings: Settings): Record<string, PoissonCase> {
  const cube = (n: number, inSmokeRun = 4): number[] =>
    new Array<number>(3).fill(settings.smoke ? inSmokeRun : n);
  const { box, cylinder, difference } = shapes;
  const block = difference(
    box([0.1, 0.15, 0.3], [0.9, 0.85, 0.7]),
    cylinder([0.5, 0.5, 0], [0.5, 0.5, 1], 0.15),
  );
  return {
    'large ball': ballCase(cube(64)[0], settings),
    bubble: caseOn(meshOf('interface', 3, cube(32)[0]), settings, { outer: 1000 }),
    gyroid: caseOn({ cells: cube(24, 7), domain: gyroid }, settings, { degree: 2 }),
    'drilled block': caseOn({ cells: cube(32), domain: block }, settings),
  };
}

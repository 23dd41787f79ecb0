import { describe, expect, it } from 'vitest';
import { createMesh, solvePoisson, type MeshOptions } from '../../src/index.js';
import { toVtu } from '../../src/output/index.js';
import { hasModule, python } from '../io/python.js';
import { scratchFolder } from '../io/scratch.js';

interface Probe {
  position: [number, number, number];
  u: number;
  gradient: number[];
  phase: number;
  measure: number;
}

const path = scratchFolder();
const disc = (x: number, y: number) => Math.hypot(x - 0.51, y - 0.48) - 0.37;
const ball = (x: number, y: number, z: number) => (x - 0.1) ** 2 + y ** 2 + z ** 2 - 0.49;
const DISC = Math.PI * 0.37 ** 2;
const BALL = (Math.PI / 4) * ((2 / 3) * 0.343 + 0.049 - 0.001 / 3);

/** The probe finds measures by finite differences. */
const ROUNDING = [5e-15, 2e-14, 1e-8];

// The mesh, the degree, the measure of each phase, and the tolerances in u, its gradient and the measures.
const CASES: [string, MeshOptions, number, number[], number[]][] = [
  ['uniform 2D', { cells: [3, 2], lower: [-1, 0], upper: [1, 0.5] }, 4, [1], ROUNDING],
  ['linear 2D', { cells: [3, 2] }, 1, [1], ROUNDING],
  ['uniform 3D', { cells: [2, 3, 2], upper: [1, 2, 1] }, 3, [2], ROUNDING],
  ['quintic 3D', { cells: [2, 1, 1] }, 5, [1], ROUNDING],
  ['adaptive 2D', { cells: [2, 2], size: (x, y) => 0.05 + 0.4 * (x + y) }, 3, [1], ROUNDING],
  ['adaptive 3D', { cells: [2, 2, 2], size: (x, y, z) => 0.1 + 0.3 * (x + y + z) }, 2, [1], ROUNDING],
  ['cut 2D', { cells: [8, 8], domain: disc }, 3, [DISC], [2e-7, 2e-6, 4e-7]],
  ['aligned cut 2D', { cells: [4, 4], domain: (x, y) => Math.max(x - 0.75, y - x) }, 2, [0.28125], ROUNDING],
  [
    'cornered 2D',
    { cells: [5, 5], domain: (x, y) => Math.abs(x - 0.52) + Math.abs(y - 0.47) - 0.4 },
    2,
    [0.32],
    ROUNDING,
  ],
  [
    'two-phase 2D',
    { cells: [4, 4], size: (x) => 0.05 + 0.2 * x, interfaces: [disc] },
    3,
    [DISC, 1 - DISC],
    [4e-7, 1e-4, 3e-7],
  ],
  ['cut 3D', { cells: [3, 3, 3], domain: ball }, 2, [BALL], [4e-5, 5e-4, 2e-6]],
  ['two-phase 3D', { cells: [3, 3, 3], interfaces: [ball] }, 2, [BALL, 1 - BALL], [3e-3, 0.08, 2e-6]],
];

describe.skipIf(!hasModule('vtkmodules'))('toVtu, read by VTK', () => {
  it.each(CASES)(
    'matches the solution on a %s mesh',
    (_, options, degree, measures, [inU, inGradient, inMeasure]) => {
      const mesh = createMesh(options);
      const solution = solvePoisson(mesh, {
        degree,
        source: 3,
        boundary: { dirichlet: (x, y, z) => Math.sin(2 * x + y * y - 0.7 * z) },
        ...(options.interfaces && { coefficient: [1, 3], jump: { value: 1 } }),
      });
      const probes: Probe[] = JSON.parse(python('test/output/probe-vtu.py', path('u.vtu', toVtu(solution))));
      const found = measures.map(() => 0);
      for (const { position, u, gradient, phase, measure } of probes) {
        found[phase] += measure;
        expect(measure).toBeGreaterThan(0);
        // In a sliver, the error of the interpolated geometry may move the probe across the boundary.
        if (measure < 1e-6) continue;
        expect(phase).toBe(mesh.phaseAt(...position));
        expect(Math.abs(u - solution.at(...position))).toBeLessThan(inU);
        solution
          .gradientAt(...position)
          .forEach((q, axis) => expect(Math.abs(gradient[axis] - q)).toBeLessThan(inGradient));
      }
      measures.forEach((measure, phase) => expect(Math.abs(found[phase] - measure)).toBeLessThan(inMeasure));
    },
  );
});

it.skipIf(!hasModule('meshio'))('toVtu is read by meshio, with every array in its place', () => {
  // Small files of many sizes, in some of which meshio's offsets would coincide with ours.
  const meshes: MeshOptions[] = [1, 2, 3, 4, 5, 6].flatMap((n) => [{ cells: [n, 1] }, { cells: [n, 1, 1] }]);
  meshes.push({ cells: [6, 6], domain: disc }, { cells: [2, 2, 2], interfaces: [(x, y) => x + y - 0.7] });
  const files = meshes.flatMap((options, index) =>
    [1, 2, 3].map((degree) => {
      const problem = { degree, boundary: { dirichlet: (x, y) => x + 2 * y } };
      return path(
        `${index}-${degree}.vtu`,
        toVtu(solvePoisson(createMesh(options), problem, { tolerance: 1e-14 })),
      );
    }),
  );
  const found = JSON.parse(python('test/output/read-with-meshio.py', ...files));
  expect(found).toHaveLength(files.length);
  for (const { error, nodesInCells, nodes, cells, phases } of found) {
    expect(error).toBeLessThan(3e-10);
    expect([nodesInCells, phases]).toEqual([nodes, cells]);
  }
});

it('counts the cells of a mesh as the file has them', () => {
  const mesh = createMesh({ cells: [8, 8], domain: disc });
  const { straight, curved } = mesh.countTiles();
  const header = Buffer.from(toVtu(solvePoisson(mesh, { degree: 1 }))).toString('latin1', 0, 400);
  expect(header).toContain(
    `NumberOfPoints="${4 * straight + 16 * curved}" NumberOfCells="${straight + curved}"`,
  );
});

it('refuses what is not a solution', () => {
  expect(() => toVtu({} as never)).toThrow(/^solution: expected the result of solvePoisson/);
});

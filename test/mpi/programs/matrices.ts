// Other codes' matrices of every kind, for the ranks to solve.
import { assemble, createMatrixSolver, createMesh } from 'ldg-multigrid';
import { multiply, relativeResidual } from '../../support/csr.js';
import { fromEntries, mapEntries, scattered, shuffled } from '../../support/foreign.js';
import { interiorPenalty } from '../../support/interior-penalty.js';
import { seeded } from '../../support/random-blocks.js';

const source = (x, y) => Math.cos(Math.PI * x) * Math.cos(2 * Math.PI * y);
const ldg = (cells, problem = {}) => assemble(createMesh({ cells }), { degree: 2, source, ...problem });
const only = (system, ...keys) => Object.fromEntries([...keys, 'rhs'].map((key) => [key, system[key]]));
const FLUX = ['mass', 'gradient', 'penalty'];

/** From n / 2 cells a side to n, at degree 1 in the nodal basis. */
function refinement(n) {
  const entries = [];
  for (let row = 0; row < 4 * n * n; row++) {
    const [i, j] = [(row >> 2) % n, Math.floor(row / 4 / n)];
    const [x, y] = [((i & 1) + (row & 1)) / 2, ((j & 1) + ((row >> 1) & 1)) / 2];
    for (let node = 0; node < 4; node++)
      entries.push([
        row,
        4 * ((i >> 1) + (n / 2) * (j >> 1)) + node,
        (node & 1 ? x : 1 - x) * (node & 2 ? y : 1 - y),
      ]);
  }
  return fromEntries(4 * n * n, entries, n * n);
}

function fivePoint(n) {
  const entries = [];
  for (let row = 0; row < n * n; row++) {
    entries.push([row, row, 4]);
    for (const other of [row % n ? row - 1 : -1, (row + 1) % n ? row + 1 : -1, row - n, row + n])
      if (other >= 0 && other < n * n) entries.push([row, other, -1]);
  }
  return { matrix: fromEntries(n * n, entries), rhs: new Float64Array(n * n).fill(1) };
}

/** Rows cleared but for the diagonal, as many codes impose a value. */
function withImposedRows(system) {
  const isImposed = (row) => system.coordinates[0][row] === 0;
  const matrix = mapEntries(system.matrix, ([i, j, value]) =>
    isImposed(i) ? (i === j ? [[i, j, 1]] : []) : [[i, j, value]],
  );
  return { ...system, matrix, rhs: system.rhs.map((value, row) => (isImposed(row) ? 1 : value)) };
}

function rescaled(system) {
  const scales = Array.from(system.rhs, seeded(3)).map((share) => 10 ** (3 * share));
  const matrix = mapEntries(system.matrix, ([i, j, value]) => [[i, j, scales[i] * value * scales[j]]]);
  return {
    ...system,
    matrix,
    rhs: multiply(
      matrix,
      Float64Array.from(scales, (scale, i) => system.rhs[i] / scale),
    ),
  };
}

const SYSTEMS = {
  triangles: () => interiorPenalty({ n: 24, degree: 2 }),
  tetrahedra: () => interiorPenalty({ dimension: 3, n: 3, degree: 2 }),
  'triangles without nodes': () => only(interiorPenalty({ n: 12, degree: 2 }), 'matrix', 'elements'),
  'triangles in any order': () =>
    scattered(interiorPenalty({ n: 12, degree: (element) => 1 + (element % 3) })),
  'rough triangles': () =>
    interiorPenalty({ n: 30, degree: 1, mu: (element) => 10 ** ((element * 7919) % 5) }),
  'triangles whose nodes do not meet': () => interiorPenalty({ n: 20, degree: 1, inset: 0.2 }),
  'imposed rows': () => withImposedRows(interiorPenalty({ n: 12, degree: 2 })),
  'rescaled unknowns': () => rescaled(interiorPenalty({ n: 20, degree: 1 })),
  'LDG in flux form': () => ldg([48, 48]),
  'LDG in flux form alone, in 3D': () =>
    only(ldg([10, 10, 10], { degree: 1 }), ...FLUX, 'coordinates', 'blockSize'),
  'an LDG matrix': () => only(ldg([48, 48]), 'matrix', 'coordinates'),
  'a shuffled LDG matrix without nodes': () => only(shuffled(ldg([32, 32])), 'matrix'),
  'a singular matrix': () => only(ldg([40, 40], { boundary: { neumann: 0 } }), 'matrix', 'coordinates'),
  'a singular matrix on continuous levels': () =>
    only(ldg([50, 50], { degree: 1, boundary: { neumann: 0 } }), 'matrix', 'coordinates'),
  'a nearly singular matrix': () => ldg([24, 24], { reaction: 1e-4, boundary: { neumann: 0 } }),
  'given interpolation': () => ({
    ...only(ldg([64, 64], { degree: 1 }), 'matrix'),
    interpolation: [64, 32].map(refinement),
  }),
  'given interpolation in flux form': () => ({
    ...ldg([64, 64], { degree: 1 }),
    interpolation: [64, 32, 16, 8].map(refinement),
  }),
  'a scalar matrix': () => fivePoint(120),
  'fewer elements than ranks': () => ldg([2, 1]),
};

export const MATRICES = Object.fromEntries(
  Object.entries(SYSTEMS).map(([name, make]) => [
    name,
    () => {
      const system = make();
      const solver = createMatrixSolver(system);
      const { x, report } = solver.solve(system.rhs);
      const size = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const numbers = x.filter((_, index) => index % 97 === 0).map((value) => value / size);
      const residual = system.matrix && relativeResidual(system, x);
      return { report, numbers: [...numbers], residual, levels: solver.describe() };
    },
  ]),
);

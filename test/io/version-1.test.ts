// Files that version 0.1.0 shipped or wrote must go on working. The fixtures are never regenerated.
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createMatrixSolver, createMesh, solvePoisson } from '../../src/index.js';
import { readColumns, readMatrix, readProblemFile, readVector } from '../../src/io/index.js';

const FIXTURES = 'test/fixtures/version-1';

/** The L2 errors that version 0.1.0 reached. */
const ERRORS = {
  'figure-eight.json': 2.96e-6,
  'interfaces.json': 2.54e-9,
  'mixed-boundaries.json': 3.21e-10,
  'periodic-cube.json': 4.23e-5,
  'sine-square.json': 1.97e-8,
};

it.each(readdirSync(`${FIXTURES}/problems`))('solves %s as accurately', async (name) => {
  const { mesh, problem, solver, exact } = await readProblemFile(`${FIXTURES}/problems/${name}`);
  expect(solvePoisson(createMesh(mesh), problem, solver).l2Error(exact)).toBeLessThan(2 * ERRORS[name]);
});

// Exported from 2 x 2 cells at degree 1, with μ = 2 and u = 1 + x + 2y on the boundary, and so everywhere.
describe.each([
  ['mtx', 'mtx'],
  ['npz', 'npy'],
])('an export as .%s', (sparse, dense) => {
  const matrix = (name: string) => readMatrix(`${FIXTURES}/${sparse}/${name}.${sparse}`);
  const assembled = async () => ({ matrix: await matrix('matrix') });
  const inParts = async () => ({
    mass: await matrix('mass'),
    weightedMass: await matrix('weighted-mass'),
    gradient: [await matrix('gradient-x'), await matrix('gradient-y')],
    penalty: await matrix('penalty'),
  });

  it.each([
    ['assembled', assembled],
    ['in parts', inParts],
  ])('is solved %s', async (_, read) => {
    const coordinates = await readColumns(`${FIXTURES}/${sparse}/coordinates.${dense}`, 16);
    const b = await readVector(`${FIXTURES}/${sparse}/rhs.${dense}`, 16);
    const { x } = createMatrixSolver({ ...(await read()), coordinates, blockSize: 4 }).solve(b);
    const [xs, ys] = coordinates;
    expect([...x]).toEqual(Array.from(xs, (_, i) => expect.closeTo(1 + xs[i] + 2 * ys[i], 8)));
  });
});

import { describe, expect, it } from 'vitest';
import { assemble, createMesh, solvePoisson } from '../../src/index.js';
import fingerprints from '../reference/operator-fingerprints.json';
import { BOUNDARY_KINDS } from '../support/boundaries.js';
import { multiply, multiplyTransposed, relativeResidual, trace } from '../support/csr.js';
import { waveProblem } from '../support/model-problems.js';
import { ringMesh } from '../support/trees.js';
import { dot, norm, relativeDistance, sample } from '../support/vectors.js';

function assembleCase({ cells, degree, boundary, ring, interiorPenalty }) {
  if (ring)
    return assemble(createMesh(ringMesh(2, ring)), {
      degree,
      boundary: { neumann: 0 },
      penalty: { interior: interiorPenalty },
    });
  return boundary === 'periodic'
    ? assemble(createMesh({ cells, periodic: cells.map(() => true) }), { degree })
    : assemble(createMesh({ cells }), { degree, boundary: { [boundary]: 0 } });
}

/** The fingerprints' test function, which jumps between elements and so feels every flux and penalty. */
function discontinuousProbe({ coordinates, blockSize }) {
  const centre = (axis, node) => {
    const first = node - (node % blockSize);
    return coordinates[axis].slice(first, first + blockSize).reduce((a, b) => a + b) / blockSize;
  };
  const smooth = sample((x, y, z) => Math.sin(3 * x + 2 * y + z), coordinates);
  return smooth.map((value, node) => value * (1 + centre(0, node) * centre(1, node)));
}

describe.each(fingerprints.cases)('assemble on $cells cells, p = $degree, $boundary', (reference) => {
  it('reproduces the reference fingerprint', () => {
    const system = assembleCase(reference);
    const { matrix } = system;
    const u = discontinuousProbe(system);
    expect([matrix.rows, matrix.columns]).toEqual([reference.unknowns, reference.unknowns]);
    expect(system.blockSize).toBe((reference.degree + 1) ** reference.cells.length);
    expect(trace(matrix) / reference.trace).toBeCloseTo(1, 12);
    expect(norm(matrix.values) / reference.frobenius).toBeCloseTo(1, 11);
    expect(dot(u, multiply(matrix, u)) / reference.energy).toBeCloseTo(1, 11);
  });

  it('gives a symmetric matrix = Σ GᵀMG + penalty', () => {
    const { matrix, mass, gradient, penalty } = assembleCase(reference);
    const u = Float64Array.from({ length: matrix.rows }, (_, i) => Math.sin(i * i));
    const expected = gradient
      .map((G) => multiplyTransposed(G, multiply(mass, multiply(G, u))))
      .reduce((sum, term) => sum.map((value, i) => value + term[i]), multiply(penalty, u));
    expect(gradient).toHaveLength(reference.cells.length);
    expect(relativeDistance(multiply(matrix, u), expected)).toBeLessThan(1e-13);
    expect(relativeDistance(multiplyTransposed(matrix, u), expected)).toBeLessThan(1e-13);
  });
});

it('assembles an exact mass matrix, not a lumped one', () => {
  const { mass, coordinates } = assemble(createMesh({ cells: [3, 2], upper: [2, 1] }), { degree: 2 });
  const u = sample((x, y) => (x * y) ** 2, coordinates);
  expect(dot(u, multiply(mass, u))).toBeCloseTo(32 / 25, 13);
});

describe.each([{ cells: [6, 5] }, { cells: [3, 4, 3] }])('a solution on $cells cells', ({ cells }) => {
  it.each(BOUNDARY_KINDS)('satisfies the assembled system: %s', (kind) => {
    const { mesh, problem } = waveProblem({ cells, kind, degree: 3, coefficient: 2.5, reaction: 4 });
    const system = assemble(mesh, problem);
    expect(relativeResidual(system, solvePoisson(mesh, problem).values)).toBeLessThan(1e-9);
  });
});

// Whatever the units, the offset, α or the scaling of a matrix: the same solution, or a message that says why not.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { assemble, ConvergenceError, createMatrixSolver, createMesh, solvePoisson } from '../../src/index.js';
import { mapValues, multiply } from '../support/csr.js';
import { seeded } from '../support/random-blocks.js';
import { largestDifference, sample } from '../support/vectors.js';

const RUNS = Number(process.env.RESCALING_RUNS ?? 200);
const CAUSE = /error of about .* because (its mean is held|the matrix is too ill|a penalty or α)/;

/** Evenly spread over these decades, since fast-check's own numbers favour the ends. */
const decades = (from, to) =>
  fc.noBias(fc.integer({ min: 100 * from, max: 100 * to })).map((k) => 10 ** (k / 100));
const offset = (most) => fc.oneof(fc.constant(0), decades(0, most));

/** Of degree 2, with a range of about 1 on the unit box. */
const shape = (x, y, z) => 0.5 * x * x + 0.3 * x * y - 0.4 * y + 0.2 * z * z;
const slope = (x, y, z) => [x + 0.3 * y, 0.3 * x - 0.4, 0.4 * z];

/** `solve` returns a report and its error. Each must be right or explained, and the share that is right is returned. */
function shareSolved(cases, solve) {
  let solved = 0;
  const property = fc.property(cases, (given) => {
    try {
      const { report, error } = solve(given);
      if (error <= 1e-6) solved++;
      else expect(report.warnings.join()).toMatch(CAUSE);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      expect(error.message).toMatch(CAUSE);
    }
  });
  fc.assert(property, { seed: 11, numRuns: RUNS });
  return solved / RUNS;
}

const MESHES = {
  square: () => ({ cells: [9, 7] }),
  cube: () => ({ cells: [3, 4, 3] }),
  tree: (length) => ({ cells: [2, 2], size: (x, y) => Math.max(length / 40, Math.hypot(x, y) / 2) }),
  disc: (length) => ({
    cells: [6, 6],
    domain: (x, y) => Math.hypot(x / length - 0.5, y / length - 0.5) - 0.45,
  }),
};

it('Poisson problems are solved in any units, over any offset, and with any α', () => {
  const cases = fc.record({
    mesh: fc.constantFrom(...Object.keys(MESHES)),
    scheme: fc.constantFrom('ldg', 'ldg-central', 'sip'),
    degree: fc.integer({ min: 2, max: 3 }),
    length: decades(-9, 9),
    unit: decades(-20, 20),
    mu: decades(-12, 12),
    level: offset(8),
    /** α in units of μ / length, on these sides. */
    biot: decades(-12, 30),
    robinOn: fc.constantFrom('all sides', 'xMin and the rest Dirichlet'),
  });
  const share = shareSolved(
    cases,
    ({ mesh: name, scheme, degree, length, unit, mu, level, biot, robinOn }) => {
      const options = MESHES[name](length);
      const mesh = createMesh({ ...options, upper: options.cells.map(() => length) });
      const exact = (x, y, z) => unit * (level + shape(x / length, y / length, z / length));
      const flux = (x, y, z, ...n) =>
        ((mu * unit) / length) *
        slope(x / length, y / length, z / length).reduce((sum, s, k) => sum + s * n[k], 0);
      const alpha = (biot * mu) / length;
      const robin = { robin: { alpha, value: (...at) => flux(...at) + alpha * exact(...at) } };
      const u = solvePoisson(mesh, {
        degree,
        scheme,
        coefficient: mu,
        source: (-mu * unit * (mesh.dimension === 3 ? 1.4 : 1)) / length ** 2,
        boundary: robinOn === 'all sides' ? robin : { xMin: robin, default: { dirichlet: exact } },
      });
      const errors = [0.2, 0.45, 0.8].map((t) => {
        const point = [t, 0.7 - t / 2, mesh.dimension === 3 ? t : 0].map((x) => x * length);
        return Math.abs(u.at(...point) - exact(...point)) / unit;
      });
      return { report: u.report, error: Math.max(...errors) };
    },
  );
  expect(share).toBeGreaterThanOrEqual(0.95);
});

it("other codes' matrices are solved under any diagonal scaling", () => {
  const systems = [
    assemble(createMesh({ cells: [12, 12] }), { degree: 2 }),
    assemble(createMesh({ cells: [20, 20] }), { degree: 1, scheme: 'sip' }),
    assemble(createMesh({ cells: [4, 4, 4] }), { degree: 1, reaction: 3, boundary: { neumann: 0 } }),
    assemble(createMesh({ cells: [8, 8] }), { degree: 3, scheme: 'sip', coefficient: (x) => 1 + 9 * x }),
  ];
  const cases = fc.record({
    system: fc.nat(systems.length - 1),
    seed: fc.nat(),
    span: fc.constantFrom(20, 20, 20, 8, 2),
    byElement: fc.boolean(),
    withCoordinates: fc.boolean(),
    unit: decades(-20, 20),
    level: offset(2),
  });
  const share = shareSolved(cases, ({ system, seed, span, byElement, withCoordinates, unit, level }) => {
    const { matrix, coordinates, blockSize } = systems[system];
    const exact = sample((x, y, z) => level + shape(x, y, z), coordinates);
    const noise = exact.map(seeded(seed));
    const d = noise.map((_, i) => 10 ** ((span / 2) * noise[byElement ? i - (i % blockSize) : i]));
    const given = {
      matrix: mapValues(matrix, (value, i, j) => d[i] * value * d[j]),
      coordinates: withCoordinates ? coordinates : undefined,
    };
    const { x, report } = createMatrixSolver(given).solve(
      multiply(matrix, exact).map((b, i) => unit * d[i] * b),
    );
    return {
      report,
      error: largestDifference(
        x.map((value, i) => (d[i] * value) / unit),
        exact,
      ),
    };
  });
  expect(share).toBeGreaterThanOrEqual(0.95);
});

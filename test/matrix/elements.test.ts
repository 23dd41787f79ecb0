// Unknowns in any order, elements of any size, and values that are imposed by rows.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble, createMatrixSolver, createMesh, InputError } from '../../src/index.js';
import { mapValues, multiply, relativeResidual } from '../support/csr.js';
import { fromEntries, manufactured, mapEntries, scattered } from '../support/foreign.js';
import { interiorPenalty } from '../support/interior-penalty.js';
import { mismatch, seeded } from '../support/random-blocks.js';

const random = seeded(9);
const upTo = (most) => () => 1 + Math.floor((most * (1 + random())) / 2);

function iterations(given, system = given) {
  const { x, report } = createMatrixSolver(given).solve(system.rhs);
  expect(relativeResidual(system, x)).toBeLessThan(1.01e-10);
  expect(report.unknowns).toBe(system.rhs.length);
  return report.iterations;
}

describe.each([
  ['one degree', { n: 12, degree: 2 }, 13],
  ['triangles and squares', { n: 12, degree: 2, isWhole: () => random() > 0 }, 13],
  ['degrees 1 to 4', { n: 12, degree: upTo(4) }, 20],
  ['degrees 1 to 6', { n: 6, degree: upTo(6) }, 25],
  ['shapes and degrees', { n: 10, degree: upTo(3), isWhole: () => random() > 0 }, 20],
  ['tetrahedra of degrees 1 to 4', { dimension: 3, n: 2, degree: upTo(4) }, 25],
])('%s', (_, mesh, most) => {
  const system = interiorPenalty(mesh);
  const mixed = scattered(system);

  it('take as many iterations in any order', () => {
    const ordered = iterations(system);
    expect(ordered).toBeLessThanOrEqual(most);
    expect(Math.abs(iterations(mixed) - ordered)).toBeLessThanOrEqual(2);
  });

  it('are solved without nodes, or without elements', () => {
    for (const key of ['coordinates', 'elements'])
      expect(iterations({ ...mixed, [key]: undefined })).toBeLessThan(130);
  });
});

it('elements that differ in size and share no nodes get groups', () => {
  expect(iterations(scattered(interiorPenalty({ n: 6, degree: upTo(6), inset: 0.4 })))).toBeLessThanOrEqual(
    25,
  );
});

it('M, G and T may come in any order too', () => {
  const { matrix, ...flux } = scattered(assemble(createMesh({ cells: [12, 12] }), { degree: 2, source: 1 }));
  expect(iterations(flux, { matrix, rhs: flux.rhs })).toBeLessThanOrEqual(12);
});

it('a singular matrix may have elements of differing size', () => {
  const system = scattered(interiorPenalty({ n: 8, degree: upTo(3), isFree: true }));
  expect(iterations({ ...system, rhs: manufactured(system.matrix).b })).toBeLessThanOrEqual(20);
  expect(() => iterations(system)).toThrow(/incompatible/);
});

it('any matrix is solved with any elements and any imposed rows', () => {
  const cases = fc.record({
    n: fc.integer({ min: 1, max: 260 }),
    groups: fc.integer({ min: 1, max: 60 }),
    imposed: fc.nat(3),
    seed: fc.nat(),
  });
  fc.assert(
    fc.property(cases, ({ n, groups, imposed, seed }) => {
      const next = seeded(seed);
      const below = (count) => Math.floor((count * (1 + next())) / 2);
      const isImposed = Array.from({ length: n }, () => below(4) < imposed);
      const entries = isImposed.flatMap((_, i) => {
        const [j, k, w] = [below(n), below(n), next()];
        return [
          [i, i, 0.1],
          [j, j, 1],
          [k, k, w * w],
          [j, k, w / 2],
          [k, j, w / 2],
        ];
      });
      const matrix = fromEntries(
        n,
        entries.map(([i, j, value]) => [i, j, isImposed[i] && i !== j ? 0 : value]),
      );
      const { x, b } = manufactured(matrix);
      const elements = isImposed.map(() => 7 * below(groups) - 20);
      const coordinates = seed % 2 ? [0, 1].map(() => isImposed.map(() => below(9))) : undefined;
      expect(mismatch(createMatrixSolver({ matrix, elements, coordinates }).solve(b).x, x)).toBeLessThan(
        1e-7,
      );
    }),
    { seed: 1, numRuns: 150 },
  );
});

describe('labels', () => {
  const system = interiorPenalty({ n: 6, degree: 1 });
  const withLabels = (elements, rest) => () => iterations({ ...system, elements, ...rest });

  it('may be any integers', () => {
    const huge = BigInt64Array.from(system.elements, (label) => 2n ** 60n + BigInt(label));
    for (const labels of [huge, system.elements.map((label) => -3 * label)])
      expect(withLabels(labels)()).toBe(iterations(system));
  });

  it.each([
    [/elements: expected 216 integers/, [0, 1]],
    [/elements\[4\]: expected an integer, got 0.5/, system.elements.with(4, 0.5)],
    [/elements\[0\].*NaN/, system.elements.with(0, NaN)],
    [/elements\[0\].*"a"/, system.elements.with(0, 'a')],
    [/blockSize/, system.elements, { blockSize: 4 }],
  ])('are refused with %s', (message, labels, rest) => {
    expect(withLabels(labels, rest)).toThrow(InputError);
    expect(withLabels(labels, rest)).toThrow(message);
  });

  it('must not make an element of over 1,024 unknowns', () => {
    const { matrix } = interiorPenalty({ n: 14, degree: 1 });
    expect(() => createMatrixSolver({ matrix, elements: new Int32Array(matrix.rows) })).toThrow(
      /1024 unknowns/,
    );
  });
});

describe.each([
  { n: 12, degree: 1 },
  { n: 8, degree: 3 },
  { dimension: 3, n: 3, degree: 2 },
])('rows that impose values, with their columns left, on %j', (mesh) => {
  const { matrix, coordinates, elements } = interiorPenalty({ ...mesh, isFree: true });
  const isImposed = (i) => coordinates[0][i] < 1e-9 || coordinates[0][i] > 1 - 1e-9;
  const exact = coordinates[0].map((x) => 3 + x);
  const b = exact.map((value, i) => (isImposed(i) ? value : 0));
  const cleared = (scale) =>
    mapValues(matrix, (value, i, j) => (isImposed(i) ? Number(i === j) : scale * value));

  it.each([1, -1, 1e-14, 1e12])('give the linear solution, with the other rows times %f', (scale) => {
    for (const system of [{ coordinates }, { elements }, {}]) {
      const { x, report } = createMatrixSolver({ matrix: cleared(scale), ...system }).solve(b);
      expect(mismatch(x, exact)).toBeLessThan(1e-8);
      expect(x.filter((_, i) => isImposed(i))).toEqual(b.filter(Boolean));
      expect(report.iterations).toBeLessThanOrEqual(24);
    }
  });

  it('report the residual of the whole system', () => {
    const { x, report } = createMatrixSolver({ matrix: cleared(1), coordinates }, { tolerance: 1e-6 }).solve(
      b,
    );
    expect(report.residual / relativeResidual({ matrix: cleared(1), rhs: b }, x)).toBeCloseTo(1, 4);
  });

  it('may come and go with new values, and are known to the cycle', () => {
    const solver = createMatrixSolver({ matrix, coordinates });
    solver.update({ matrix: cleared(1) });
    expect(mismatch(solver.solve(b, { initialGuess: b }).x, exact)).toBeLessThan(1e-8);
    expect(mismatch(solver.precondition(b), exact)).toBeLessThan(0.3);
    solver.update({ matrix });
    const rhs = multiply(matrix, exact);
    expect(relativeResidual({ matrix, rhs }, solver.solve(rhs).x)).toBeLessThan(2e-10);
  });

  it('hide no other fault', () => {
    const attempt = (change) => () =>
      createMatrixSolver({ matrix: mapEntries(cleared(1), (entry) => [change(entry)]) });
    expect(attempt(([i, j, value]) => [i, j, i < j ? 1.1 * value : value])).toThrow(/not symmetric/);
    expect(attempt(([i, j, value]) => [i, j, isImposed(i) ? 0 : value])).toThrow(/diagonal entry 0 is zero/);
    expect(attempt(([i, j, value]) => [i, j, isImposed(i) && i === j ? NaN : value])).toThrow(/finite/);
    expect(attempt(([i, j, value]) => [i, isImposed(i) && i !== j ? -1 : j, value])).toThrow(/outside/);
  });
});

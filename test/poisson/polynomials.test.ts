import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { manufacture, polynomial, separable } from '../support/manufactured.js';
import { relativeDistance, sample } from '../support/vectors.js';

const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((n) => n / 10);
const several = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const condition = fc.constantFrom('dirichlet', 'neumann', 'robin');

function arbitraryAxis(degree, maxCells) {
  return fc.record({
    cells: fc.integer({ min: 1, max: maxCells }),
    lower: tenths(-3, 3),
    length: tenths(0.5, 3),
    sides: fc.oneof(
      { weight: 3, arbitrary: fc.tuple(condition, condition) },
      { weight: 1, arbitrary: fc.constant('periodic') },
    ),
    coefficients: several(tenths(-1, 1), degree),
  });
}

function arbitraryCase({ dimension, maxDegree, maxCells }) {
  return fc.integer({ min: 1, max: maxDegree }).chain((degree) =>
    fc.record({
      degree: fc.constant(degree),
      axes: several(arbitraryAxis(degree, maxCells), dimension),
      coefficient: tenths(0.1, 10),
      reaction: fc.constantFrom(0, 0.5, 100),
      alpha: tenths(0.5, 10),
    }),
  );
}

/** A polynomial of order one on the axis; only a constant is periodic. */
function factorOf({ lower, length, sides, coefficients }) {
  const scaled = sides === 'periodic' ? [] : coefficients.map((c, i) => c / length ** (i + 1));
  return polynomial([1, ...scaled], lower);
}

function expectReproduced({ axes, ...equation }) {
  const exact = separable(axes.map(factorOf));
  const sides = axes.map((axis) => axis.sides);
  const { periodic, problem } = manufacture(exact, { sides, ...equation });
  const mesh = createMesh({
    cells: axes.map(({ cells }) => cells),
    lower: axes.map(({ lower }) => lower),
    upper: axes.map(({ lower, length }) => lower + length),
    periodic,
  });
  const { values, coordinates } = solvePoisson(mesh, problem, { tolerance: 1e-13 });
  const expected = sample(exact.value, coordinates);

  const singular =
    equation.reaction === 0 && sides.flat().every((kind) => ['neumann', 'periodic'].includes(kind));
  const freeConstant = singular ? expected[0] - values[0] : 0;
  expect(
    relativeDistance(
      values.map((value) => value + freeConstant),
      expected,
    ),
  ).toBeLessThan(1e-9);
}

it.each([
  { dimension: 2, maxDegree: 8, maxCells: 13, numRuns: 120 },
  { dimension: 3, maxDegree: 5, maxCells: 5, numRuns: 50 },
])(
  'reproduces polynomials of degree p on any box under any conditions, in dimension $dimension',
  ({ numRuns, ...limits }) => {
    fc.assert(fc.property(arbitraryCase(limits), expectReproduced), { seed: 2019, numRuns });
  },
  60_000,
);

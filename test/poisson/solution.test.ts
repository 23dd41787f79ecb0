import { describe, expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { sidesOf } from '../support/boundaries.js';
import { manufacture, polynomial, separable } from '../support/manufactured.js';
import { relativeDistance, sample } from '../support/vectors.js';

// u = (1 + x³)(y + y²)(2 − z), without the last factor in 2D, lies in the space of degree 3.
const FACTORS = [polynomial([1, 0, 0, 1]), polynomial([0, 1, 1]), polynomial([2, -1])];
const BOXES = [
  { cells: [3, 4], lower: [-1, 0], upper: [2, 1], volume: 3, integral: (27 / 4) * (5 / 6) },
  {
    cells: [3, 4, 2],
    lower: [-1, 0, 1],
    upper: [2, 1, 1.5],
    volume: 1.5,
    integral: (27 / 4) * (5 / 6) * (3 / 8),
  },
];

describe.each(BOXES)('a Solution on $cells cells', ({ cells, lower, upper, volume, integral }) => {
  const dimension = cells.length;
  const exact = separable(FACTORS.slice(0, dimension));
  const solve = (equation = {}) => {
    const { problem } = manufacture(exact, {
      degree: 3,
      sides: sidesOf('dirichlet', dimension),
      ...equation,
    });
    return solvePoisson(createMesh({ cells, lower, upper }), problem, { tolerance: 1e-13 });
  };
  // Inside a cell, on faces between cells, and in two corners of the box.
  const points = [[0.3, 0.6, 1.1], [1, 0.5, 1.25], lower, upper].map((point) => point.slice(0, dimension));

  it('has the value of u at any point', () => {
    const u = solve();
    for (const point of points) expect(u.at(...point)).toBeCloseTo(exact.value(...point), 9);
  });

  it('has the gradient of u at any point', () => {
    const u = solve();
    for (const point of points) {
      const expected = exact.gradient(...point).slice(0, dimension);
      expect(Array.from(u.gradientAt(...point))).toEqual(expected.map((value) => expect.closeTo(value, 6)));
    }
  });

  it('integrates over the box', () => {
    expect(solve().integral()).toBeCloseTo(integral, 11);
  });

  it('measures the L2 distance to a field', () => {
    const shifted = (x, y, z) => exact.value(x, y, z) + 2;
    expect(solve().l2Error(shifted)).toBeCloseTo(2 * Math.sqrt(volume), 11);
  });

  it('pairs its values with their coordinates', () => {
    const { values, coordinates } = solve({ coefficient: 3, reaction: 2 });
    expect(coordinates).toHaveLength(dimension);
    expect(values).toHaveLength(cells.reduce((count, n) => count * 4 * n, 1));
    expect(relativeDistance(values, sample(exact.value, coordinates))).toBeLessThan(1e-11);
  });
});

it('places the unknowns at Gauss–Lobatto points', () => {
  const mesh = createMesh({ cells: [1, 1], lower: [-1, -1], upper: [1, 1] });
  const nodes = [-1, -1 / Math.sqrt(5), 1 / Math.sqrt(5), 1];
  const expected = nodes.flatMap((node) => Array(4).fill(expect.closeTo(node, 13)));
  const { coordinates } = solvePoisson(mesh, { degree: 3, source: 1 });
  expect(coordinates.map((axis) => Array.from(axis).sort((a, b) => a - b))).toEqual([expected, expected]);
});

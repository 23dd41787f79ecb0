import { expect, test } from 'vitest';
import { gaussRule } from '../../src/basis/legendre.js';
import { integrateSubcell } from '../../src/geometry/subcell-quadrature.js';
import { createMesh, dataOf } from '../../src/mesh/mesh.js';

const { PI, hypot, max, abs } = Math;

/** The volume and surface of a domain, with a Gauss rule of `points` points or with the solver's own for p = 3. */
function measures(cells, domain, points) {
  const { cut } = dataOf(createMesh({ cells, domain }));
  const h = 1 / cells[0];
  let [volume, surface] = [cut.cells.phase.filter((phase) => phase === 0).length, 0];
  if (!points) {
    const total = (set) => set.weights().reduce((a, b) => a + b);
    const { volumes, facets } = cut.rules(3);
    const irregular = [...volumes.values()].reduce((sum, set) => sum + total(set), 0);
    return [
      irregular + (cut.count - volumes.size) * h ** cells.length,
      facets.reduce((sum, facet) => sum + (facet.outer < 0 ? total(facet.points) : 0), 0),
    ];
  }
  for (const subcell of [...cut.cells.subcells.values()].flat()) {
    integrateSubcell(
      subcell,
      { base: () => gaussRule(points), line: gaussRule(1) },
      {
        volume: (mask) =>
          subcell.phaseOf(mask) === 0 ? (_, __, length, weight) => (volume += length * weight) : null,
        surface: () => (_, area) => (surface += hypot(...area)),
      },
    );
  }
  return [volume * h ** cells.length, surface * h ** (cells.length - 1)];
}

/** The trapezoidal rule, which is exact to rounding for a periodic integrand. */
function perimeter(a, b) {
  let sum = 0;
  for (let k = 0; k < 200; k++) sum += hypot(a * Math.sin((PI * k) / 100), b * Math.cos((PI * k) / 100));
  return (sum * PI) / 100;
}

const eccentricity = Math.sqrt(1 - (0.3 / 0.42) ** 2);
const SHAPES = {
  ellipse: [
    2,
    16,
    (x, y) => ((x - 0.51) / 0.42) ** 2 + ((y - 0.48) / 0.27) ** 2 - 1,
    PI * 0.42 * 0.27,
    perimeter(0.42, 0.27),
  ],
  ellipsoid: [
    3,
    8,
    (x, y, z) => ((x - 0.51) / 0.42) ** 2 + ((y - 0.48) ** 2 + (z - 0.53) ** 2) / 0.09 - 1,
    (4 / 3) * PI * 0.42 * 0.09,
    2 * PI * 0.09 * (1 + (0.42 * Math.asin(eccentricity)) / (0.3 * eccentricity)),
  ],
  torus: [
    3,
    12,
    (x, y, z) => (hypot(x - 0.51, y - 0.49) - 0.29) ** 2 + (z - 0.52) ** 2 - 0.16 ** 2,
    2 * PI ** 2 * 0.29 * 0.16 ** 2,
    4 * PI ** 2 * 0.29 * 0.16,
  ],
};

test.each(Object.keys(SHAPES))('the measures of the %s are right to rounding', (name) => {
  const [dimension, n, domain, volume, surface] = SHAPES[name];
  const found = measures(new Array(dimension).fill(n), domain);
  expect(abs(found[0] - volume)).toBeLessThan(1e-15);
  expect(abs(found[1] - surface)).toBeLessThan(5e-14);
});

test.each([
  ['ellipse', 1, 32, 256],
  ['ellipse', 2, 32, 256],
  ['ellipsoid', 2, 16, 32],
  ['torus', 1, 20, 40],
])('the %s converges at order 2q with q = %i', (name, points, coarse, fine) => {
  const [dimension, , domain, volume] = SHAPES[name];
  const error = (n) => abs(measures(new Array(dimension).fill(n), domain, points)[0] - volume);
  expect(Math.log(error(coarse) / error(fine)) / Math.log(fine / coarse)).toBeGreaterThan(2 * points - 0.15);
});

test('kinks are exact to rounding in 2D, and of at least second order on curved edges in 3D', () => {
  const lens = (x, y, z) => max(hypot(x - 0.36, y - 0.5, z) - 0.3, hypot(x - 0.66, y - 0.5, z) - 0.3);
  expect(abs(measures([9, 9], lens)[0] - 0.09 * ((2 * PI) / 3 - Math.sqrt(3) / 2))).toBeLessThan(2e-15);
  const tilted = (x, y, z) => max(hypot(x - 0.5, y - 0.5, z - 0.5) - 0.4, x + 0.7 * y + 0.4 * z - 1.05);
  const [coarse, fine] = [2, 5].map((n) => abs(measures([n, n, n], tilted)[0] - (2 / 3) * PI * 0.064));
  expect(fine).toBeLessThan(2.5e-5);
  expect(Math.log(coarse / fine) / Math.log(5 / 2)).toBeGreaterThan(2.5);
});

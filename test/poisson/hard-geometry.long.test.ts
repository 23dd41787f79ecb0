// Plain callbacks with kinks, crossings, thin layers and noise.
import { expect, test } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { ACROSS } from '../support/boundaries.js';
import { aroundOrigin, lensVolume, linearError, unitSolution } from '../support/measures.js';

const { abs, hypot, max, min, PI, sin } = Math;
const SITES = Array.from({ length: 12 }, (_, i) =>
  [0.618 * i + 0.1, 0.377 * i * i + 0.2].map((value) => value % 1),
);
const grains = SITES.slice(1).map((site) => (x, y) => {
  const distance = ([a, b]) => hypot(x - a, y - b);
  return distance(site) - min(...SITES.filter((other) => other !== site).map(distance));
});

test.each([
  ['a centred inclusion', [16, 16, 16], [(x, y, z) => hypot(x - 0.5, y - 0.5, z - 0.5) - 0.25]],
  ['two discs', [16, 16], [0.4, 0.6].map((centre) => (x, y) => hypot(x - centre, y - 0.5) - 0.22)],
  ['wavy bands', [16, 16], [1, 2, 3].map((k) => (x, y) => y - k / 4 - 0.1 * sin(2 * PI * k * x))],
  ['Voronoi grains', [16, 16], grains],
])('phases fill the box: %s', (_, cells, interfaces) => {
  const u = solvePoisson(createMesh({ cells, interfaces }), {
    degree: 1,
    boundary: { ...ACROSS, default: undefined, ...sidesBeyondX(cells) },
  });
  expect(u.l2Error((x) => x)).toBeLessThan(1e-7);
  expect(u.integral()).toBeCloseTo(0.5, 7);
});

/** Named one by one, so that a boundary that is not there would have no condition. */
function sidesBeyondX(cells) {
  const names = ['yMin', 'yMax', 'zMin', 'zMax'].slice(0, 2 * cells.length - 2);
  return Object.fromEntries(names.map((name) => [name, { neumann: 0 }]));
}

test.each([
  [
    'a drilled block',
    (x, y, z) => max(abs(x) - 0.8, abs(y) - 0.7, abs(z) - 0.4, 0.3 - hypot(x, y)),
    0.8 * (2.24 - 0.09 * PI),
  ],
  [
    'two unequal balls',
    (x, y, z) => min(hypot(x + 0.2, y, z - 0.1) - 0.7, hypot(x - 0.3, y - 0.2, z) - 0.5),
    (4 / 3) * PI * (0.343 + 0.125) - lensVolume(0.7, 0.5, hypot(0.5, 0.2, 0.1)),
  ],
  ['crossed cylinders', (x, y, z) => max(hypot(x, y), hypot(y, z)) - 0.6, (16 / 3) * 0.6 ** 3],
  ['a tee', (x, y, z) => min(hypot(y, z) - 0.5, max(hypot(x, y) - 0.5, -z)), 0.75 * PI - (8 / 3) * 0.125],
])('%s has its volume', (_, domain, volume) => {
  expect(abs(unitSolution({ ...aroundOrigin(7), domain }).integral() / volume - 1)).toBeLessThan(1e-4);
});

test.each([0.502, 0.5, 0.5000001])('two pieces in one cell do not leak, at R = %f', (radius) => {
  const mesh = createMesh({
    cells: [16, 8],
    upper: [2, 1],
    domain: (x, y) => radius - hypot(x - 1.06, y - 0.5),
  });
  expect(solvePoisson(mesh, { degree: 3, boundary: ACROSS }).l2Error((x) => Number(x > 1.06))).toBeLessThan(
    1e-8,
  );
});

test('33 interfaces in one cell', () => {
  const interfaces = Array.from({ length: 33 }, (_, i) => (x) => x - (0.49 * (i + 1)) / 34);
  const coefficient = Array.from({ length: 34 }, (_, i) => 1 + (i % 3));
  const layers = coefficient.slice(0, 33).reduce((sum, mu) => sum + 0.49 / 34 / mu, 0);
  const u = solvePoisson(createMesh({ cells: [2, 2], interfaces }), {
    degree: 2,
    coefficient,
    boundary: ACROSS,
  });
  expect(u.at(0.75, 0.3)).toBeCloseTo(1 - 0.25 / (layers + 1 - (0.49 * 33) / 34), 8);
});

test.each([8, 33].flatMap((n) => [0, 0.0123].map((shift) => [n, shift])))(
  'a saddle on %i² cells, %f off the centre',
  (n, shift) => {
    const mesh = {
      cells: [n, n],
      lower: [-1, -1],
      upper: [1, 1],
      interfaces: [(x, y) => (x - shift) * (y + shift)],
    };
    const zero = solvePoisson(createMesh(mesh), { degree: 2 });
    expect(zero.l2Error([1, 0]) ** 2).toBeCloseTo(2 + 2 * shift ** 2, 12);
  },
);

test.each([5e-5, 5e-4])('a curved shell of half-width %f', (half) => {
  const mesh = { cells: [16, 16], domain: (x, y) => abs(hypot(x - 0.5, y - 0.5) - 0.33) - half };
  expect(abs(unitSolution(mesh, 3).integral() / (4 * PI * 0.33 * half) - 1)).toBeLessThan(1e-5);
});

test('rounding noise costs no more calls', () => {
  const [exact, noisy] = [Number, Math.fround].map((round) => {
    let calls = 0;
    const domain = (x, y) => (calls++, round(hypot(x - 0.5, y - 0.5)) - 0.4);
    expect(unitSolution({ cells: [4, 4], domain }, 3).integral()).toBeCloseTo(0.16 * PI, 6);
    return calls;
  });
  expect(noisy).toBeLessThan(1.5 * exact);
});

test('a cone, whose tip is no crossing of smooth surfaces, reproduces a linear solution', () => {
  const domain = (x, y, z) => max(hypot(x, y) + 0.5 * z - 0.4, -0.7 - z);
  expect(linearError({ ...aroundOrigin(5), domain })).toBeLessThan(1e-4);
});

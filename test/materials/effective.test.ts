import { describe, expect, it } from 'vitest';
import { imageOf, randomImage } from '../../bench/workloads/media.js';
import { createMesh, effectiveCoefficient } from '../../src/index.js';
import { ball, union } from '../../src/shapes/index.js';

const effective = (mesh, coefficient, axis = 'x', degree = 1) =>
  effectiveCoefficient(createMesh(mesh), { degree, coefficient }, axis);

describe.each([false, true])('with periodic sides: %s', (isPeriodic) => {
  const [periodic, periodic3D] = [2, 3].map((length) => new Array(length).fill(isPeriodic));

  it.each([10, 1e6])('layers with a ratio of %d give the harmonic and the arithmetic mean', (ratio) => {
    const mesh = {
      image: imageOf([3, 2, 4], (i, j, k) => Number(k === 0)),
      upper: [1, 2, 3],
      periodic: periodic3D,
    };
    expect(effective(mesh, [1, ratio], 'z').value * (0.75 + 0.25 / ratio)).toBeCloseTo(1, 7);
    expect(effective(mesh, [1, ratio], 'y').value / (0.75 + 0.25 * ratio)).toBeCloseTo(1, 7);
  });

  it('closed pores, dead ends and pores that touch at an edge carry nothing', () => {
    const rows = ['.....', '#####', '..#..', '#.#.#', '##.##', '#####'];
    const image = imageOf([5, 6], (i, j) => Number(rows[j][i] === '#'));
    const { value, volumeFraction, solution } = effective({ image, phases: [0], periodic }, 3, 'x', 2);
    expect(value).toBeCloseTo(3 / 6, 7);
    expect(volumeFraction).toBeCloseTo(12 / 30, 14);
    expect(solution.at(1, 0.5) - solution.at(4, 0.5)).toBeCloseTo(3 / 5, 7);
    expect(solution.at(2.5, 4.5)).toBeCloseTo(0, 14);
    expect(effective({ image, phases: [0], periodic }, 3, 'y').value).toBe(0);
  });

  it('a smooth μ gives its harmonic mean', () => {
    const { value } = effective({ cells: [12, 3], periodic }, (x) => 2 + Math.sin(2 * Math.PI * x), 'x', 4);
    expect(value).toBeCloseTo(Math.sqrt(3), 6);
  });
});

it.each([0.5, 0, 0.1])("a periodic array of discs has Rayleigh's value, wherever it is cut: %d", (x) => {
  const discs = union(...[0, 1].map((shift) => ball([x + shift, 0.5], Math.sqrt(0.3 / Math.PI))));
  const mesh = { cells: [12, 12], periodic: [true, true], interfaces: [discs] };
  expect(effective(mesh, [10, 1], 'x', 4).value).toBeCloseTo(1.652036011, 6);
});

it('follows a periodic path that winds through two periods', () => {
  const image = imageOf([4, 8], (i, j) => Number((j - i + 8) % 4 > 1));
  const mesh = { image, phases: [0], periodic: [true, true] };
  const whole = effective(mesh, 1).value;
  expect(whole).toBeGreaterThan(0.1);
  expect(
    effective({ ...mesh, image: imageOf([4, 4], (i, j) => Number((j - i + 8) % 4 > 1)) }, 1).value,
  ).toBeCloseTo(whole, 8);
});

it('solves a periodic cell at any ratio, and warns where rounding takes its digits', () => {
  const mesh = { image: randomImage([24, 24], (uniform) => Number(uniform < 0.3)), periodic: [true, true] };
  const [high, extreme] = [1e8, 1e12].map((ratio) => effective(mesh, [1, ratio]));
  expect(extreme.value / high.value).toBeCloseTo(1, 2);
  expect(high.solution.report.warnings).toEqual([]);
  expect(extreme.solution.report.warnings.join()).toMatch(/Rounding leaves the effective coefficient/);
});

it.each([10, 1e3, 1e6, 1e12])(
  'a checkerboard with a ratio of %d does not depend on its orientation',
  (ratio) => {
    const results = [0, 1].flatMap((flip) =>
      ['x', 'y'].map((axis) =>
        effective(
          { image: imageOf([8, 8], (i, j) => Number(i < 4) ^ Number(j < 4) ^ flip) },
          [1, ratio],
          axis,
        ),
      ),
    );
    for (const { value, solution } of results) {
      expect(value / results[0].value).toBeCloseTo(1, 3);
      expect(solution.report.warnings).toEqual([]);
    }
  },
);

it('keeps its digits among islands of any ratio', () => {
  const mesh = { image: randomImage([24, 24], (uniform) => Number(uniform < 0.3)) };
  for (const ratio of [1e12, 1e16])
    expect(effective(mesh, [1, ratio]).value / effective(mesh, [1, 1e9]).value).toBeCloseTo(1, 6);
  const layers = imageOf([16, 1], (i) => 100 ** Math.min(i, 15 - i));
  const resistance = layers.values.reduce((sum, mu) => sum + 1 / (16 * mu), 0);
  expect(effective({ cells: [16, 16] }, layers).value * resistance).toBeCloseTo(1, 6);
});

it('counts a resistance between the phases', () => {
  const mesh = createMesh({ image: imageOf([2, 2], (i) => i) });
  expect(effectiveCoefficient(mesh, { degree: 1, jump: { resistance: 3 } }, 'x').value).toBeCloseTo(2 / 5, 8);
});

it('refuses an axis that the mesh lacks, and data', () => {
  const mesh = createMesh({ cells: [2, 2] });
  expect(() => effectiveCoefficient(mesh, { degree: 1 }, 'z')).toThrow(/axis: expected 'x' or 'y'/);
  expect(() => effectiveCoefficient(mesh, { degree: 1, source: 1 }, 'x')).toThrow(/problem.source: unknown/);
});

import { describe, expect, it } from 'vitest';
import { corner, ELECTRODE, imageOf, RANDOM_MEDIA, spe10, SPE10 } from '../../bench/workloads/media.js';
import { createMesh, effectiveCoefficient } from '../../src/index.js';
import { readImage } from '../../src/io/index.js';

const solve = ({ mesh, coefficient }, degree, axis = 'x') =>
  effectiveCoefficient(createMesh(mesh), { degree, coefficient }, axis);

function expectSteady(small, large) {
  const [few, more] = [small, large].map(({ solution }) => solution.report.iterations);
  expect(more).toBeLessThanOrEqual(Math.min(30, few + 5));
}

describe.each([1, 2])('iterations grow by at most 5 over a 64-fold size, at p = %i', (degree) => {
  it.each(Object.keys(RANDOM_MEDIA))('%s', (name) => {
    for (const sizes of [
      [
        [32, 32],
        [256, 256],
      ],
      [
        [12, 12, 12],
        [48, 48, 48],
      ],
    ].slice(0, 3 - degree))
      expectSteady(...sizes.map((shape) => solve(RANDOM_MEDIA[name](shape), degree)));
  });
});

// The bounds are those of conforming elements on the problem and on its dual.
it.skipIf(!SPE10).each([
  [2, [100, 20]],
  [1, [800, 160]],
])('SPE10 model 1 lies within its bounds at p = %i on %j cells', (degree, cells) => {
  const on = (shape) => ({ mesh: { cells: shape, upper: [2500, 50] }, coefficient: spe10() });
  const [along, across] = ['x', 'y'].map((axis) => solve(on(cells), degree, axis));
  expect(Math.abs(along.value - 129.43)).toBeLessThan(0.12);
  expect(Math.abs(across.value - 3.0087)).toBeLessThan(0.0042);
  expectSteady(solve(on([100, 20]), degree), solve(on([800, 160]), degree));
});

describe.skipIf(!ELECTRODE)("TauFactor's electrode", () => {
  const pores = (image, axis) => solve({ mesh: { image, phases: [0] } }, 1, axis);

  // With the solid as μ = 1e-6, version 0.1.0 gave these.
  it.each([
    [32, 0.437347, 1.8983],
    [64, 0.43573, 1.9639],
  ])('has its tortuosity on %i³ voxels', async (side, porosity, tortuosity) => {
    const { value, volumeFraction } = pores(corner(await readImage(ELECTRODE), side), 'z');
    expect(volumeFraction).toBeCloseTo(porosity, 5);
    expect(Math.abs(volumeFraction / value / tortuosity - 1)).toBeLessThan(0.015);
  });

  it('changes by under 1 % when it is mirrored or transposed', async () => {
    const { shape, values } = corner(await readImage(ELECTRODE), 64);
    const at = (i, j, k) => values[i + 64 * (j + 64 * k)];
    const { value } = pores({ shape, values }, 'z');
    for (const [moved, axis] of [
      [(i, j, k) => at(i, j, 63 - k), 'z'],
      [(i, j, k) => at(63 - i, j, k), 'z'],
      [(i, j, k) => at(63 - i, 63 - j, 63 - k), 'z'],
      [(i, j, k) => at(k, 63 - j, i), 'x'],
    ])
      expect(Math.abs(pores(imageOf(shape, moved), axis).value / value - 1)).toBeLessThan(0.01);
  });
});

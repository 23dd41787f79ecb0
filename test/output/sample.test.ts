import { expect, it } from 'vitest';
import { createMesh, InputError, solvePoisson } from '../../src/index.js';
import { sample, toPng } from '../../src/output/index.js';
import { hasModule, python } from '../io/python.js';
import { scratchFolder } from '../io/scratch.js';

const path = scratchFolder();
const problem = {
  degree: 1,
  boundary: { dirichlet: (x: number, y: number, z: number) => x + 10 * y + 100 * z },
};
const flat = solvePoisson(createMesh({ cells: [4, 2], upper: [2, 1], domain: (x) => x - 1.3 }), problem);
const solid = solvePoisson(createMesh({ cells: [2, 2, 2] }), problem);
const near = (values: number[]) =>
  values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 9)));

it('spaces the axes alike, with NaN outside the domain', () => {
  const samples = sample(flat, { resolution: 3 });
  expect(samples.coordinates.map((along) => [...along])).toEqual([
    [0, 1, 2],
    [0, 1],
  ]);
  expect([...samples.values]).toEqual(near([0, 1, NaN, 10, 11, NaN]));
  expect(samples.toCsv()).toMatch(/^x,y,u\n0,0,.+\n1,0,.+\n2,0,\n0,1,.+\n1,1,.+\n2,1,\n$/);
});

it('samples a slice', () => {
  const { axes, values } = sample(solid, { resolution: 2, slice: { y: 0.3 } });
  expect(axes).toEqual(['x', 'z']);
  expect([...values]).toEqual(near([3, 4, 103, 104]));
});

it.skipIf(!hasModule('numpy'))('gives NumPy an array indexed by x, y and z', () => {
  const file = path('u.npy', sample(solid, { resolution: [2, 3, 5] }).toNpy());
  const script = 'import numpy, sys; u = numpy.load(sys.argv[1]); print(u.shape, round(u[1, 1, 1], 5))';
  expect(python('-c', script, file)).toBe('(2, 3, 5) 31.0\n');
});

it.each([
  [{ resolution: 1 }, 'from 2 to 4096'],
  [{ resolution: 1e9 }, 'from 2 to 4096'],
  [{ resolution: 4096 }, 'exceed the limit of 4,194,304'],
  [{ resolution: [4] }, 'one for each of'],
  [{ slice: { z: 1.5 } }, 'expected z from 0 to 1'],
  [{ slice: { x: 0, y: 0 } }, 'one axis'],
  [{ slise: 1 }, 'unknown option'],
  [null, 'expected an object'],
])('refuses the options %j', (options, message) => {
  for (const output of [sample, toPng]) {
    expect(() => output(solid, options as never)).toThrow(InputError);
    expect(() => output(solid, options as never)).toThrow(message);
  }
});

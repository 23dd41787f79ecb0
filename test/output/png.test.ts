import { expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { toPng } from '../../src/output/index.js';
import { ticksOf } from '../../src/output/picture/ticks.js';
import { hasModule, python } from '../io/python.js';
import { scratchFolder } from '../io/scratch.js';

const path = scratchFolder();

const COLUMN = `
import sys
from vtkmodules.vtkIOImage import vtkPNGReader
reader = vtkPNGReader(); reader.SetFileName(sys.argv[1]); reader.Update()
image = reader.GetOutput(); width, height, _ = image.GetDimensions()
print([[image.GetScalarComponentAsDouble(width // 2, y, 0, c) for c in range(3)] for y in range(height)])`;

it.skipIf(!hasModule('vtkmodules'))('draws y upward, and leaves the outside blank', () => {
  const mesh = createMesh({ cells: [2, 2], domain: (_, y) => y - 0.6 });
  const solution = solvePoisson(mesh, { degree: 1, boundary: { dirichlet: (_, y) => y } });
  const upward: number[][] = JSON.parse(
    python('-c', COLUMN, path('u.png', toPng(solution, { resolution: 100 }))),
  );
  const start = upward.findIndex((colour) => colour.join() === '68,1,84');
  expect(upward[start + 59]).toEqual([253, 231, 37].map((level) => expect.closeTo(level, -1)));
  expect(upward.slice(start + 60, start + 100).flat()).toEqual(Array(120).fill(255));
});

it.each([0, 7, -1e-200, 1e100])('draws the constant %s at the least resolution', (value) => {
  const mesh = createMesh({ cells: [1, 1, 1], upper: [1e22, 1e22, 1e22] });
  const solution = solvePoisson(mesh, { degree: 1, boundary: { dirichlet: value } });
  expect(Buffer.from(toPng(solution, { resolution: 2 })).toString('latin1', 1, 4)).toBe('PNG');
});

it.each([
  [0, 1, 5, '0.0 0.2 0.4 0.6 0.8 1.0'],
  [-1.6, 1.6, 4, '-1 0 1'],
  [0, 1e-6, 2, '0 5e-7 1e-6'],
  [1e6, 2e6, 2, '1e6 1.5e6 2e6'],
  [1000, 1000.02, 2, '1000.00 1000.01 1000.02'],
])('labels %s to %s', (low, high, most, labels) => {
  expect(ticksOf(low, high, most).map(({ label }) => label)).toEqual(labels.split(' '));
});

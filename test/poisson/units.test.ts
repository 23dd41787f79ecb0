import { expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { bubble } from '../support/model-problems.js';

function solveScaled({ f = 1, mu = 1, length = 1 }) {
  const mesh = createMesh({ cells: [16, 16], upper: [length, length] });
  const source = (x, y) => f * bubble.source(x / length, y / length);
  const u = solvePoisson(mesh, { degree: 3, coefficient: mu, source });
  const amplitude = (f * length ** 2) / mu;
  const error = u.l2Error((x, y) => amplitude * bubble.exact(x / length, y / length));
  return { scaledError: error / (amplitude * length), iterations: u.report.iterations };
}

it.each([
  { f: 1e20 },
  { f: 1e-20 },
  { mu: 1e12 },
  { mu: 1e-12 },
  { length: 1e-9 },
  { f: 1e-20, mu: 1e12, length: 1e-9 },
])('the change of units %j scales the solution and keeps the iteration count', (scales) => {
  const { scaledError, iterations } = solveScaled(scales);
  expect(scaledError).toBeLessThan(1e-12);
  expect(Math.abs(iterations - solveScaled({}).iterations)).toBeLessThanOrEqual(1);
});

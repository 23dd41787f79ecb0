import { describe, expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { ACROSS } from '../support/boundaries.js';
import { bubble } from '../support/model-problems.js';

describe('cell counts that do not halve', () => {
  const solve = (cells) => solvePoisson(createMesh({ cells }), { degree: 2, source: bubble.source });

  it.each([
    [1, 1],
    [3, 3],
    [7, 5],
    [97, 97],
    [64, 1],
  ])('give the exact solution on %i × %i', (...cells) => {
    expect(solve(cells).l2Error(bubble.exact)).toBeLessThan(1e-11);
  });

  it('cost about the same on 97 × 97 as on 96 × 96', () => {
    const odd = solve([97, 97]).report;
    const even = solve([96, 96]).report;
    expect(odd.iterations).toBeLessThanOrEqual(even.iterations + 2);
    expect(odd.memoryBytes).toBeLessThan(1.25 * even.memoryBytes);
  });
});

describe('stretched cells', () => {
  const { PI, sin } = Math;

  function solveOnStrip(length) {
    const exact = (x, y) => sin((PI * x) / length) * sin(PI * y);
    const source = (x, y) => PI ** 2 * (1 + 1 / length ** 2) * exact(x, y);
    const u = solvePoisson(createMesh({ cells: [32, 32], upper: [length, 1] }), { degree: 3, source });
    return { rmsError: u.l2Error(exact) / Math.sqrt(length), iterations: u.report.iterations };
  }

  it.each([4, 12, 100])('at most double the iterations at aspect ratio %i', (length) => {
    const { rmsError, iterations } = solveOnStrip(length);
    expect(rmsError).toBeLessThan(5e-8);
    expect(iterations).toBeLessThanOrEqual(solveOnStrip(1).iterations + 2);
  });
});

describe('stretched cells under `size`', () => {
  const solveAcross = (mesh) => {
    const u = solvePoisson(createMesh(mesh), { degree: 2, boundary: ACROSS });
    expect(Math.abs(u.at(0.3 * mesh.upper[0], 0.5, 0.5) - 0.3)).toBeLessThan(1e-6);
    return u.report.iterations;
  };

  it.each([100, 300])('take the usual iterations at an aspect ratio of %i', (length) => {
    expect(solveAcross({ cells: [8, 8], upper: [length, 1], size: length / 63 })).toBeLessThanOrEqual(9);
  });

  it.each([
    [[100, 1], 22],
    [[100, 1, 1], 22],
    [[100, 100, 1], 34],
  ])('converge on a graded mesh of %j', (upper, most) => {
    const distance = (...point) => Math.hypot(...upper.map((side, axis) => point[axis] / side - 0.4));
    const size = (x, y, z) => 100 * Math.max(0.04, distance(x, y, z) / 3);
    expect(solveAcross({ cells: upper.map(() => 4), upper, size })).toBeLessThanOrEqual(most);
  });
});

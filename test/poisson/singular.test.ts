import { describe, expect, it } from 'vitest';
import { createMesh, InputError, solvePoisson } from '../../src/index.js';
import { bestWaveError } from '../support/approximation.js';
import { thrownBy } from '../support/thrown.js';

const { PI, cos, sin } = Math;

describe('a singular problem', () => {
  it('has the solution of zero mean under Neumann conditions', () => {
    const problem = { degree: 3, source: (x) => 12 * x - 6, boundary: { neumann: 0 } };
    const u = solvePoisson(createMesh({ cells: [8, 8] }), problem);
    expect(u.l2Error((x) => 3 * x ** 2 - 2 * x ** 3 - 0.5)).toBeLessThan(1e-12);
    expect(u.integral()).toBeCloseTo(0, 13);
  });

  // With one or two cells on a periodic axis, both neighbours of a cell are the same cell.
  describe.each([3, 8])('with periodic sides at p = %i', (degree) => {
    it.each([
      [16, 16],
      [1, 16],
      [16, 1],
      [2, 16],
      [2, 2],
      [1, 1],
    ])('is solved on %i × %i cells', (...cells) => {
      const exact = (x, y) => sin(2 * PI * x) * sin(2 * PI * y);
      const source = (x, y) => 8 * PI ** 2 * exact(x, y);
      const u = solvePoisson(createMesh({ cells, periodic: [true, true] }), { degree, source });
      expect(u.l2Error(exact)).toBeLessThan(2.5 * bestWaveError(degree, cells) + 1e-9);
      expect(u.integral()).toBeCloseTo(0, 13);
      expect(u.report.warnings).toEqual([]);
    });
  });
});

describe('incompatible data', () => {
  const exact = (x, y) => cos(PI * x) * cos(PI * y);
  const solve = (defect, options?) => {
    const source = (x, y) => defect + 2 * PI ** 2 * exact(x, y);
    return solvePoisson(
      createMesh({ cells: [16, 16] }),
      { degree: 3, source, boundary: { neumann: 0 } },
      options,
    );
  };

  it.each([1, 7])('are refused with their defect, %i', (defect) => {
    const { message } = thrownBy(() => solve(defect), InputError);
    const numbers = message.match(/\d+(\.\d+)?(e[+-]?\d+)?/g).map(Number);
    expect(numbers).toContainEqual(expect.closeTo(defect, 3));
  });

  it('are projected on request', () => {
    const u = solve(1, { incompatible: 'project' });
    expect(u.l2Error(exact)).toBeLessThan(5e-7);
    expect(u.report.compatibilityDefect).toBeCloseTo(1, 13);
  });

  it('are projected unasked where the defect is small', () => {
    const u = solve(1e-3);
    expect(u.l2Error(exact)).toBeLessThan(5e-7);
    expect(u.report.compatibilityDefect).toBeCloseTo(1e-3, 13);
  });
});

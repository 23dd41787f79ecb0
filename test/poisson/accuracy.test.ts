import { describe, expect, it } from 'vitest';
import { solvePoisson } from '../../src/index.js';
import { bestWaveError } from '../support/approximation.js';
import { waveProblem } from '../support/model-problems.js';

// Cells per axis: fine enough to be asymptotic, coarse enough to keep errors well above round-off.
const REFINEMENTS = [
  { degree: 1, coarse: 8, fine: 16 },
  { degree: 2, coarse: 6, fine: 12 },
  { degree: 3, coarse: 5, fine: 8 },
  { degree: 4, coarse: 4, fine: 7 },
  { degree: 5, coarse: 4, fine: 6 },
  { degree: 6, coarse: 3, fine: 5 },
  { degree: 7, coarse: 3, fine: 4 },
  { degree: 8, coarse: 3, fine: 4 },
];

const EQUATIONS = [
  { kind: 'dirichlet', coefficient: 1, reaction: 0 },
  { kind: 'neumann', coefficient: 1, reaction: 0 },
  { kind: 'robin', coefficient: 1, reaction: 0 },
  { kind: 'periodic', coefficient: 1, reaction: 0 },
  { kind: 'mixed', coefficient: 0.5, reaction: 0 },
  { kind: 'mixed, periodic in x', coefficient: 2, reaction: 60 },
];

describe.each([2, 3])('the L2 error in %iD', (dimension) => {
  const cube = (n) => Array(dimension).fill(n);

  describe.each(EQUATIONS)('$kind, μ = $coefficient, σ = $reaction', (equation) => {
    it.each(REFINEMENTS)('falls as h^(p+1) for p = $degree', ({ degree, coarse, fine }) => {
      const [coarseError, fineError] = [coarse, fine].map((n) => {
        const { mesh, problem, exact } = waveProblem({ cells: cube(n), degree, ...equation });
        return solvePoisson(mesh, problem, { tolerance: 1e-13 }).l2Error(exact);
      });
      const slope = Math.log(coarseError / fineError) / Math.log(fine / coarse);
      expect(Math.abs(slope - (degree + 1))).toBeLessThan(0.25);

      // One-sided LDG tends to the Gauss–Radau projection, which is 1.4 to 1.7 times the best possible.
      const excess = fineError / bestWaveError(degree, cube(fine));
      expect(excess).toBeGreaterThan(1);
      expect(excess).toBeLessThan(2);
    });
  });
});

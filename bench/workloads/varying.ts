// The problem of deal.II's step-37: −∇·(μ∇u) = 1 on the unit box, with u = 0 on its boundary.
import type { Field } from '../../src/index.js';
import type { BoxSize } from '../cases.js';
import type { PoissonCase } from './workload.js';

// z is 0 in 2D, so the same formula serves both dimensions.
function varyingMu(x: number, y: number, z: number): number {
  return 1 / (0.05 + 2 * (x * x + y * y + z * z));
}

export function varyingCase(
  { dimension, degree, cellsPerAxis }: BoxSize,
  coefficient: Field = varyingMu,
): PoissonCase {
  return {
    mesh: { cells: new Array<number>(dimension).fill(cellsPerAxis) },
    problem: { degree, coefficient, source: 1 },
    centre: [0.5, 0.5, dimension === 3 ? 0.5 : 0],
  };
}

// The capacitance of a unit cube in open space, over 4π. By symmetry one octant will do.
import { solveAdaptive } from 'ldg-multigrid';
import { box, complement } from 'ldg-multigrid/shapes';

// Far away u falls as 1 / r, and such a u satisfies this condition.
const far = {
  robin: { alpha: (x, y, z, nx, ny, nz) => (x * nx + y * ny + z * nz) / (x * x + y * y + z * z) },
};
const u = solveAdaptive(
  { cells: [4, 4, 4], upper: [16, 16, 16], domain: complement(box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5])) },
  {
    degree: 3,
    boundary: { domain: { dirichlet: 1 }, xMax: far, yMax: far, zMax: far, default: { neumann: 0 } },
  },
  { error: 7e-3 },
);
console.log(`capacitance: ${(8 * u.flux('domain')) / (4 * Math.PI)}`);

// The conductivity of a square with inclusions: the heat that crosses it when its ends differ by one degree.
import { solveAdaptive } from 'ldg-multigrid';
import { ball, box, union } from 'ldg-multigrid/shapes';

function conductivity(inclusions, k, error) {
  const boundary = { xMin: { dirichlet: 0 }, xMax: { dirichlet: 1 }, default: { neumann: 0 } };
  const mesh = { cells: [4, 4], interfaces: [inclusions] };
  return solveAdaptive(mesh, { degree: 3, coefficient: [k, 1], boundary }, { error }).flux('xMax');
}

const disc = (area) => ball([0.5, 0.5], Math.sqrt(area / Math.PI));
console.log(`disc of area 0.3: ${conductivity(disc(0.3), 10, 1e-4)}`);
console.log(`disc of area 0.5: ${conductivity(disc(0.5), 10, 1e-4)}`);
console.log(`disc of area 0.7: ${conductivity(disc(0.7), 50, 1e-4)}`);
const checkerboard = union(box([0, 0], [0.5, 0.5]), box([0.5, 0.5], [1, 1]));
console.log(`checkerboard: ${conductivity(checkerboard, 10, 2e-3)}`);

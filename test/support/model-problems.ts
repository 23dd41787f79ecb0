import { createMesh } from '../../src/index.js';
import { sidesOf } from './boundaries.js';
import { manufacture, shiftedWaves } from './manufactured.js';

/** A smooth problem on the unit box with non-zero data. Other keys go to `manufacture`. */
export function waveProblem({ cells, kind = 'dirichlet', ...equation }) {
  const exact = shiftedWaves(cells.length);
  const { periodic, problem } = manufacture(exact, { sides: sidesOf(kind, cells.length), ...equation });
  return { mesh: createMesh({ cells, periodic }), problem, exact: exact.value };
}

/** −Δu = f on the unit square for u = x(1 − x) y(1 − y), which every degree from 2 holds exactly. */
export const bubble = {
  exact: (x, y) => x * (1 - x) * y * (1 - y),
  source: (x, y) => 2 * (x * (1 - x) + y * (1 - y)),
};

import { Basis } from '../basis/basis.js';
import { outer, smallMatrix, times, transposed, type SmallMatrix } from '../dense/small-matrix.js';
import { symmetricEigen } from '../dense/symmetric-eigen.js';
import type { Equation } from './equation.js';

function combination(n: number, ...terms: [number, SmallMatrix][]): SmallMatrix {
  return smallMatrix(n, n, (i, j) =>
    terms.reduce((sum, [weight, { values }]) => sum + weight * values[i + j * n], 0),
  );
}

/** The diagonal block of the 1D matrix, for a cell of width 1 between two others. */
function interiorBlock(basis: Basis, { scheme, penalty }: Equation): SmallMatrix {
  const n = basis.order;
  const share = scheme === 'ldg' ? 1 : 0.5;
  const [left, right] = [basis.at(0), basis.at(1)];
  const [onLeft, onRight] = [outer(left, left), outer(right, right)];
  const lifting = combination(n, [share, onLeft], [share - 1, onRight]);
  const gradient = combination(n, [1, basis.derivative], [1, lifting]);
  const square = (matrix: SmallMatrix): SmallMatrix => times(transposed(matrix), matrix);
  // The liftings into the neighbours have the norm ‖φ(0)‖² = n². SIP is LDG less all the squares of liftings.
  const neighbours = scheme === 'sip' ? 0 : n * n;
  return combination(
    n,
    [1, square(gradient)],
    [scheme === 'sip' ? -1 : 0, square(lifting)],
    [penalty.interior + neighbours * (1 - share) ** 2, onLeft],
    [penalty.interior + neighbours * share ** 2, onRight],
  );
}

const MOST_CACHED = 64;
const bases = new Map<string, Basis>();

/**
 * The basis in which the diagonal block of a regular interior element is diagonal, so that the smoother inverts
 * it with one multiplication per unknown. Any orthonormal basis would give the same solution.
 */
export function eigenbasis(degree: number, equation: Equation): Basis {
  const key = `${degree} ${equation.scheme} ${equation.penalty.interior}`;
  if (!bases.has(key)) {
    if (bases.size === MOST_CACHED) bases.clear();
    bases.set(key, new Basis(symmetricEigen(interiorBlock(Basis.legendre(degree + 1), equation)).vectors));
  }
  return bases.get(key)!;
}

import { consuming, type BlockMatrix } from '../linalg/block-matrix.js';
import type { BlockStore } from '../linalg/block-store.js';
import { sumOfProducts, tripleProduct } from '../linalg/spmm.js';
import type { Equation } from './equation.js';
import { Fluxes } from './fluxes.js';
import { assembleGradient } from './gradient.js';
import { assembleBoundaryPenalty, assembleInteriorPenalty } from './penalty.js';
import type { Space } from './space.js';
import { weightedMass } from './weighted-mass.js';

/** A = Σₖ Gₖᵀ M_μ Gₖ + T + R */
export interface DgOperators {
  readonly mass: BlockMatrix;
  readonly weightedMass: BlockMatrix;
  readonly gradient: readonly BlockMatrix[];
  readonly penalty: BlockMatrix;
  readonly remainder: BlockMatrix;
  readonly fluxes: Fluxes;
  /** Per element, whether σ, α or a Dirichlet side keeps it from floating. */
  readonly held: Uint8Array;
}

/** SIP's consistency terms, ∇_hᵀ M_μ L and its transpose, for each axis. */
function consistencyTerms(
  broken: readonly BlockMatrix[],
  weighted: BlockMatrix,
  lifting: readonly BlockMatrix[],
): BlockMatrix[] {
  return consuming(lifting, () =>
    broken.flatMap((part, axis) => {
      const term = consuming([part.transpose()], (left) => tripleProduct(left, weighted, lifting[axis]));
      return [term, term.transpose()];
    }),
  );
}

/** SIP takes the same form, with the broken gradient for G and its consistency terms in R. */
export function assembleOperators(
  store: BlockStore,
  space: Space,
  equation: Equation,
  penaltyScale = 1,
): DgOperators {
  const mass = weightedMass(store, space).matrix;
  const coefficient = weightedMass(store, space, equation.coefficient);
  const fluxes = new Fluxes(equation, coefficient.means);
  const sip = equation.scheme === 'sip';
  const gradient = assembleGradient(space, fluxes, mass, sip ? 'broken' : 'whole');
  const parts = [
    weightedMass(store, space, equation.reaction).matrix,
    assembleBoundaryPenalty(store, space, fluxes),
  ];
  const held = new Uint8Array(space.elements.count);
  for (const part of parts) part.forEachTerm((element) => (held[element] = 1));
  if (sip)
    parts.push(
      ...consistencyTerms(gradient, coefficient.matrix, assembleGradient(space, fluxes, mass, 'lifting')),
    );
  return {
    mass,
    weightedMass: coefficient.matrix,
    gradient,
    penalty: assembleInteriorPenalty(store, space, fluxes, penaltyScale),
    remainder: consuming(parts, () =>
      sumOfProducts(
        parts.map((left) => ({ left })),
        { symmetric: true },
      ),
    ),
    fluxes,
    held,
  };
}

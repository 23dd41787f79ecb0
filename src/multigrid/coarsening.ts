import { invertBlockDiagonal } from '../linalg/block-inverse.js';
import { consuming, type BlockMatrix } from '../linalg/block-matrix.js';
import { multiply, sumOfProducts, tripleProduct } from '../linalg/spmm.js';
import { systemMatrix, type Operators } from './operators.js';

/** The step from one level to the next coarser. */
export interface Transfer {
  /** I, from coarse to fine, and Iᵀ. */
  readonly interpolation: BlockMatrix;
  readonly restriction: BlockMatrix;
  /** 1 inherits τ; ½ keeps τ̃ as h doubles. */
  readonly penaltyScale: number;
  readonly interfaceScale: number;
  /** Assembles on the coarse mesh, where there is one. */
  readonly rediscretise?: () => Operators;
}

export type Coarsening = (fine: Operators, transfer: Transfer) => Operators;

/** scale · Iᵀ X I, for a symmetric X. */
function galerkin(
  x: BlockMatrix | undefined,
  { interpolation, restriction }: Transfer,
  scale = 1,
): BlockMatrix | undefined {
  // Only the upper triangle is computed, which row i reaches from its first parent on.
  const firstColumn = (row: number): number => interpolation.terms.column[interpolation.rowStart[row]] ?? 0;
  return (
    x &&
    consuming([multiply(x, interpolation, { firstColumn })], (right) =>
      sumOfProducts([{ left: restriction, right, scale }], { symmetric: true }),
    )
  );
}

/** Lines 4 to 6 of the paper's Algorithm 1. */
export const fluxCoarsening: Coarsening = (fine, transfer) => {
  const mass = galerkin(fine.mass, transfer); // M_c = Iᵀ M I
  let gradient: BlockMatrix[] = [];
  if (fine.gradient.length > 0) {
    const projection = consuming([invertBlockDiagonal(mass!)], (inverse) =>
      tripleProduct(inverse, transfer.restriction, fine.mass!),
    );
    gradient = fine.gradient.map((g) => tripleProduct(projection, g, transfer.interpolation)); // G_c = M_c⁻¹ Iᵀ M G I
    projection.release();
  }
  return {
    mass,
    weightedMass: fine.weightedMass === fine.mass ? mass : galerkin(fine.weightedMass, transfer),
    gradient,
    penalty: galerkin(fine.penalty, transfer, transfer.penaltyScale), // T_c = Iᵀ T I
    interfacePenalty: galerkin(fine.interfacePenalty, transfer, transfer.interfaceScale),
    remainder: galerkin(fine.remainder, transfer),
  };
};

/** A_c = Iᵀ A I, the paper's RAT. */
export const primalCoarsening: Coarsening = ({ mass, penalty, interfacePenalty, ...rest }, transfer) =>
  consuming([systemMatrix(rest)], (remainder) =>
    fluxCoarsening({ mass, gradient: [], penalty, interfacePenalty, remainder }, transfer),
  );

const geometricCoarsening: Coarsening = (_, transfer) => transfer.rediscretise!();

export const COARSENINGS = { flux: fluxCoarsening, primal: primalCoarsening, geometric: geometricCoarsening };

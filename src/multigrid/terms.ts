// What a level is: A as a sum of terms, each of which knows how it coarsens.
import { invertBlockDiagonal } from '../blocks/block-inverse.js';
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { galerkin, sumOfProducts, tripleProduct, type MatrixProduct } from '../blocks/spmm.js';

/** The step from one level to the next coarser. */
export interface Transfer {
  /** I, from coarse to fine, and Iᵀ. */
  readonly interpolation: BlockMatrix;
  readonly restriction: BlockMatrix;
  /** 1 inherits τ; ½ keeps τ̃ as h doubles. */
  readonly penaltyScale: number;
  readonly interfaceScale: number;
  /** Iᵀ X I for a multiple X of M, where that is known without a product. */
  readonly knownMass?: (mass: BlockMatrix) => BlockMatrix | undefined;
  /** Assembles on the coarse mesh, where there is one. */
  readonly rediscretise?: () => Level;
}

export interface Term {
  /** Whether it is a penalty, which coarse levels may rescale. */
  readonly isPenalty?: boolean;
  /** Products whose sum is the term. */
  products(): MatrixProduct[];
  /** The masses are M on this level and on the next. */
  coarsened(transfer: Transfer, mass?: BlockMatrix, coarseMass?: BlockMatrix): Term;
}

export interface Level {
  /** M. Only a term with a gradient needs it. */
  readonly mass?: BlockMatrix;
  readonly terms: readonly Term[];
  /** A, if it is known already. */
  readonly matrix?: BlockMatrix;
}

/** M_μ, which may be M itself. */
export interface Masses {
  readonly weightedMass: BlockMatrix;
  /** Where μ is a tensor, these stand in its place: ∫ μₖₗ u v for each entry that is not zero. */
  readonly tensorMass?: readonly MassEntry[];
}

export interface MassEntry {
  readonly row: number;
  readonly column: number;
  readonly matrix: BlockMatrix;
}

export function massEntries({ weightedMass, tensorMass }: Masses, dimension: number): readonly MassEntry[] {
  return (
    tensorMass ??
    Array.from({ length: dimension }, (_, axis) => ({ row: axis, column: axis, matrix: weightedMass }))
  );
}

/** Entries that share a matrix share its image. */
export function mapMasses(
  { weightedMass, tensorMass }: Masses,
  map: (matrix: BlockMatrix) => BlockMatrix,
): Masses {
  const known = new Map<BlockMatrix, BlockMatrix>();
  const once = (matrix: BlockMatrix): BlockMatrix =>
    known.get(matrix) ?? known.set(matrix, map(matrix)).get(matrix)!;
  return {
    weightedMass: once(weightedMass),
    tensorMass: tensorMass?.map((entry) => ({ ...entry, matrix: once(entry.matrix) })),
  };
}

/** Σₖₗ leftₖᵀ M_μₖₗ rightₗ */
export function weighedProducts(left: readonly BlockMatrix[], masses: Masses, right = left): MatrixProduct[] {
  const transposes = left.map((matrix) => matrix.transpose());
  return massEntries(masses, left.length).map(({ row, column, matrix }) => ({
    left: transposes[row],
    middle: matrix,
    right: right[column],
  }));
}

/** Σₖ Gₖᵀ M_μ Gₖ */
export function diffusionTerm(gradient: readonly BlockMatrix[], masses: Masses): Term {
  return {
    products: () => weighedProducts(gradient, masses),
    coarsened: (transfer, mass, coarseMass) =>
      diffusionTerm(
        coarseGradient(gradient, transfer, mass!, coarseMass!),
        mapMasses(masses, (matrix) => (matrix === mass ? coarseMass! : coarsenedMass(matrix, transfer))),
      ),
  };
}

/** Iᵀ M I, or the same for M_μ. */
export function coarsenedMass(mass: BlockMatrix, transfer: Transfer): BlockMatrix {
  return transfer.knownMass?.(mass) ?? galerkin(mass, transfer);
}

/** G_c = M_c⁻¹ Iᵀ M G I */
function coarseGradient(
  gradient: readonly BlockMatrix[],
  { interpolation, restriction }: Transfer,
  mass: BlockMatrix,
  coarseMass: BlockMatrix,
): BlockMatrix[] {
  return mass.store.heap.scope(() => {
    const projection = tripleProduct(invertBlockDiagonal(coarseMass), restriction, mass);
    return gradient.map((g) => tripleProduct(projection, g, interpolation));
  });
}

/** A symmetric X that coarsens to Iᵀ X I, times the transfer's `scale` if it is a penalty. */
export function matrixTerm(matrix: BlockMatrix, scale?: 'penaltyScale' | 'interfaceScale'): Term {
  return {
    isPenalty: scale !== undefined,
    products: () => [{ left: matrix }],
    coarsened: (transfer) => matrixTerm(galerkin(matrix, transfer, scale && transfer[scale]), scale),
  };
}

/** A = Σₖ Gₖᵀ M_μ Gₖ + T + R, as a discretisation gives it. */
export interface FluxMatrices extends Masses {
  readonly mass: BlockMatrix;
  readonly gradient: readonly BlockMatrix[];
  /** T, the penalty on interior jumps. */
  readonly penalty: BlockMatrix;
  /** The part of T on interfaces, which may be rescaled where the rest is inherited. */
  readonly interfacePenalty?: BlockMatrix;
  /** R, which every level inherits as it is: boundary penalties, resistances and σM. */
  readonly remainder?: BlockMatrix;
}

export function fluxLevel(given: FluxMatrices): Level {
  const { mass, gradient, penalty, interfacePenalty, remainder } = given;
  const terms = [diffusionTerm(gradient, given), matrixTerm(penalty, 'penaltyScale')];
  if (interfacePenalty) terms.push(matrixTerm(interfacePenalty, 'interfaceScale'));
  if (remainder) terms.push(matrixTerm(remainder));
  return { mass, terms };
}

/** What the terms of `fluxLevel` coarsen to, for a caller that has more to add to them. */
export function coarsenedForms(fine: FluxMatrices, transfer: Transfer): FluxMatrices {
  const { penalty, interfacePenalty, remainder } = fine;
  const mass = coarsenedMass(fine.mass, transfer);
  return {
    mass,
    ...mapMasses(fine, (matrix) => coarsenedMass(matrix, transfer)),
    gradient: coarseGradient(fine.gradient, transfer, fine.mass, mass),
    penalty: galerkin(penalty, transfer, transfer.penaltyScale),
    interfacePenalty: interfacePenalty && galerkin(interfacePenalty, transfer, transfer.interfaceScale),
    remainder: remainder && galerkin(remainder, transfer),
  };
}

/** A, the sum of a level's terms. */
export function systemMatrix({ mass, terms, matrix }: Level): BlockMatrix {
  if (matrix) return matrix;
  const sum = (): BlockMatrix => {
    const products = terms.flatMap((term) => term.products());
    return products.length === 1 && !products[0].right
      ? products[0].left
      : sumOfProducts(products, { symmetric: true });
  };
  return mass ? mass.store.heap.scope(sum) : sum();
}

import { consuming, type BlockMatrix } from '../linalg/block-matrix.js';
import { multiply, sumOfProducts, type MatrixProduct } from '../linalg/spmm.js';

/** One level in flux form: A = Σₖ Gₖᵀ M_μ Gₖ + T + R. */
export interface Operators {
  /** M, and the μ-weighted M_μ. They may be one object, and are absent if there is no gradient. */
  readonly mass?: BlockMatrix;
  readonly weightedMass?: BlockMatrix;
  readonly gradient: readonly BlockMatrix[];
  /** T, the penalty on interior jumps. */
  readonly penalty?: BlockMatrix;
  /** The part of T on interfaces, which may be rescaled where the rest is inherited. */
  readonly interfacePenalty?: BlockMatrix;
  /** R, which every level inherits as it is: boundary penalties, σM, or all of a primal matrix. */
  readonly remainder?: BlockMatrix;
}

/** A, as in line 2 of the paper's Algorithm 1. */
export function systemMatrix({
  weightedMass,
  gradient,
  penalty,
  interfacePenalty,
  remainder,
}: Operators): BlockMatrix {
  if (gradient.length === 0 && !penalty && !interfacePenalty) return remainder!.shared();
  const divergence = gradient.map((g) => g.transpose());
  const flux = gradient.map((g) => multiply(weightedMass!, g));
  const products: MatrixProduct[] = divergence.map((left, axis) => ({ left, right: flux[axis] }));
  for (const left of [penalty, interfacePenalty, remainder]) if (left) products.push({ left });
  return consuming([...divergence, ...flux], () => sumOfProducts(products, { symmetric: true }));
}

/** The same operators, for another owner to release. */
export function sharedOperators({ mass, weightedMass, gradient, penalty, remainder }: Operators): Operators {
  const own = mass?.shared();
  return {
    mass: own,
    weightedMass: weightedMass === mass ? own : weightedMass?.shared(),
    gradient: gradient.map((g) => g.shared()),
    penalty: penalty?.shared(),
    remainder: remainder?.shared(),
  };
}

export function releaseOperators({ gradient, ...rest }: Operators): void {
  const { mass, weightedMass, penalty, interfacePenalty, remainder } = rest;
  for (const matrix of new Set([mass, weightedMass, ...gradient, penalty, interfacePenalty, remainder]))
    matrix?.release();
}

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

/** Applies `change` once to each distinct matrix, so that M and M_μ stay one object if they were. */
export function mapOperators(operators: Operators, change: (matrix: BlockMatrix) => BlockMatrix): Operators {
  const each = (matrix?: BlockMatrix): BlockMatrix | undefined => matrix && change(matrix);
  const mass = each(operators.mass);
  return {
    mass,
    weightedMass: operators.weightedMass === operators.mass ? mass : each(operators.weightedMass),
    gradient: operators.gradient.map((g) => change(g)),
    penalty: each(operators.penalty),
    interfacePenalty: each(operators.interfacePenalty),
    remainder: each(operators.remainder),
  };
}

/** The same operators, for another owner to release. */
export function sharedOperators(operators: Operators): Operators {
  return mapOperators(operators, (matrix) => matrix.shared());
}

export function releaseOperators(operators: Operators): void {
  mapOperators(operators, (matrix) => {
    matrix.release();
    return matrix;
  });
}

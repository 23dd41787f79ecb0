import type { ValueOf } from '../options/option.js';
import type { SCHEME } from '../options/tables.js';
import type { FaceField, Field, PerPhase } from '../validation/field.js';

/** u = g, μ∇u·n = h, or μ∇u·n + αu = value. */
export type BoundaryCondition =
  | { dirichlet: PerPhase<FaceField> }
  | { neumann: PerPhase<FaceField> }
  | { robin: { alpha: PerPhase<FaceField>; value?: PerPhase<FaceField> } };

export type Side = 'xMin' | 'xMax' | 'yMin' | 'yMax' | 'zMin' | 'zMax' | 'domain';

/** One condition for everywhere, or one per side or named shape. */
export type Boundary =
  BoundaryCondition | Partial<Record<Side | 'default' | (string & {}), BoundaryCondition>>;

export type Scheme = ValueOf<typeof SCHEME>;

/** τ̃, where τ = τ̃ μ / h. */
export interface Penalty {
  interior?: number;
  dirichlet?: number;
  interface?: number;
}

/** The jumps of u and of μ∇u·n: the higher-numbered phase minus the lower, with n pointing into the higher. */
export interface Jump {
  value?: FaceField;
  flux?: FaceField;
  /** R ≥ 0, which adds R μ∇u·n to the jump of u. */
  resistance?: FaceField;
}

/** Adds strength × δ to f. */
export interface PointSource {
  at: readonly number[];
  strength: number;
}

/** A symmetric positive definite μ. Entries off the diagonal are 0 by default, and those with z are for 3D. */
export interface Tensor {
  xx: Field;
  yy: Field;
  zz?: Field;
  xy?: Field;
  xz?: Field;
  yz?: Field;
}

/** −∇·(μ∇u) + σu = f */
export interface Problem {
  /** Tensor-product degree p, 1 to 8. */
  degree: number;
  /** μ > 0 */
  coefficient?: PerPhase<Field | Tensor>;
  /** σ ≥ 0 */
  reaction?: PerPhase<Field>;
  /** f */
  source?: PerPhase<Field>;
  pointSources?: readonly PointSource[];
  boundary?: Boundary;
  jump?: Jump;
  scheme?: Scheme;
  penalty?: Penalty;
}

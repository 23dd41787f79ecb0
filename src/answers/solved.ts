import type { Conditions } from '../forms/conditions.js';
import type { FaceData } from '../forms/face-load.js';
import type { Fluxes } from '../forms/fluxes.js';
import type { PlacedSource } from '../forms/point-sources.js';
import type { MeshData } from '../mesh/mesh.js';
import type { DgFunction } from '../space/dg-function.js';
import type { Domain } from '../space/domain.js';
import type { CheckedField } from '../validation/field.js';

/** The only elements, and the only components, of which q is wanted. */
export interface GradientPart {
  readonly rows?: Uint8Array;
  readonly axes?: ReadonlySet<number>;
}

/** A solution, with all that answers need of its problem. None of it holds WebAssembly memory. */
export interface Solved {
  readonly mesh: MeshData;
  readonly u: DgFunction;
  readonly fluxes: Fluxes;
  readonly faces: FaceData;
  /** One field per phase, or else the coefficients of f. */
  readonly source: readonly CheckedField[] | Float64Array;
  /** Absent if they read an earlier solution. */
  readonly conditions?: Conditions;
  readonly pointSources: readonly PlacedSource[];
  readonly boundary: BoundarySamples;
  /** Per element, the heat that the iteration has left unbalanced: its residual, tested with the function 1. */
  readonly excess: Float64Array;
  /** The flux variable q ≈ ∇u, found on the heap of `domain`. */
  gradient(domain: Domain, wanted?: GradientPart): DgFunction[];
}

/** μ and α near the boundary, as the matrix saw them. The user's functions may have changed since, as in a nonlinear iteration. */
export interface BoundarySamples {
  /** For each field of `fieldsOf`, where it is a function: at the quadrature points of the elements on a Dirichlet boundary. */
  readonly mu: readonly ReadonlyMap<number, Float64Array>[];
  /** If some α is a function: each face's `boundaryWeight`, in the order of `forEachFace`. */
  readonly weights: readonly (number | Float64Array)[];
}

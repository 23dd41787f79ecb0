import type { Equation } from '../../forms/equation.js';
import type { SparseVector } from '../../forms/face-load.js';
import type { Fluxes } from '../../forms/fluxes.js';
import type { Domain } from '../../space/domain.js';
import type { StencilMatrix } from '../../blocks/stencil-matrix.js';
import type { StoredLevel } from '../../backends/backend.js';
import type { PointwiseCells } from '../../backends/pointwise/cells.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { ContrastScaling } from './contrast.js';
import type { PoissonSettings } from './settings.js';

/** An equation on a mesh, as matrices. */
export interface Discretisation {
  readonly domain: Domain;
  readonly scaling?: ContrastScaling;
  readonly fluxes: Fluxes;
  /** The function 1 on each connected component that no Dirichlet side holds. */
  readonly unpinned: readonly ComponentConstant[];
  /** Whether A is applied as Gᵀ (M_μ (G u)) in every row, and never multiplied out. */
  readonly isFactored?: boolean;
  /** An equation with constant coefficients, if its levels can stand in for those above degree 1. */
  readonly standIn?: Equation;
  /** μ at the Gauss points of the whole cells, if it is stored so. */
  readonly cells?: Pick<PointwiseCells, 'mu'>;
  /** The mean σ of each element, if that is at hand. */
  readonly reactions?: Float64Array;
  readonly warnings?: readonly string[];
  levels(settings: PoissonSettings): StoredLevel[];
  /** Gₖᵀ M_μ M⁻¹, at least in the columns of `elements`, which Dirichlet data or jumps reach. It may last only as long as the caller's scope. */
  lift(axis: number, elements: readonly number[]): StencilMatrix;
  /** If that is made anew each time, and has just those columns: in how many parts to ask for it. */
  readonly liftBatches?: number;
  /** Multiplies scattered data by μ, where `lift` leaves that out. */
  weigh?(lifted: SparseVector, values: Float64Array): void;
}

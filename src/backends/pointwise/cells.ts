import type { SmallMatrix } from '../../dense/small-matrix.js';
import type { Vector } from '../../runtime/vector.js';

/** The 1D basis of the Gauss points on [0, 1]. */
export interface LineBasis {
  readonly derivative: SmallMatrix;
  /** l and r, its values at the two ends. */
  readonly atLower: Float64Array;
  readonly atUpper: Float64Array;
}

/** A weight at the Gauss points of each cell, and its mean, least and greatest value there. */
export interface PointValues {
  readonly values: Vector;
  readonly means: Float64Array;
  readonly least: Float64Array;
  readonly greatest: Float64Array;
}

/**
 * Σ Gᵀ M_μ G + T + M_σ, with û taken from the lower cell, on boxes that meet their neighbours face to face.
 * Arrays per side have 2·axis for the lower one and 2·axis + 1 for the upper.
 */
export interface PointwiseCells {
  readonly dimension: number;
  readonly basis: LineBasis;
  readonly mu: PointValues;
  readonly sigma?: PointValues;
  /** Per cell: whether its row is an assembled one instead, and its volume. */
  readonly assembled: Uint8Array;
  readonly volumes: Float64Array;
  /** Per axis of a cell: c = volume / h². */
  readonly stiffness: Float64Array;
  /** Per side of a cell: the cell beyond it or −1, τ or α times the area, and whether it is a Dirichlet boundary. */
  readonly neighbours: Int32Array;
  readonly penalties: Float64Array;
  readonly dirichlet: Uint8Array;
}

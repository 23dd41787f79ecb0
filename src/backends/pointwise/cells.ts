import type { SmallMatrix } from '../../dense/small-matrix.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import type { Vector } from '../../runtime/vector.js';
import { perCell } from '../grid-cells.js';
import type { LineEnds } from '../line-tables.js';

/** The 1D basis of the Gauss points on [0, 1]. */
export interface LineBasis extends LineEnds {
  /** Those of the Gauss rule. */
  readonly weights: Float64Array;
}

/** A weight at the Gauss points of each cell, and its mean, least and greatest value there. */
export interface PointValues {
  readonly values: Vector;
  readonly means: Float64Array;
  readonly least: Float64Array;
  readonly greatest: Float64Array;
  /** The owner of the values, unless they live as long as the heap. */
  readonly arena?: DenseArena;
}

/** `rule` has the weights of the 1D Gauss rule. */
export function summarised(values: Vector, rule: Float64Array, dimension: number): PointValues {
  const weights = perCell(new Array<Float64Array>(dimension).fill(rule));
  const size = weights.length;
  const [means, least, greatest] = [0, 1, 2].map(() => new Float64Array(values.length / size));
  const { doubles } = values;
  for (let cell = 0, at = 0; cell < means.length; cell++) {
    let mean = 0;
    let low = Infinity;
    let high = 0;
    for (let point = 0; point < size; point++, at++) {
      const value = doubles[at];
      mean += weights[point] * value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    means[cell] = low === high ? low : mean;
    least[cell] = low;
    greatest[cell] = high;
  }
  return { values, means, least, greatest };
}

/** Where a cell meets one of another size. */
export interface HangingContact {
  readonly neighbour: number;
  readonly isLarger: boolean;
  /** The share of the larger cell's side that the smaller covers, and τ times that area. */
  readonly share: number;
  readonly penalty: number;
  /** From the larger cell's polynomials to the smaller's, for each axis along the face. */
  readonly restrictions: readonly SmallMatrix[];
  /** Whether the neighbour's upper side is a Dirichlet boundary. */
  readonly hasDirichletAbove: boolean;
}

/**
 * Σ Gᵀ M_μ G + T + M_σ on boxes, with û taken from the lower cell.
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
  /** Per side of a cell: the cell of its size beyond it or −1, τ or α times the area, and whether it is a Dirichlet boundary. */
  readonly neighbours: Int32Array;
  readonly penalties: Float64Array;
  readonly dirichlet: Uint8Array;
  /** For the sides, numbered as there, that have cells of other sizes beyond them. */
  readonly hanging: ReadonlyMap<number, readonly HangingContact[]>;
}

// A level of degree 1 on a grid, whose weights are known by their moments. src/backends/linear/ fills the records.
// With φ₀ and φ₁ for the 1D basis, ∫ w u v needs only the integrals of w against φ₀², φ₀φ₁ and φ₁² along each axis.
import { recordAt } from './setup/list';

/** A slab of cells across one axis. */
@unmanaged export class Slab {
  inverseSquareWidth: f64;
  /** For the step to the next level: its parent's share of the coarse cell's number, and whether it is the lowest child. */
  parent: i32;
  isFirst: i32;
}

@unmanaged export class GridAxis {
  /** The next level takes the penalties across this axis times this. */
  penaltyScale: f64;
  count: i32;
  /** From a cell's number to that of the cell above it. */
  stride: i32;
  slabs: usize;
  /** Per slab, the 3 × 3 matrix from its moments to its parent's. */
  maps: usize;
}

@unmanaged export class Moments {
  dimension: i32;
  axes: usize;
  /** Per cell: 3ᵈ moments of μ, as many of all that makes up R, and per axis 3ᵈ⁻¹ of τ on its lower face. */
  mu: usize;
  remainder: usize;
  penalties: usize;

  @inline axis(index: i32): GridAxis {
    return recordAt<GridAxis>(this.axes, index);
  }
}

@unmanaged export class LinearBlocks {
  /** The blocks are those of `scale` times the matrix. */
  scale: f64;
  dimension: i32;
  bytesPerValue: i32;
  /** Per side of a cell, its neighbour or −1; and a bit for each side of the grid that is a Dirichlet boundary. */
  neighbours: usize;
  dirichlet: i32;
  /** Doubles: the 2 × 2 derivative, and l and r, the values at the two ends. */
  basis: usize;
  /** Per axis, r spread over an element, as a block like W. */
  traces: usize;
  /** Per axis of a cell, the 2ᵈ × 2ᵈ⁻¹ block W that takes the lower neighbour's trace. Its transpose couples them back. */
  couplings: usize;
  /** Per cell, the diagonal block and its inverse. */
  diagonals: usize;
  inverses: usize;
}

/** The unknown of a cell that is number `end` along an axis, and number `onFace` across it. */
@inline export function nodeOf(axis: i32, onFace: i32, end: i32): i32 {
  return (onFace & ((1 << axis) - 1)) | (end << axis) | ((onFace >> axis) << (axis + 1));
}

// The cells of a matrix that is stored as μ and σ at Gauss points. src/backends/pointwise/operator.ts fills the record.

/** Where a cell meets one of another size. A side's contacts are consecutive. */
@unmanaged export class Contact {
  /** τ times the area, and the share of the larger cell's side that the smaller covers. */
  penalty: f64;
  share: f64;
  neighbour: i32;
  isLarger: i32;
  /** Whether the neighbour's upper side is a Dirichlet boundary. */
  hasDirichletAbove: i32;
  isLast: i32;
  /** The factors of R along the face. */
  first: usize;
  second: usize;
}

/** In place of the neighbour at a hanging side: this, less the index of its first contact. */
@inline export const HANGING = -2;

@unmanaged export class Cells {
  /** The operator is `scale` times the matrix, and the values at `mu` and `sigma` are multiples of these units. */
  scale: f64;
  muUnit: f64;
  sigmaUnit: f64;
  order: i32;
  dimension: i32;
  bytesPerValue: i32;
  /** Per side of a cell: its neighbour or −1, and τ times the area. */
  neighbours: usize;
  penalties: usize;
  contacts: usize;
  /** l, r and F in doubles. */
  lineBasis: usize;
  /** Per axis of a cell: c = volume / h², and the kind of its lines, or −1 if its row is stored elsewhere. */
  stiffness: usize;
  kinds: usize;
  /** Per cell: its volume, and the multiples of its separable fit that stand for μ and σ. */
  volumes: usize;
  muScales: usize;
  sigmaScales: usize;
  /** Per kind. */
  tables: usize;
  /** Per point. `sigma` may be absent. */
  mu: usize;
  sigma: usize;
}

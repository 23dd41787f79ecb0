// The cells of a matrix that is stored as μ and σ at Gauss points. src/backends/pointwise/operator.ts fills the record.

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

/**
 * Σ Gᵀ M_μ G + T + M_σ on equal boxes, each with one σ, and one μ per axis. It does not depend on the degree.
 * Line `dimension · cell + axis` has the sides 2 · line, below, and 2 · line + 1.
 */
export interface UniformCells {
  readonly dimension: number;
  /** Per line: c = μ · volume / h². */
  readonly stiffness: Float64Array;
  /** Per side: the cell beyond it or −1, whether G lifts its jump into this cell, and τ or α times the area. */
  readonly neighbours: Int32Array;
  readonly lifts: Uint8Array;
  readonly penalties: Float64Array;
  /** Per cell: σ · volume. */
  readonly reactions?: Float64Array;
}

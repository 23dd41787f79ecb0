// Equal cells, each of one material, in Legendre's basis. src/backends/cellwise/operator.ts fills the records.
//
// M_μ is then a number per cell, so each line of modes along an axis is a 1D problem of its own. With l and r for the values of
// the basis at the two ends, D for its derivative, and u₋ and u₊ for the neighbours' lines:
//   j₋ = l·u − r·u₋ and j₊ = l·u₊ − r·u   are the jumps,
//   q = D u + a l j₋ + b r j₊             is the gradient, where a and b are 1 on the sides whose jump the cell lifts,
//   f₋ = τ₋ j₋ + c l·q                    is the flux through the lower side, with the c and q of the cell that lifts there,
//   A u = c Dᵀq + l f₋ − r f₊.
// The means enter only through their difference, and a flux leaves one cell as it enters the next. So rounding makes no heat.

/** What is known of a line's sides. They fill the low bits of its kind. */
export const enum Lifts {
  Lower = 1,
  Upper = 2,
  /** The cell that lifts at the lower side, which may be this one, lifts at its other side too. The same for the upper. */
  BothAtLower = 4,
  BothAtUpper = 8,
}

/** One axis of a cell. Three values follow: c = μ · volume / h², and for each side τ · area + n² times the c that lifts there. */
@unmanaged export class CellLine {
  /** The neighbours, or −1. */
  lower: i32;
  upper: i32;
  /** The address of the smoother's tables, plus `Lifts`. */
  kind: usize;

  @inline get tables(): usize {
    return this.kind & ~15;
  }
}

@unmanaged export class CellwiseCells {
  order: i32;
  dimension: i32;
  bytesPerValue: i32;
  lines: usize;
  /** σ · volume per cell, if there is any. */
  reactions: usize;
}

/** The line along an axis of a cell is number `dimension · cell + axis`. */
@inline export function lineAt<T>(lines: usize, index: i32): CellLine {
  return changetype<CellLine>(lines + <usize>index * (12 + 3 * sizeof<T>()));
}

/** Value 0, 1 or 2 of a line. */
@inline export function valueIn<T>(line: CellLine, index: usize): usize {
  return changetype<usize>(line) + 12 + index * sizeof<T>();
}

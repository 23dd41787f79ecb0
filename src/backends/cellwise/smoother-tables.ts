// A cell's diagonal block is a sum of 1D blocks, one per axis, so fast diagonalisation inverts it.
import { column, smallMatrix, times, transposed } from '../../dense/small-matrix.js';
import { symmetricEigen, type Eigensystem } from '../../dense/symmetric-eigen.js';
import type { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { Lifts } from '../../runtime/layouts.generated.js';
import { DOUBLE, type Precision } from '../../runtime/vector.js';
import { packedTables, PENALTY_STEPS, penaltyOf, stepOf, withEnds, type LineEnds } from '../line-tables.js';

/** In place of `Lifts`, for a cell that is its own neighbour. */
export const WRAPS = 4;

/** The 1D block, over c. `below` and `above` stand for the penalties, and for what the neighbours lift. */
function lineBlock(basis: LineEnds, lifts: number, below: number, above: number): Eigensystem {
  const { derivative, atLower: l, atUpper: r } = basis;
  const n = l.length;
  const gradient =
    lifts === WRAPS
      ? smallMatrix(n, n, (i, j) => derivative.values[i + j * n] + l[i] * (l[j] - r[j]))
      : withEnds(basis, derivative, lifts & Lifts.Lower ? 1 : 0, lifts & Lifts.Upper ? -1 : 0);
  return symmetricEigen(withEnds(basis, times(transposed(gradient), gradient), below, above));
}

/** At degree 1, in the order of assembly/cellwise-linear-rows.ts: the cosine, the sines and the eigenvalues, each for mode 0 and 1. */
function rotationTables(
  { values, vectors }: Eigensystem,
  axis: number,
  precision: Precision,
): Float64Array | Float32Array {
  const [cosine, sine] = vectors.values;
  const stride = precision << axis;
  const entries = [[cosine, cosine], [sine, -sine], values].flatMap((ofMode) =>
    Array.from(
      { length: 32 / precision },
      (_, lane) => ofMode[Math.floor((lane * precision) / Math.min(16, stride)) % 2],
    ),
  );
  return (precision === DOUBLE ? Float64Array : Float32Array).from(entries);
}

/** The tables of each kind of line, written as they are first needed. */
export class SmootherTables {
  private readonly known = new Map<number, Address>();
  /** The last penalty at each end, and then their steps. */
  private readonly last = new Float64Array(4);

  constructor(
    private readonly arena: DenseArena,
    private readonly basis: LineEnds,
    private readonly precision: Precision,
  ) {}

  /** The penalties are in units of c. It may allocate. */
  of(axis: number, lifts: number, below: number, above: number): Address {
    const lower = this.stepFor(0, below);
    const upper = this.stepFor(1, above);
    const key = axis + 3 * (lifts + (WRAPS + 1) * (lower + PENALTY_STEPS * upper));
    return (
      this.known.get(key) ??
      this.add(key, axis, lineBlock(this.basis, lifts, penaltyOf(lower), penaltyOf(upper)))
    );
  }

  /** In an image most lines are like the one before, which saves a logarithm. */
  private stepFor(end: number, penalty: number): number {
    const { last } = this;
    if (penalty !== last[end]) last[2 + end] = stepOf((last[end] = penalty));
    return last[2 + end] | 0;
  }

  private add(key: number, axis: number, block: Eigensystem): Address {
    const { values, vectors } = block;
    const tables =
      values.length === 2
        ? rotationTables(block, axis, this.precision)
        : packedTables([transposed(vectors), vectors, column(values)], axis === 0, this.precision);
    return this.known.set(key, this.arena.store(tables)).get(key)!;
  }
}

// The 1D matrices of lines of Gauss points, in the symbols of assembly/pointwise-lines.ts. Lines alike share them.
import { column, smallMatrix, times, transposed, type SmallMatrix } from '../../dense/small-matrix.js';
import { symmetricEigen } from '../../dense/symmetric-eigen.js';
import { DOUBLE, type Precision } from '../../runtime/vector.js';
import { packedTables, PENALTY_STEPS, penaltyOf, stepOf, withEnds } from '../line-tables.js';
import type { LineBasis, PointwiseCells } from './cells.js';
import { isFlat, SHORTFALL, type SeparableFit } from './separable-fit.js';

/**
 * In the order of `Table` in assembly/pointwise-lines.ts. The three flags say whether G lifts a jump at the line's
 * lower end, at its upper end, and at the upper end of the next line.
 */
function tablesOf(
  basis: LineBasis,
  [lower, upper, next]: number[],
  mu: Float64Array,
  [below, above]: number[],
): SmallMatrix[] {
  const { derivative, atLower, atUpper } = basis;
  const scaled = ({ rows, values }: SmallMatrix, factor: (i: number, j: number) => number): SmallMatrix =>
    smallMatrix(rows, rows, (i, j) => values[i + j * rows] * factor(i, j));
  const gradient = withEnds(basis, derivative, lower, -upper);
  const block = withEnds(
    basis,
    times(
      transposed(gradient),
      scaled(gradient, (i) => mu[i]),
    ),
    below,
    above,
  );
  // The other axes weight this one by diag(μ), so the modes solve block · v = λ diag(μ) v.
  const { values, vectors } = symmetricEigen(scaled(block, (i, j) => 1 / Math.sqrt(mu[i] * mu[j])));
  const modes = scaled(vectors, (i) => 1 / Math.sqrt(mu[i]));
  const least = Number.EPSILON * Math.max(...values);
  return [
    withEnds(basis, gradient, -1, 0),
    transposed(gradient),
    withEnds(basis, derivative, 0, -next),
    transposed(modes),
    modes,
    ...[atLower, atUpper, values.map((value) => Math.max(least, value))].map(column),
  ];
}

export class LineKinds {
  /** Per axis of a cell, or −1 for an assembled one. */
  readonly kindOf: Int32Array;
  private readonly kinds: { alongX: boolean; tables: SmallMatrix[] }[] = [];
  private readonly order: number;

  /** Without a `fit`, the kinds serve products alone. */
  constructor(
    private readonly cells: PointwiseCells,
    readonly fit?: SeparableFit,
  ) {
    const { basis, dimension, assembled, neighbours, dirichlet, stiffness, mu } = cells;
    const flat = new Float64Array((this.order = basis.atLower.length)).fill(1);
    const values = mu.values.doubles;
    const known = new Map<number, number>();
    const steps = new Int32Array(2);
    this.kindOf = new Int32Array(stiffness.length).fill(-1);
    for (let cell = 0; cell < assembled.length; cell++) {
      for (let axis = 0, at = cell * dimension; !assembled[cell] && axis < dimension; axis++, at++) {
        const next = neighbours[2 * at + 1];
        const lower = neighbours[2 * at] >= 0 || cells.hanging.has(2 * at) ? 1 : dirichlet[2 * at];
        const upper = dirichlet[2 * at + 1];
        const beyond = next < 0 ? 0 : dirichlet[2 * (next * dimension + axis) + 1];
        let key = 8 * Math.min(axis, 1) + 4 * lower + 2 * upper + beyond;
        if (fit) {
          this.findPenaltySteps(fit, cell, axis, values, steps);
          key += 16 * (steps[0] + PENALTY_STEPS * (steps[1] + PENALTY_STEPS * fit.profileOf[at]));
        }
        let kind = known.get(key);
        if (kind === undefined) {
          const profile = fit?.profile(cell, axis) ?? flat;
          const tables = tablesOf(basis, [lower, upper, beyond], profile, Array.from(steps, penaltyOf));
          known.set(key, (kind = this.kinds.push({ alongX: axis === 0, tables }) - 1));
        }
        this.kindOf[at] = kind;
      }
    }
  }

  tables(precision: Precision): Float64Array | Float32Array {
    const parts = this.kinds.map(({ alongX, tables }) => packedTables(tables, alongX, precision));
    const entries = new (precision === DOUBLE ? Float64Array : Float32Array)(
      parts.length * (parts[0]?.length ?? 0),
    );
    parts.forEach((part, kind) => entries.set(part, kind * part.length));
    return entries;
  }

  /** A penalty that is at least what a hanging side adds to its cell's block, the liftings into the cells above included. */
  private hangingPenalty(side: number): number {
    const { hanging, dimension, stiffness, mu } = this.cells;
    let most = 0;
    for (const { neighbour, isLarger, share, penalty } of hanging.get(side) ?? []) {
      const lifting =
        (side % 2) *
        this.order ** 2 *
        mu.greatest[neighbour] *
        stiffness[dimension * neighbour + ((side >> 1) % dimension)];
      most = Math.max(most, isLarger ? penalty + share * lifting : (penalty + lifting) / share);
    }
    return most;
  }

  /** Writes the steps of the multiples of the fit, across the axis, that stand for the penalties at the two ends of a cell's lines. */
  private findPenaltySteps(
    fit: SeparableFit,
    cell: number,
    axis: number,
    mu: Float64Array,
    steps: Int32Array,
  ): void {
    const n = this.order;
    const { dimension, neighbours, penalties, stiffness, basis, mu: summary } = this.cells;
    const at = cell * dimension + axis;
    const next = neighbours[2 * at + 1];
    const unit = stiffness[at] * fit.muScale[cell];
    const below = (penalties[2 * at] || this.hangingPenalty(2 * at)) / unit;
    const above = (penalties[2 * at + 1] || this.hangingPenalty(2 * at + 1)) / unit;
    // The upper neighbour lifts the jump between the two, which acts as a penalty of l·(μ₊ ⊙ l), with l·l = n².
    const lifting = next < 0 ? 0 : 1 / fit.muScale[cell];
    if (fit.misfit[cell] === 0 && (next < 0 || isFlat(summary, next))) {
      steps[0] = stepOf(below);
      steps[1] = stepOf(above + (lifting && lifting * n * n * summary.means[next]));
      return;
    }
    const [fast, slow] = [fit.profile(cell, axis === 0 ? 1 : 0), fit.profile(cell, axis === 2 ? 1 : 2)];
    const [step, fastStep, slowStep] = [
      axis === 0 ? 1 : axis === 1 ? n : n * n,
      axis === 0 ? n : 1,
      axis === 2 ? n : n * n,
    ];
    const first = next * n * n * slow.length;
    let [mostBelow, mostAbove, mean] = [0, 0, 0];
    for (let k = 0; k < slow.length; k++) {
      for (let j = 0; j < n; j++) {
        let penalty = above;
        for (let i = 0, point = first + j * fastStep + k * slowStep; next >= 0 && i < n; i++, point += step)
          penalty += lifting * basis.atLower[i] * basis.atLower[i] * mu[point];
        const inverse = 1 / (fast[j] * slow[k]);
        mostBelow = Math.max(mostBelow, below * inverse);
        mostAbove = Math.max(mostAbove, penalty * inverse);
        mean += (penalty * inverse) / (n * slow.length);
      }
    }
    steps[0] = stepOf(Math.max(below, mostBelow / SHORTFALL));
    steps[1] = stepOf(Math.max(mean, mostAbove / SHORTFALL));
  }
}

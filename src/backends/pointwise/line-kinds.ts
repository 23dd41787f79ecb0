// The 1D matrices of lines of Gauss points, in the symbols of assembly/pointwise-lines.ts. Lines alike share them.
import { column, smallMatrix, times, transposed, type SmallMatrix } from '../../dense/small-matrix.js';
import { symmetricEigen } from '../../dense/symmetric-eigen.js';
import type { Precision } from '../../runtime/vector.js';
import type { LineBasis, PointwiseCells } from './cells.js';

/** D takes a penalty, plus this, to the nearest of so many steps per doubling. S makes up for the difference. */
const PENALTY_FLOOR = 0.25;
const STEPS_PER_DOUBLING = 4;
const MOST_STEPS = 511;

interface LineKind {
  readonly alongX: boolean;
  /** In the order of `Table` in assembly/pointwise-lines.ts. */
  readonly tables: readonly SmallMatrix[];
  /** As assembly/pointwise-scaling.ts reads them. */
  readonly squares: readonly number[];
}

/** matrix + lower · l lᵀ + upper · r rᵀ */
function withEnds(
  { atLower: l, atUpper: r }: LineBasis,
  matrix: SmallMatrix,
  lower: number,
  upper: number,
): SmallMatrix {
  const n = l.length;
  return smallMatrix(n, n, (i, j) => matrix.values[i + j * n] + lower * l[i] * l[j] + upper * r[i] * r[j]);
}

/** G lifts the jump at the lower end unless that is a Neumann or Robin boundary, and at the upper end only Dirichlet data. */
function lineKind(
  basis: LineBasis,
  alongX: boolean,
  [lower, upper, next]: number[],
  [below, above]: number[],
): LineKind {
  const { derivative, atLower, atUpper } = basis;
  const gradient = withEnds(basis, derivative, lower, -upper);
  const block = withEnds(basis, times(transposed(gradient), gradient), below, above);
  const { values, vectors } = symmetricEigen(block);
  return {
    alongX,
    tables: [
      withEnds(basis, gradient, -1, 0),
      transposed(gradient),
      withEnds(basis, derivative, 0, -next),
      transposed(vectors),
      vectors,
      ...[atLower, atUpper, values.map((value) => Math.max(0, value))].map(column),
    ],
    squares: [
      ...[...gradient.values, ...atLower, ...atUpper].map((entry) => entry ** 2),
      ...block.values.filter((_, at) => at % (block.rows + 1) === 0),
    ],
  };
}

const stepOf = (penalty: number): number =>
  Math.min(MOST_STEPS, Math.round(STEPS_PER_DOUBLING * Math.log2(1 + penalty / PENALTY_FLOOR)));
/** The least step is taken for a small penalty, not for none, so that D is definite. */
const penaltyOf = (step: number): number => PENALTY_FLOOR * (2 ** ((step || 0.2) / STEPS_PER_DOUBLING) - 1);

export class LineKinds {
  /** Per axis of a cell, or −1 for an assembled one. */
  readonly kindOf: Int32Array;
  private readonly kinds: LineKind[] = [];
  private readonly order: number;

  constructor({
    basis,
    dimension,
    assembled,
    neighbours,
    penalties,
    dirichlet,
    stiffness,
    mu,
  }: PointwiseCells) {
    const order = (this.order = basis.atLower.length);
    const known = new Map<number, number>();
    this.kindOf = new Int32Array(stiffness.length).fill(-1);
    for (let cell = 0; cell < assembled.length; cell++) {
      for (let axis = 0, at = cell * dimension; !assembled[cell] && axis < dimension; axis++, at++) {
        const next = neighbours[2 * at + 1];
        const unit = stiffness[at] * mu.means[cell];
        // The upper neighbour lifts the jump between the two, which acts as a penalty of ‖l‖² = n² times its μ.
        const lifted = next < 0 ? 0 : (order * order * mu.means[next]) / mu.means[cell];
        const below = stepOf(penalties[2 * at] / unit);
        const above = stepOf(penalties[2 * at + 1] / unit + lifted);
        const lower = neighbours[2 * at] >= 0 ? 1 : dirichlet[2 * at];
        const upper = dirichlet[2 * at + 1];
        const beyond = next < 0 ? 0 : dirichlet[2 * (next * dimension + axis) + 1];
        const key =
          16 * (below + (MOST_STEPS + 1) * above) + 8 * Math.min(axis, 1) + 4 * lower + 2 * upper + beyond;
        let kind = known.get(key);
        if (kind === undefined) {
          known.set(key, (kind = this.kinds.length));
          this.kinds.push(lineKind(basis, axis === 0, [lower, upper, beyond], [below, above].map(penaltyOf)));
        }
        this.kindOf[at] = kind;
      }
    }
  }

  get squares(): Float64Array {
    return Float64Array.from(this.kinds.flatMap(({ squares }) => squares));
  }

  /** Along x a SIMD vector holds several rows, padded with zeros. Along y and z it holds one entry in every lane. */
  tables(precision: Precision): Float64Array {
    const lanes = 16 / precision;
    const room = lanes * this.order ** 2;
    const all = this.kinds.flatMap(({ alongX, tables }) => tables.map((table) => ({ alongX, ...table })));
    const entries = new Float64Array(room * all.length);
    all.forEach(({ alongX, rows, columns, values }, table) =>
      values.forEach((value, index) => {
        const [i, j] = [index % rows, Math.floor(index / rows)];
        const vector = table * room + lanes * ((alongX ? Math.floor(i / lanes) : i) * columns + j);
        if (alongX) entries[vector + (i % lanes)] = value;
        else entries.fill(value, vector, vector + lanes);
      }),
    );
    return entries;
  }
}

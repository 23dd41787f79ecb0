import { identity, smallMatrix, times, transposed, type SmallMatrix } from '../dense/small-matrix.js';
import { gaussRule, lobattoPoints, orthonormalLegendre } from './legendre.js';

/** An orthonormal basis of the polynomials of degree below `order` on [0, 1]: Legendre's, rotated. */
export class Basis {
  readonly order: number;

  /** ∫ φᵢ φⱼ′, which also maps coefficients to those of the derivative. */
  readonly derivative: SmallMatrix;
  /** The coefficients of the function 1. */
  readonly constant: Float64Array;
  /** From values at the Gauss points to coefficients. */
  readonly fromGauss: SmallMatrix;
  private lobatto?: Float64Array;
  private readonly legendre: Float64Array;

  /** Column j of the orthogonal `rotation` holds the Legendre coefficients of φⱼ. */
  constructor(readonly rotation: SmallMatrix) {
    const n = (this.order = rotation.rows);
    this.legendre = new Float64Array(n);

    const slopes = smallMatrix(n, n, (i, j) =>
      j > i && (j - i) % 2 === 1 ? 2 * Math.sqrt((2 * i + 1) * (2 * j + 1)) : 0,
    );
    this.derivative = times(transposed(rotation), times(slopes, rotation));
    this.constant = Float64Array.from({ length: n }, (_, j) => rotation.values[j * n]);
    const { points, weights } = gaussRule(n);
    const atGauss = this.valuesAt(points);
    this.fromGauss = smallMatrix(n, n, (i, q) => weights[q] * atGauss.values[q + i * n]);
  }

  /** The Gauss–Lobatto points of the public nodal basis. */
  get nodes(): Float64Array {
    return (this.lobatto ??= lobattoPoints(this.order));
  }

  get toNodal(): SmallMatrix {
    return this.valuesAt(this.nodes);
  }

  get fromNodal(): SmallMatrix {
    const { order, nodes } = this;
    const { points } = gaussRule(order);
    const lagrange = smallMatrix(order, order, (q, j) =>
      nodes.reduce(
        (value, node, k) => (k === j ? value : (value * (points[q] - node)) / (nodes[j] - node)),
        1,
      ),
    );
    return times(this.fromGauss, lagrange);
  }

  static legendre(order: number): Basis {
    return new Basis(identity(order));
  }

  /** Each function vanishes at all Gauss points but one. */
  static gauss(order: number): Basis {
    const { points, weights } = gaussRule(order);
    const { values } = Basis.legendre(order).valuesAt(points);
    return new Basis(smallMatrix(order, order, (k, q) => Math.sqrt(weights[q]) * values[q + k * order]));
  }

  /** Writes φ₀(t), φ₁(t), … to `values`. */
  at(t: number, values: Float64Array = new Float64Array(this.order)): Float64Array {
    const { order } = this;
    const legendre = orthonormalLegendre(t, this.legendre);
    for (let j = 0; j < order; j++) {
      let sum = 0;
      for (let k = 0; k < order; k++) sum += legendre[k] * this.rotation.values[k + j * order];
      values[j] = sum;
    }
    return values;
  }

  /** One row per point. */
  valuesAt(points: Float64Array): SmallMatrix {
    const rows = Array.from(points, (t) => this.at(t));
    return smallMatrix(points.length, this.order, (q, j) => rows[q][j]);
  }

  /** Maps coefficients in this basis to those, in `target`, of the polynomial's part on [start, start + width]. */
  restriction(start: number, width: number, target: Basis = this): SmallMatrix {
    if (start === 0 && width === 1 && target === this) return identity(this.order);
    return times(
      target.fromGauss,
      this.valuesAt(gaussRule(target.order).points.map((t) => start + width * t)),
    );
  }
}

import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import type { ScaledBlock } from '../../blocks/block-store.js';
import { FACTOR_TOLERANCE, type Factor, type ScaledFactor } from '../../blocks/factor-pool.js';
import { maxAbs, transposed, type SmallMatrix } from '../../dense/small-matrix.js';
import { symmetricEigen } from '../../dense/symmetric-eigen.js';
import { SINGLE } from '../../runtime/vector.js';
import { type EncodedTerm, type TermEncoder } from './term-encoder.js';

/** A diagonal block and its inverse. */
export interface DiagonalBlock {
  terms: EncodedTerm[];
  /** So many of the first terms are not part of what is inverted. */
  leftOut: number;
  inverse: EncodedTerm[];
}

/** A 1D matrix along one axis, with the identity along the others. */
interface AxisTerm extends ScaledFactor {
  readonly axis: number;
}

/** Up to this size a dense inverse is cheap. */
const SMALL_BLOCK = 32;
/** Entries or eigenvalues of a factor that differ by less than this are equal. */
const ROUNDING = 1e-10;

/** A factor as V Λ Vᵀ; without vectors it is diagonal already. */
interface Spectrum {
  values: Float64Array;
  vectors: SmallMatrix | null;
  inverse: SmallMatrix | null;
}

function hasOnlyDiagonal({ rows, values }: Factor): boolean {
  for (let at = 0; at < values.length; at++)
    if (at % (rows + 1) !== 0 && Math.abs(values[at]) > FACTOR_TOLERANCE) return false;
  return true;
}

function isSymmetric({ rows, values }: Factor): boolean {
  return values.every(
    (value, at) => Math.abs(value - values[Math.floor(at / rows) + rows * (at % rows)]) < ROUNDING,
  );
}

/** Encodes the diagonal blocks that are Kronecker sums. */
export class FastDiagonalisation {
  private readonly spectra = new Map<Factor, Spectrum>();

  constructor(
    private readonly encoder: TermEncoder,
    private readonly size: number,
    private readonly withInverses: boolean,
  ) {}

  /**
   * A₁ ⊗ I + I ⊗ A₂ is inverted by fast diagonalisation, which skips the axes that are diagonal already.
   * Null if the sum of the terms, which are Kronecker blocks, has another form.
   */
  encode(terms: readonly ScaledBlock[]): DiagonalBlock | null {
    const { encoder, size } = this;
    const { order, dimension } = encoder.layout;
    const separable: AxisTerm[] = [];
    const leftOut: EncodedTerm[] = [];
    for (const { block, scale } of terms) {
      const factors = encoder.store.factors(block);
      const axis = Math.max(
        0,
        factors.findIndex((factor) => !factor.isIdentity),
      );
      if (factors.every((factor, k) => k === axis || factor.isIdentity)) {
        separable.push({ axis, factor: factors[axis], scale });
        continue;
      }
      const bound = this.upperBound(factors, scale);
      if (!bound) return null;
      separable.push(bound);
      leftOut.push(...encoder.tensor(factors, scale), ...this.alongAxis({ ...bound, scale: -bound.scale }));
    }
    if (terms.length === 0) return null;

    const diagonal = new Float64Array(size);
    const eigenvalues = new Float64Array(size);
    const spectra: (Spectrum | undefined)[] = [];
    const full: EncodedTerm[] = [];
    for (let axis = 0; axis < dimension; axis++) {
      const along = separable.filter((term) => term.axis === axis);
      if (along.length === 0) continue;
      const { factor, scale } = along.length === 1 ? along[0] : encoder.store.pool.sum(along);
      const isDiagonal = hasOnlyDiagonal(factor);
      const values =
        isDiagonal || this.withInverses ? (spectra[axis] = this.spectrum(factor)).values : undefined;
      for (let at = 0, stride = order ** axis; values && at < size; at++) {
        const value = scale * values[Math.floor(at / stride) % order];
        eigenvalues[at] += value;
        if (isDiagonal) diagonal[at] += value;
      }
      if (!isDiagonal) full.push(...this.alongAxis({ axis, factor, scale }));
    }
    const applied = maxAbs(diagonal) > 0 ? [encoder.diagonal(diagonal), ...full] : full;
    return {
      terms: [...leftOut, ...applied],
      leftOut: leftOut.length,
      inverse: this.withInverses ? this.fastInverse(eigenvalues, spectra) : [],
    };
  }

  private alongAxis({ axis, factor, scale }: AxisTerm): EncodedTerm[] {
    const { store, layout } = this.encoder;
    const factors = [0, 1, 2].map((k) =>
      k === axis ? factor : store.pool.identity(k < layout.dimension ? layout.order : 1),
    );
    return this.encoder.tensor(factors, scale);
  }

  /**
   * A hanging face adds X ⊗ Q to the block, where X is semi-definite and of low rank. Sweeps converge as well with its
   * bound λ_max(Q) X ⊗ I, which spares a large dense inverse. Only a cycle in single precision, which is inexact anyway, takes it.
   */
  private upperBound(factors: readonly Factor[], scale: number): AxisTerm | undefined {
    const { precision, layout } = this.encoder;
    if (!this.withInverses || precision !== SINGLE || this.size <= SMALL_BLOCK || !factors.every(isSymmetric))
      return undefined;
    const spectra = factors.map((factor) => Array.from(this.spectrum(factor).values));
    const signs = spectra.map((values) =>
      values.filter((value) => Math.abs(value) > ROUNDING).map(Math.sign),
    );
    const axis = signs
      .slice(0, layout.dimension)
      .findIndex((all) => all.length <= 2 && all[0] === all.at(-1));
    if (axis < 0) return undefined;
    const [sign] = signs[axis];
    const [first, second] = spectra.toSpliced(axis, 1);
    const most = Math.max(0, ...first.flatMap((a) => second.map((b) => sign * scale * a * b)));
    return { axis, factor: factors[axis], scale: sign * most };
  }

  /** It overwrites the eigenvalues. */
  private fastInverse(eigenvalues: Float64Array, spectra: (Spectrum | undefined)[]): EncodedTerm[] {
    for (let at = 0; at < eigenvalues.length; at++) {
      if (eigenvalues[at] <= 0) throw new IndefiniteMatrix();
      eigenvalues[at] = 1 / eigenvalues[at];
    }
    const table = this.encoder.diagonal(eigenvalues);
    if (!spectra.some((spectrum) => spectrum?.vectors)) return [table];
    const change = (key: 'vectors' | 'inverse'): EncodedTerm =>
      this.encoder.kronecker([0, 1, 2].map((axis) => spectra[axis]?.[key] ?? null));
    return [change('inverse'), table, change('vectors')];
  }

  private spectrum(factor: Factor): Spectrum {
    let spectrum = this.spectra.get(factor);
    if (!spectrum) {
      if (hasOnlyDiagonal(factor)) {
        spectrum = {
          values: factor.values.filter((_, at) => at % (factor.rows + 1) === 0),
          vectors: null,
          inverse: null,
        };
      } else {
        const { values, vectors } = symmetricEigen(factor);
        spectrum = { values, vectors, inverse: transposed(vectors) };
      }
      this.spectra.set(factor, spectrum);
    }
    return spectrum;
  }
}

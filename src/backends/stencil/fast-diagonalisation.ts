import { IndefiniteMatrix } from '../../blocks/block-inverse.js';
import { type ScaledBlock } from '../../blocks/block-store.js';

import { FACTOR_TOLERANCE, type Factor } from '../../blocks/factor-pool.js';
import { maxAbs, transposed, type SmallMatrix } from '../../dense/small-matrix.js';
import { symmetricEigen } from '../../dense/symmetric-eigen.js';
import { type EncodedTerm, type TermEncoder } from './term-encoder.js';

/** A diagonal block and its inverse. */
export interface DiagonalBlock {
  terms: EncodedTerm[];
  inverse: EncodedTerm[];
}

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
    const axisOf = terms.map(({ block }) =>
      encoder.store.factors(block).flatMap((f, axis) => (f.isIdentity ? [] : [axis])),
    );
    if (terms.length === 0 || axisOf.some((axes) => axes.length > 1)) return null;

    const diagonal = new Float64Array(size);
    const eigenvalues = new Float64Array(size);
    const spectra: (Spectrum | undefined)[] = [];
    const full: EncodedTerm[] = [];
    for (let axis = 0; axis < dimension; axis++) {
      const parts = terms.filter((_, index) => (axisOf[index][0] ?? 0) === axis);
      if (parts.length === 0) continue;
      const along = parts.map(({ block, scale }) => ({ factor: encoder.store.factors(block)[axis], scale }));
      const { factor, scale } = along.length === 1 ? along[0] : encoder.store.pool.sum(along);
      const isDiagonal = hasOnlyDiagonal(factor);
      const values =
        isDiagonal || this.withInverses ? (spectra[axis] = this.spectrum(factor)).values : undefined;
      for (let at = 0, stride = order ** axis; values && at < size; at++) {
        const value = scale * values[Math.floor(at / stride) % order];
        eigenvalues[at] += value;
        if (isDiagonal) diagonal[at] += value;
      }
      if (!isDiagonal)
        full.push(
          encoder.kronecker(
            [0, 1, 2].map((k) => (k === axis ? factor : null)),
            scale,
          ),
        );
    }
    const applied = maxAbs(diagonal) > 0 ? [encoder.diagonal(diagonal), ...full] : full;
    return {
      terms: applied,
      inverse: this.withInverses ? this.fastInverse(eigenvalues, spectra) : [],
    };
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

import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import { dot, identity, maxAbs, transposed, type SmallMatrix } from '../dense/small-matrix.js';

/** Factors that differ by less than this, relative to their largest entry, are the same factor. */
export const FACTOR_TOLERANCE = 2e-14;
const BUCKET_WIDTH = 1e-10;
const MAX_ENTRIES = 81;
/** Unrelated weights, whose inner product with a factor serves as its hash and fixes its sign. */
const PROBE = Float64Array.from({ length: MAX_ENTRIES }, (_, index) => 1.5 + Math.sin(1 + index * index));

/** A 1D matrix whose largest entry is ±1. Equal factors are one object. */
export interface Factor extends SmallMatrix {
  readonly id: number;
  readonly isIdentity: boolean;
  readonly address: Address;
}

export interface ScaledFactor {
  readonly factor: Factor;
  readonly scale: number;
}

/** The 1D factors of Kronecker blocks. Each is stored once, and each distinct pair is multiplied once. */
export class FactorPool {
  private count = 0;
  private readonly buckets = new Map<number, Factor[]>();
  private readonly identities: Factor[] = [];
  private readonly products = new Map<number, ScaledFactor>();
  private readonly transposes = new Map<Factor, ScaledFactor>();
  private readonly accumulators: Float64Array[] = [];
  private readonly work: Address;

  constructor(private readonly heap: Heap) {
    this.work = heap.allocate(8 * MAX_ENTRIES);
  }

  identity(n: number): Factor {
    return (this.identities[n] ??= this.add(identity(n), true));
  }

  /** The matrix as a multiple of a pooled factor. The scale is 0 if no entry exceeds `noise`. */
  intern({ rows, columns, values }: SmallMatrix, noise = 0): ScaledFactor {
    // The exact identity must be in the pool before any rounded copy of it.
    const unit = this.identity(rows);
    const size = maxAbs(values);
    if (size <= noise) return { factor: unit, scale: 0 };
    const hash = probe(values) / size;
    const scale = hash < 0 ? -size : size;

    const bucket = Math.floor(Math.abs(hash) / BUCKET_WIDTH);
    for (let near = bucket - 1; near <= bucket + 1; near++) {
      for (const factor of this.buckets.get(near) ?? []) {
        if (factor.rows !== rows || factor.columns !== columns) continue;
        if (isMultiple(values, scale, factor.values)) return { factor, scale };
      }
    }
    const normalised = new Float64Array(values.length);
    for (let index = 0; index < values.length; index++) normalised[index] = values[index] / scale;
    return { factor: this.add({ rows, columns, values: normalised }, false), scale };
  }

  product(a: Factor, b: Factor): ScaledFactor {
    if (a.isIdentity || b.isIdentity) return { factor: a.isIdentity ? b : a, scale: 1 };
    const key = a.id * 2 ** 26 + b.id;
    let product = this.products.get(key);
    if (!product) {
      const values = this.heap.doubles(this.work, a.rows * b.columns).fill(0);
      this.heap.kernels.gemm(
        a.rows,
        b.columns,
        a.columns,
        1,
        a.address,
        8,
        8 * a.rows,
        b.address,
        8,
        8 * b.rows,
        this.work,
        8 * a.rows,
      );
      product = this.intern({ rows: a.rows, columns: b.columns, values }, FACTOR_TOLERANCE);
      this.products.set(key, product);
    }
    return product;
  }

  transpose(factor: Factor): ScaledFactor {
    if (!this.transposes.has(factor)) this.transposes.set(factor, this.intern(transposed(factor)));
    return this.transposes.get(factor)!;
  }

  sum(terms: readonly ScaledFactor[]): ScaledFactor {
    const { rows, columns } = terms[0].factor;
    const values = (this.accumulators[rows * columns] ??= new Float64Array(rows * columns)).fill(0);
    let largest = 0;
    for (const { factor, scale } of terms) {
      for (let index = 0; index < values.length; index++) values[index] += scale * factor.values[index];
      largest = Math.max(largest, Math.abs(scale));
    }
    return this.intern({ rows, columns, values }, FACTOR_TOLERANCE * largest);
  }

  private add({ rows, columns, values }: SmallMatrix, isIdentity: boolean): Factor {
    const factor = { rows, columns, values, isIdentity, id: this.count++, address: this.heap.store(values) };
    const bucket = Math.floor(Math.abs(probe(values)) / BUCKET_WIDTH);
    this.buckets.set(bucket, [...(this.buckets.get(bucket) ?? []), factor]);
    return factor;
  }
}

function probe(values: Float64Array): number {
  return dot(values, PROBE);
}

function isMultiple(values: Float64Array, scale: number, of: Float64Array): boolean {
  const tolerance = FACTOR_TOLERANCE * Math.abs(scale);
  for (let index = 0; index < values.length; index++)
    if (Math.abs(values[index] - scale * of[index]) > tolerance) return false;
  return true;
}

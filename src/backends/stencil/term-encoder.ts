// Chooses the cheapest kernel for each Kronecker block and lays out its data as assembly/tensor-blocks.ts reads it.
import type { Address } from '../../runtime/kernels.js';
import type { Block, BlockStore } from '../../blocks/block-store.js';

import type { DenseArena } from '../../runtime/dense-arena.js';
import { FACTOR_TOLERANCE, type Factor } from '../../blocks/factor-pool.js';
import { maxAbs, rankOneTerms, type SmallMatrix } from '../../dense/small-matrix.js';
import { Kind } from '../../runtime/layouts.generated.js';
import { DOUBLE, type Precision } from '../../runtime/vector.js';

export interface EncodedTerm {
  kind: number;
  scale: number;
  /** Up to one address per axis. */
  data: Address[];
}

/** The tensor structure of an operator's elements; `order` is 0 if all blocks are dense. */
export interface TensorLayout {
  rowOrder: number;
  columnOrder: number;
  order: number;
  dimension: number;
}

export class TermEncoder {
  private readonly lanes: number;
  private readonly pitch: number;
  private readonly matrices = [new Map<SmallMatrix, Address>(), new Map<SmallMatrix, Address>()];
  /** Per factor, the tables of its rank-one terms; null if it has too many. */
  private readonly lowRanks = [new Map<Factor, Address[] | null>(), new Map<Factor, Address[] | null>()];

  constructor(
    readonly store: BlockStore,
    readonly arena: DenseArena,
    readonly precision: Precision,
    readonly layout: TensorLayout,
  ) {
    this.lanes = 16 / precision;
    this.pitch = this.lanes * Math.ceil(layout.order / this.lanes);
  }

  encode(block: Block): EncodedTerm[] {
    return this.tensor(this.store.factors(block));
  }

  /** A diagonal block, from its entries in the element's order. */
  diagonal(entries: Float64Array): EncodedTerm {
    const { order } = this.layout;
    const scale = maxAbs(entries) || 1;
    const { address: table, values } = this.allocate((entries.length / order) * this.pitch);
    for (let line = 0, from = 0; from < entries.length; line += this.pitch)
      for (let i = 0; i < order; i++) values[line + i] = entries[from++] / scale;
    return { kind: Kind.Diagonal, scale, data: [table] };
  }

  /** A Kronecker block; null stands for the identity. */
  kronecker(matrices: readonly (SmallMatrix | null)[], scale = 1): EncodedTerm {
    return {
      kind: Kind.Kronecker,
      scale,
      data: matrices.map((matrix, axis) => (matrix ? this.matrix(matrix, axis) : 0)),
    };
  }

  /** A Kronecker block, in the terms that are cheapest to apply. */
  tensor(factors: readonly Factor[], scale = 1): EncodedTerm[] {
    const { rowOrder, columnOrder, dimension } = this.layout;
    for (let axis = dimension - 1; axis >= 0 && rowOrder === columnOrder; axis--) {
      const tables = factors[axis].isIdentity ? null : this.lowRank(factors[axis], axis);
      if (!tables) continue;
      const [first, second] = factors.toSpliced(axis, 1);
      if (first.isIdentity && second.isIdentity)
        return tables.map((table) => ({ kind: Kind.RankOneX + axis, scale, data: [table] }));
      const along = [this.matrix(first, 0), second.isIdentity ? 0 : this.matrix(second, 1)];
      return tables.map((table) => ({ kind: Kind.FaceX + axis, scale, data: [table, ...along] }));
    }
    return [
      this.kronecker(
        factors.map((factor) => (factor.isIdentity ? null : factor)),
        scale,
      ),
    ];
  }

  private lowRank(factor: Factor, axis: number): Address[] | null {
    const known = this.lowRanks[Math.min(axis, 1)];
    if (!known.has(factor)) {
      const terms = rankOneTerms(factor, this.layout.order > 4 ? 2 : 1, FACTOR_TOLERANCE);
      known.set(factor, terms && terms.map(({ u, v }) => this.rankOne(u, v, axis)));
    }
    return known.get(factor)!;
  }

  private rankOne(u: Float64Array, v: Float64Array, axis: number): Address {
    const copies = axis === 0 ? 1 : this.lanes;
    const half = axis === 0 ? this.pitch : copies * u.length;
    const { address, values } = this.allocate(2 * half);
    for (let i = 0; i < u.length; i++) {
      values.fill(v[i], copies * i, copies * (i + 1));
      values.fill(u[i], half + copies * i, half + copies * (i + 1));
    }
    return address;
  }

  /** Padded with zeros to the order. Along x a SIMD vector holds several rows; across lines, one entry splatted. */
  private matrix(matrix: SmallMatrix, axis: number): Address {
    const cache = this.matrices[Math.min(axis, 1)];
    if (!cache.has(matrix)) {
      const { lanes } = this;
      const { order } = this.layout;
      const { address, values } = this.allocate(order * (axis === 0 ? this.pitch : order * lanes));
      for (let j = 0, from = 0; j < matrix.columns; j++) {
        for (let i = 0; i < matrix.rows; i++, from++) {
          if (axis === 0) values[(i - (i % lanes)) * order + j * lanes + (i % lanes)] = matrix.values[from];
          else values.fill(matrix.values[from], (i * order + j) * lanes, (i * order + j + 1) * lanes);
        }
      }
      cache.set(matrix, address);
    }
    return cache.get(matrix)!;
  }

  private allocate(length: number): { address: Address; values: Float64Array | Float32Array } {
    const address = this.arena.allocate(length * this.precision);
    const view = this.precision === DOUBLE ? this.store.heap.f64 : this.store.heap.f32;
    return { address, values: view.subarray(address / this.precision, address / this.precision + length) };
  }
}

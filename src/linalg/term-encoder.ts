// Chooses the cheapest kernel for each Kronecker block and lays out its data as assembly/tensor-blocks.ts reads it.
import type { Address } from '../wasm/kernels.js';
import type { Block, BlockStore } from './block-store.js';

import type { DenseArena } from './dense-arena.js';
import { FACTOR_TOLERANCE, type Factor } from './factor-pool.js';
import { maxAbs, rankOneTerms, type SmallMatrix } from './small-matrix.js';
import { DOUBLE, type Precision } from './vector.js';

/** As in assembly/operator.ts. */
export const Kind = { rankOne: 0, diagonal: 3, kronecker: 4, dense: 5, denseTransposed: 6 } as const;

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
  private readonly blocks: Partial<Record<Block, EncodedTerm[]>> = {};
  private readonly matrices = [new Map<SmallMatrix, Address>(), new Map<SmallMatrix, Address>()];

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
    return (this.blocks[block] ??= this.tensor(this.store.factors(block)));
  }

  /** A diagonal block, from its entries in the element's order. */
  diagonal(entries: Float64Array): EncodedTerm {
    const { order } = this.layout;
    const scale = maxAbs(entries) || 1;
    const table = this.write((entries.length / order) * this.pitch, (at) => {
      const i = at % this.pitch;
      return i < order ? entries[i + (order * (at - i)) / this.pitch] / scale : 0;
    });
    return { kind: Kind.diagonal, scale, data: [table] };
  }

  /** A Kronecker block; null stands for the identity. */
  kronecker(matrices: readonly (SmallMatrix | null)[], scale = 1): EncodedTerm {
    return {
      kind: Kind.kronecker,
      scale,
      data: matrices.map((matrix, axis) => (matrix ? this.matrix(matrix, axis) : 0)),
    };
  }

  private tensor(factors: readonly Factor[]): EncodedTerm[] {
    const active = factors.filter((factor) => !factor.isIdentity);
    if (active.length === 1 && this.layout.rowOrder === this.layout.columnOrder) {
      const axis = factors.indexOf(active[0]);
      const terms = rankOneTerms(active[0], this.layout.order > 4 ? 2 : 1, FACTOR_TOLERANCE);
      if (terms)
        return terms.map(({ u, v }) => ({
          kind: Kind.rankOne + axis,
          scale: 1,
          data: [this.rankOne(u, v, axis)],
        }));
    }
    return [this.kronecker(factors.map((factor) => (factor.isIdentity ? null : factor)))];
  }

  private rankOne(u: Float64Array, v: Float64Array, axis: number): Address {
    const half = axis === 0 ? this.pitch : this.lanes * u.length;
    return this.write(
      2 * half,
      (at) => (at < half ? v : u)[Math.floor((at % half) / (axis === 0 ? 1 : this.lanes))] ?? 0,
    );
  }

  /** Padded with zeros to the order. Along x a SIMD vector holds several rows; across lines, one entry splatted. */
  private matrix(matrix: SmallMatrix, axis: number): Address {
    const cache = this.matrices[Math.min(axis, 1)];
    if (!cache.has(matrix)) {
      const { lanes } = this;
      const { order } = this.layout;
      const address = this.write(order * (axis === 0 ? this.pitch : order * lanes), (at) => {
        const output = Math.floor(at / (lanes * order));
        const i = axis === 0 ? output * lanes + (at % lanes) : output;
        const j = Math.floor(at / lanes) % order;
        return i < matrix.rows && j < matrix.columns ? matrix.values[i + j * matrix.rows] : 0;
      });
      cache.set(matrix, address);
    }
    return cache.get(matrix)!;
  }

  private write(length: number, value: (at: number) => number): Address {
    const address = this.arena.allocate(length * this.precision);
    const view = this.precision === DOUBLE ? this.store.heap.f64 : this.store.heap.f32;
    for (let at = 0, start = address / this.precision; at < length; at++) view[start + at] = value(at);
    return address;
  }
}
